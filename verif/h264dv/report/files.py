"""Writes all that a regression leaves in its folder."""

import json
from typing import Any

from h264dv.flow.regression import Regression
from h264dv.report.html import write_html
from h264dv.report.junit import write_junit
from h264dv.report.record import RESULTS_FILE, regression_record
from h264dv.report.replay import Replay
from h264dv.report.ucis import write_ucis

REPORT_FILE = "report.html"


def write_reports(regression: Regression, seed: int, replay: Replay) -> dict[str, Any]:
    folder, record = regression.folder, regression_record(regression, seed, replay)
    (folder / RESULTS_FILE).write_text(json.dumps(record, indent=1) + "\n")
    write_junit(regression, replay, folder / "junit.xml")
    write_html(regression, seed, replay, folder / REPORT_FILE)
    lcov = "".join(core.code.lcov(core.core.name) for core in regression.cores)
    (folder / "coverage.info").write_text(lcov, "utf-8", "surrogateescape")
    holes = (
        f"{core.core.name} {kind} {name}\n"
        for core in regression.cores
        for kind, tally in core.coverage.totals.items()
        for name in tally.holes
    )
    (folder / "holes.txt").write_text("".join(holes), encoding="utf-8")
    write_ucis(regression, seed, folder / "coverage.ucis.xml")
    return record
