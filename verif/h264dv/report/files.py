"""Writes all that a regression leaves in its folder."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from h264dv.flow.regression import Regression
from h264dv.flow.signoff import Checklist
from h264dv.report.html import write_html
from h264dv.report.junit import write_junit
from h264dv.report.record import RESULTS_FILE, regression_record
from h264dv.report.replay import Replay
from h264dv.report.signoff import SIGNOFF_FILE
from h264dv.report.ucis import write_ucis

REPORT_FILE = "report.html"
_JUNIT, _LCOV, _HOLES, _UCIS = "junit.xml", "coverage.info", "holes.txt", "coverage.ucis.xml"


def remove_reports(folder: Path) -> None:
    """They may tell of a pass that no longer holds."""
    for name in (RESULTS_FILE, REPORT_FILE, SIGNOFF_FILE, _JUNIT, _LCOV, _HOLES, _UCIS):
        (folder / name).unlink(missing_ok=True)


def write_reports(
    regression: Regression,
    seed: int,
    replay: Replay,
    checklists: Mapping[str, Checklist] | None = None,
) -> dict[str, Any]:
    folder, record = regression.folder, regression_record(regression, seed, replay)
    (folder / RESULTS_FILE).write_text(json.dumps(record, indent=1) + "\n")
    write_junit(regression, replay, folder / _JUNIT)
    write_html(regression, seed, replay, checklists or {}, folder / REPORT_FILE)
    lcov = "".join(core.code.lcov(core.core.name) for core in regression.cores)
    (folder / _LCOV).write_text(lcov, "utf-8", "surrogateescape")
    holes = (
        f"{core.core.name} {kind} {name}\n"
        for core in regression.cores
        for kind, tally in core.coverage.totals.items()
        for name in tally.holes
    )
    (folder / _HOLES).write_text("".join(holes), encoding="utf-8")
    write_ucis(regression, seed, folder / _UCIS)
    return record
