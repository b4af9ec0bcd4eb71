"""Writes the Verilog that stands around a core in simulation."""

from functools import cache
from pathlib import Path

from jinja2 import StrictUndefined, Template

from h264dv.exchange import CAPTURE_FILE, CLOCK_NS, Transport
from h264dv.flow.design import Design
from h264dv.flow.paths import HARNESS_DIR
from h264dv.flow.port_map import bus_signals

TOP = "h264dv_top"


@cache
def template(path: Path) -> Template:
    loaded: Template = Template(
        path.read_text(), undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    return loaded


def write_harness(design: Design, transport: Transport, folder: Path) -> list[str]:
    """Returns the names of the files."""
    top = template(HARNESS_DIR / f"{TOP}.v.j2").render(
        transport=transport,
        clock_ns=CLOCK_NS,
        top=design.core.spec.top,
        parameters=design.overrides,
        streams=design.streams,
        buses={bus: bus_signals(bus.kind, bus.width) for bus in design.buses},
        pins=list(design.ports)[1:],
        pin_count=sum(port.width for port in design.ports.values()),
        capture_file=CAPTURE_FILE,
        probes=design.probes,
        connections=design.connections,
    )
    kinds = sorted({bus.kind for bus in design.buses})
    names = ["channel", *(f"{kind}_checker" for kind in kinds)]
    if transport == "batch":
        names += ["pauses", "sink", "source", *kinds]
    parts = [HARNESS_DIR / f"h264dv_{name}.v" for name in names]
    # As .sv, they keep $fatal where the core must be read as Verilog-2005.
    files = {f"{TOP}.sv": top} | {f"{part.stem}.sv": part.read_text() for part in parts}
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return list(files)
