"""Writes the Verilog that stands around a core in simulation."""

from pathlib import Path

from jinja2 import StrictUndefined, Template

from h264dv.exchange import CLOCK_NS, Transport
from h264dv.flow.design import Design
from h264dv.flow.paths import HARNESS_DIR

TOP = "h264dv_top"


def write_harness(design: Design, transport: Transport, folder: Path) -> list[str]:
    """Returns the names of the files."""
    template = Template(
        (HARNESS_DIR / f"{TOP}.v.j2").read_text(),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    top = template.render(
        transport=transport,
        clock_ns=CLOCK_NS,
        top=design.core.spec.top,
        parameters=design.overrides,
        streams=design.streams,
        probes=design.probes,
        connections=design.connections,
    )
    parts = sorted(HARNESS_DIR.glob("*.v")) if transport == "batch" else []
    # As .sv, they keep $fatal where the core must be read as Verilog-2005.
    files = {f"{TOP}.sv": top} | {f"{part.stem}.sv": part.read_text() for part in parts}
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return list(files)
