"""The HTML report: one file that needs nothing else."""

import base64
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from h264dv.flow.coverage.points import KINDS
from h264dv.flow.host.paths import write_atomically
from h264dv.flow.regress.merging import MergedCore
from h264dv.flow.regress.regression import CoreResults, Regression
from h264dv.flow.sim.run import Result
from h264dv.media.pictures import vector_field
from h264dv.plural import counted
from h264dv.printable import printable
from h264dv.report.regression import percent

_PICTURES = 2
_LOG_LINES = 30


class _Line(NamedTuple):
    text: str
    hits: int | None
    holes: list[str]


@dataclass
class _Source:
    name: str
    lines: list[_Line]

    @property
    def holes(self) -> int:
        return sum(len(line.holes) for line in self.lines)


def write_page(template: str, path: Path, **values: object) -> None:
    pages = Environment(
        loader=PackageLoader("h264dv.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"counted": counted, "percent": percent, "thousands": "{:,}".format}
    pages.globals |= {
        "kinds": KINDS,
        "versions": _versions,
        "matrix": _matrix,
        "pictures": _pictures,
        "sources": _annotated_sources,
        "log_tail": _log_tail,
    }
    path.write_text(printable(pages.get_template(template).render(values)), encoding="utf-8")


def _versions(regression: Regression) -> list[tuple[str, str]]:
    engines = (result.job.engine for result in regression.results)
    return sorted({(engine.simulator, engine.tool.version) for engine in engines})


def _matrix(core: CoreResults) -> dict[tuple[str, str], dict[str, list[Result]]]:
    """By (config, simulator and transport), then by test."""
    cells: dict[tuple[str, str], dict[str, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for result in core.results:
        job = result.job
        column = job.design.config, f"{job.engine.simulator} {job.engine.transport}"
        cells[column][job.test].append(result)
    return cells


def _pictures(core: CoreResults) -> list[tuple[Result, str]]:
    """One for each test that has any; that of a failing job by preference."""
    found: dict[str, tuple[Result, str]] = {}
    for result in sorted(core.results, key=lambda each: each.passed):
        wanted = len(found) < _PICTURES and result.job.test not in found
        if wanted and (png := _drawn(result.folder)):
            found[result.job.test] = result, base64.b64encode(png).decode()
    return list(found.values())


def _drawn(folder: Path) -> bytes | None:
    """It stays with the job, so that a run which skips the job need not draw it."""
    file = folder / "vectors.png"
    if not file.exists() and (png := vector_field(folder)):
        write_atomically(file, png)
    return file.read_bytes() if file.exists() else None


def _annotated_sources(core: CoreResults | MergedCore) -> Iterator[_Source]:
    open_holes = {name for tally in core.coverage.totals.values() for name in tally.holes}
    holes: dict[tuple[str, int], list[str]] = defaultdict(list)
    for place, hits in core.code.places.items():
        if not hits and f"{place.module}: {place.label}" in open_holes:
            holes[place.file, place.line].append(f"{place.kind} {place.what}")
    line_hits = core.code.line_hits()
    for file in dict.fromkeys(place.file for place in core.code.places):
        path = Path(file)
        is_known = file in core.unchanged_files if isinstance(core, MergedCore) else path.is_file()
        text = path.read_text("utf-8", "replace").split("\n") if is_known else []
        lines = [_Line(t, line_hits[file].get(n), holes[file, n]) for n, t in enumerate(text, 1)]
        yield _Source(path.name, lines)


def _log_tail(result: Result) -> str:
    return "\n".join(result.log.read_text("utf-8", "replace").splitlines()[-_LOG_LINES:])
