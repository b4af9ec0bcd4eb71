"""Joins a core's ports to the harness, as its core.toml says, and leaves none unaccounted for."""

from collections.abc import Callable, Iterator, Mapping

from h264dv.exchange import CHANNEL_RULES, Interface
from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.cores.core_file import ClockPorts
from h264dv.flow.host.paths import HDL_DIR
from h264dv.kit.interfaces.spec import Spec
from h264dv.kit.interfaces.wiring import Connection, Plug, Port, Wired, Wiring

CLOCK_ROLE, RESET_ROLE = "clock", "reset"


def clock_signal(role: str, clock: str) -> str:
    """The harness's `clk`, `reset` or `cycle` for a clock. The first has no name."""
    return f"h264dv_{role}_{clock}" if clock else role


def connect(
    core: Core, ports: Mapping[str, Port], width_inside: Callable[[str], int | None]
) -> tuple[list[Wired], dict[str, Connection]]:
    spec = core.spec
    named = {*spec.ports.tie, *spec.ports.ignore}
    named |= {name for each in spec.interfaces.values() for name in _strings(each.model_dump())}
    is_a_copy = core.hdl != HDL_DIR.resolve()
    wiring = Wiring(core.path, spec.top, ports, named, width_inside, is_a_copy)
    if not core.has_kit_tests:
        return [], _loosely(core, wiring)

    for waiver in spec.protocol_waivers:
        where = f"{core.path}: [[protocol_waivers]]: "
        require_known("interface", waiver.ports, spec.interfaces, where)
    for name, clock in spec.all_clocks.items():
        _join_clock(wiring, name, clock)
    wired = [_wire(core, wiring, name, each) for name, each in spec.interfaces.items()]

    for port, value in spec.ports.tie.items():
        width = ports[port].width if port in ports else 1
        wiring.join(port, Connection(f"{width}'d{value}"), "ports.tie", True, None)
        if not 0 <= value < 1 << width:
            raise wiring.refusal(f"ports.tie: {value} does not fit port {port}")
    for port in spec.ports.ignore:
        wiring.join(port, Connection(""), "ports.ignore", False, None)
    for port in ports:
        if port not in wiring.connections:
            table = "tie" if ports[port].is_input else "ignore"
            cause = f"port {port} is not mapped; put it in an interface or in ports.{table}"
            raise wiring.refusal(cause)
    joined = wiring.connections.items()
    if not any(each.owner and not ports[port].is_input for port, each in joined):
        raise wiring.refusal("no interface has an output, so nothing could be checked")
    return wired, wiring.connections


def _strings(table: dict[str, object]) -> Iterator[str]:
    """Whatever an entry says that could be the name of a port."""
    for key, value in table.items():
        if isinstance(value, str) and key not in ("prefix", "clock", "direction"):
            yield value
        elif isinstance(value, list | dict):
            yield from map(str, value)


def _join_clock(wiring: Wiring, name: str, clock: ClockPorts) -> None:
    key = f"clocks.{name}" if name else "ports"
    signal = Connection(clock_signal("clk", name), role=CLOCK_ROLE)
    wiring.join(clock.clock, signal, f"{key}.clock", True)
    for port, is_high in clock.resets.items():
        signal = Connection("!" * (not is_high) + clock_signal("reset", name), role=RESET_ROLE)
        wiring.join(port, signal, f"{key}.{'reset' if is_high else 'reset_n'}", True)


def _wire(core: Core, wiring: Wiring, name: str, spec: Spec) -> Wired:
    key = f"{spec.section}.{name}"
    if spec.clock:
        require_known("clock", [spec.clock], core.spec.clocks, f"{core.path}: {key}: ")
    waivers = core.spec.protocol_waivers
    waived = sorted({each.rule for each in waivers if name in each.ports or not each.ports})
    rules = CHANNEL_RULES | spec.rules
    bits = sum(1 << number for number, rule in enumerate(rules) if rule in waived)
    spec.wire(plug := Plug(wiring, name, key, bits))
    interface = Interface(
        name=name,
        folder=spec.folder(),
        noun=spec.noun,
        clock=spec.clock or "",
        widths=plug.widths,
        tally=plug.tally,
        channels=plug.channels,
        rules=rules,
        waived=waived,
        settings=plug.settings,
    )
    return Wired(interface, plug.parts)


def _loosely(core: Core, wiring: Wiring) -> dict[str, Connection]:
    """Plain cocotb tests need no map. The clock and the reset serve the waves and the faults."""
    first = core.spec.ports
    roles = {first.clock: CLOCK_ROLE} | dict.fromkeys(first.resets, RESET_ROLE)
    if "clock" in first.model_fields_set:
        wiring.join(first.clock, Connection(""), "ports.clock", True)
    signals = {first.clock: "clk"}
    return {port: Connection(signals.get(port, ""), role=roles.get(port)) for port in wiring.ports}
