"""Joins a core's ports to the harness, as its core.toml says, and leaves none unaccounted for."""

from collections.abc import Mapping
from typing import NamedTuple

from h264dv.exchange import Bus, BusKind, Rule, Stream
from h264dv.flow.catalog import Core, require_known
from h264model.errors import InputError


class Port(NamedTuple):
    is_input: bool
    width: int


def stream_signals(stream: Stream) -> dict[str, Port]:
    """As the core sees them."""
    inward = stream.direction == "in"
    forward = {"data": stream.width, "last": 1, "valid": 1}
    return {name: Port(inward, bits) for name, bits in forward.items()} | {
        "ready": Port(not inward, 1)
    }


def bus_signals(kind: BusKind, width: int) -> dict[str, Port]:
    """As the core sees them."""
    if kind == "axi_lite":
        inputs = {"awaddr": width, "awvalid": 1, "wdata": 32, "wstrb": 4, "wvalid": 1, "bready": 1}
        inputs |= {"araddr": width, "arvalid": 1, "rready": 1}
        outputs = {"awready": 1, "wready": 1, "bresp": 2, "bvalid": 1}
        outputs |= {"arready": 1, "rdata": 32, "rresp": 2, "rvalid": 1}
    else:
        inputs = {"arready": 1, "rdata": width, "rresp": 2, "rlast": 1, "rvalid": 1}
        outputs = {"araddr": 32, "arlen": 8, "arsize": 3, "arburst": 2, "arvalid": 1, "rready": 1}
    return {name: Port(name in inputs, bits) for name, bits in (inputs | outputs).items()}


# The signal that gives a bus its width, and the widths that it may have.
_BUS_WIDTHS = {
    "axi_lite": ("awaddr", range(2, 33)),
    "axi_read": ("rdata", (8, 16, 32, 64, 128, 256, 512, 1024)),
}


def connect(
    core: Core, ports: Mapping[str, Port]
) -> tuple[list[Stream], list[Bus], dict[str, str]]:
    """The streams, the buses, and for each port the harness's signal."""
    spec = core.spec
    connections: dict[str, str] = {}

    def refuse(cause: str) -> InputError:
        return InputError(f"{core.path}: {cause}")

    def join(port: str, signal: str, role: str, is_input: bool, one_bit: bool = True) -> None:
        if port not in ports:
            raise refuse(f"module {spec.top} has no port {port} for {role}")
        if port in connections:
            raise refuse(f"port {port} is mapped twice")
        if ports[port].is_input != is_input:
            raise refuse(f"port {port} must be an {'input' if is_input else 'output'} for {role}")
        if one_bit and ports[port].width != 1:
            raise refuse(f"port {port} must be one bit wide for {role}")
        connections[port] = signal

    def waived(name: str) -> int:
        waivers = (w for w in spec.protocol_waivers if name in w.ports or not w.ports)
        return sum({Rule[waiver.rule.upper()].bit for waiver in waivers})

    for waiver in spec.protocol_waivers:
        where = f"{core.path}: [[protocol_waivers]]: "
        require_known("stream or bus", waiver.ports, [*spec.streams, *spec.buses], where)

    join(spec.ports.clock, "clk", "ports.clock", True)
    if spec.ports.reset:
        join(spec.ports.reset, "reset", "ports.reset", True)
    if spec.ports.reset_n or not spec.ports.reset:
        join(spec.ports.reset_n or "rst_ni", "!reset", "ports.reset_n", True)

    streams = []
    for name, stream in spec.streams.items():
        inward = stream.direction == "in"
        data = stream.data or f"{stream.prefix}data"
        last = stream.last or f"{stream.prefix}last"
        role = f"streams.{name}"
        join(data, f"{name}_data", role, inward, one_bit=False)
        join(stream.valid or f"{stream.prefix}valid", f"{name}_valid", role, inward)
        join(stream.ready or f"{stream.prefix}ready", f"{name}_ready", role, not inward)
        if has_last := bool(stream.last or (stream.prefix and last in ports)):
            join(last, f"{name}_last", role, inward)
        streams.append(Stream(name, stream.direction, ports[data].width, has_last, waived(name)))
    if not any(stream.direction == "out" for stream in streams):
        raise refuse("[streams] has no output, so nothing could be checked")

    buses = []
    for name, bus in spec.buses.items():
        role = f"buses.{name}"
        if name in spec.streams:
            raise refuse(f"{role}: a stream has this name too")
        sized, widths = _BUS_WIDTHS[bus.kind]
        width = ports.get(bus.prefix + sized, Port(True, 32)).width
        if width not in widths:
            raise refuse(f"port {bus.prefix}{sized} cannot be {width} bits wide for {role}")
        for signal, wanted in bus_signals(bus.kind, width).items():
            join(bus.prefix + signal, f"{name}_{signal}", role, wanted.is_input, one_bit=False)
            if ports[bus.prefix + signal] != wanted:
                raise refuse(f"port {bus.prefix}{signal} must have a width of {wanted.width}")
        buses.append(Bus(name, bus.kind, width, waived(name)))

    for port, value in spec.ports.tie.items():
        join(port, "", "ports.tie", True, one_bit=False)
        if not 0 <= value < 1 << ports[port].width:
            raise refuse(f"ports.tie: {value} does not fit port {port}")
        connections[port] = f"{ports[port].width}'d{value}"
    for port in spec.ports.ignore:
        join(port, "", "ports.ignore", False, one_bit=False)
    for port in ports:
        if port not in connections:
            table = "tie" if ports[port].is_input else "ignore"
            raise refuse(f"port {port} is not mapped; put it in a stream or in ports.{table}")
    return streams, buses, connections
