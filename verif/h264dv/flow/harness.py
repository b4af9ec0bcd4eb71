"""Writes the Verilog that stands around a core in simulation."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from jinja2 import StrictUndefined, Template

from h264dv.exchange import CAPTURE_FILE, CLOCK_NS, Bus, Stream, Transport
from h264dv.flow.design import Design
from h264dv.flow.paths import HARNESS_DIR
from h264dv.flow.port_map import Port, bus_signals, stream_signals

TOP = "h264dv_top"


class _Link(NamedTuple):
    """A stream or a bus, as the template sees it."""

    name: str
    kind: str
    batch_peer: str
    width: int
    waived: int
    signals: dict[str, Port]


def _link(port: Stream | Bus) -> _Link:
    if isinstance(port, Bus):
        signals = bus_signals(port.kind, port.width)
        return _Link(port.name, port.kind, port.kind, port.width, port.waived, signals)
    peer = "source" if port.direction == "in" else "sink"
    return _Link(port.name, port.direction, peer, port.width, port.waived, stream_signals(port))


@cache
def template(path: Path) -> Template:
    loaded: Template = Template(
        path.read_text(), undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    return loaded


def write_harness(design: Design, transport: Transport, folder: Path) -> list[str]:
    """Returns the names of the files."""
    links = [*map(_link, design.streams), *map(_link, design.buses)]
    top = template(HARNESS_DIR / f"{TOP}.v.j2").render(
        transport=transport,
        clock_ns=CLOCK_NS,
        top=design.core.spec.top,
        parameters=design.overrides,
        streams=design.streams,
        links=links,
        pins=list(design.ports)[1:],
        pin_count=sum(port.width for port in design.ports.values()),
        capture_file=CAPTURE_FILE,
        probes=design.probes,
        connections=design.connections,
    )
    names = ["channel", "pauses", "offer", "accept", "tally"]
    names += sorted({f"{link.kind}_link" for link in links})
    if transport == "batch":
        names += sorted({link.batch_peer for link in links})
    parts = [HARNESS_DIR / f"h264dv_{name}.v" for name in names]
    # As .sv, they keep $fatal where the core must be read as Verilog-2005.
    files = {f"{TOP}.sv": top} | {f"{part.stem}.sv": part.read_text() for part in parts}
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return list(files)
