"""Writes the Verilog that stands around a core in simulation."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from h264dv.exchange import CAPTURE_FILE, CLOCK_NS, EXPECTED_SUFFIX, SHOWN_CHARACTERS, Transport
from h264dv.flow.cores.design import Design
from h264dv.flow.cores.port_map import clock_signal
from h264dv.flow.host.paths import HARNESS_DIR
from h264dv.flow.sim.state_counters import StateCounters
from h264dv.kit.interfaces.spec import INTERFACES_DIR
from h264dv.kit.interfaces.wiring import Instance

TOP = "h264dv_top"


class _Clock(NamedTuple):
    """The three pins that every part of the harness has."""

    clk: str
    reset: str
    cycle: str

    @classmethod
    def named(cls, name: str) -> "_Clock":
        return cls(*(clock_signal(role, name) for role in cls._fields))


@cache
def template(path: Path) -> Template:
    environment = Environment(
        loader=FileSystemLoader(path.parent),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(path.name)


def write_harness(design: Design, transport: Transport, folder: Path) -> list[str]:
    """Returns the names of the files."""
    common = {
        "top": design.core.spec.top,
        "parameters": design.overrides,
        "probes": design.probes,
        "machines": StateCounters(design),
        "first_clock": _Clock.named(""),
    }
    if design.is_plain:
        top = template(HARNESS_DIR / "h264dv_plain_top.v.j2").render(common | _for_cocotb(design))
        parts = []
    else:
        values = common | _for_the_kit(design) | _for_the_capture(design)
        top = template(HARNESS_DIR / f"{TOP}.v.j2").render(values, transport=transport)
        kinds = dict.fromkeys(INTERFACES_DIR / each.folder for each in design.interfaces)
        parts = [part for place in (HARNESS_DIR, *kinds) for part in sorted(place.glob("*.v"))]
    # As .sv, they keep $fatal where the core must be read as Verilog-2005.
    files = {f"{TOP}.sv": top} | {f"{part.stem}.sv": part.read_text() for part in parts}
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return list(files)


def _for_the_kit(design: Design) -> dict[str, Any]:
    news = [f"{each.tally}.violation" for each in design.interfaces if each.tally]
    news += [name for _, parts in design.wired for name in (*parts.news, *parts.batch_news)]
    return {
        "clock_ns": CLOCK_NS,
        "clocks": {name: _Clock.named(name) for name in design.core.spec.clocks},
        "wired": design.wired,
        "connections": {port: each.signal for port, each in design.connections.items()},
        "news": news,
        "expected": {
            interface.name: _expected(interface.name, parts.scored_bits)
            for interface, parts in design.wired
            if parts.scored_bits
        },
    }


def model_of(interface: str) -> str:
    """The instance that shows in a trace what the model expected there."""
    return f"h264dv_{interface}_model"


def _expected(name: str, width: int) -> Instance:
    path = f'"{name}{EXPECTED_SUFFIX}"'
    parameters: dict[str, int | str] = {"Path": path, "Width": width}
    parameters["Characters"] = SHOWN_CHARACTERS
    return Instance("h264dv_expected", model_of(name), parameters, {})


def _for_the_capture(design: Design) -> dict[str, Any]:
    """In a vector, a further clock is high where it rises."""
    _, *pins = design.ports
    further = {clock.clock: name for name, clock in design.core.spec.clocks.items()}
    cares, low = [], 0
    for name, port in reversed(design.ports.items()):
        if not port.is_input:
            cares.append((design.connections[name].care, low, port.width))
            low += port.width
    return {
        "pins": [
            f"{clock_signal('clk', further[pin])}_rises" if pin in further else f"dut.{pin}"
            for pin in pins
        ],
        "pin_bits": sum(design.ports[pin].width for pin in pins),
        "cares": cares,
        "care_bits": low,
        "numbers": {i.name: parts.beat_number for i, parts in design.wired if parts.beat_number},
        "capture_file": CAPTURE_FILE,
    }


def _for_cocotb(design: Design) -> dict[str, Any]:
    signals = {name: f"h264dv_in_{name}" for name, port in design.ports.items() if port.is_input}
    first = design.core.spec.ports
    resets = [
        "!" * (not is_high) + signals[port]
        for port, is_high in first.resets.items()
        if port in signals
    ]
    return {
        "inputs": {signal: design.ports[port].width for port, signal in signals.items()},
        "clock": signals.get(first.clock, "1'b0"),
        "reset": " || ".join(resets) or "1'b0",
        "connections": {port: signals.get(port, "") for port in design.ports},
    }
