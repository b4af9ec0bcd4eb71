"""Joins a core's ports to the harness, as its core.toml says, and leaves none unaccounted for."""

from collections.abc import Mapping
from typing import NamedTuple

from h264dv.exchange import Stream
from h264dv.flow.catalog import Core
from h264model.errors import InputError


class Port(NamedTuple):
    is_input: bool
    width: int


def connect(core: Core, ports: Mapping[str, Port]) -> tuple[list[Stream], dict[str, str]]:
    """The streams, and for each port the harness's signal."""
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
        streams.append(Stream(name, stream.direction, ports[data].width, has_last))
    if not any(stream.direction == "out" for stream in streams):
        raise refuse("[streams] has no output, so nothing could be checked")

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
    return streams, connections
