"""Writes all that a regression leaves in its folder."""

import json
from collections.abc import Mapping
from typing import Any

from h264dv.flow.regress.regression import Regression
from h264dv.flow.regress.revision import Identity
from h264dv.flow.regress.verdicts import (
    HOLES_FILE,
    JUNIT_FILE,
    LCOV_FILE,
    REPORT_FILE,
    RESULTS_FILE,
    UCIS_FILE,
)
from h264dv.flow.signoff.checklist import Checklist
from h264dv.printable import printable_line
from h264dv.report.html import write_html
from h264dv.report.junit import write_junit
from h264dv.report.lcov import tracefile
from h264dv.report.record import regression_record
from h264dv.report.replay import Replay
from h264dv.report.ucis import write_ucis


def write_reports(
    regression: Regression,
    identity: Identity,
    seed: int,
    replay: Replay,
    checklists: Mapping[str, Checklist] | None = None,
) -> dict[str, Any]:
    folder, record = regression.folder, regression_record(regression, identity, seed, replay)
    (folder / RESULTS_FILE).write_text(json.dumps(record, indent=1) + "\n")
    write_junit(regression, replay, folder / JUNIT_FILE)
    write_html(regression, identity, seed, replay, checklists or {}, folder / REPORT_FILE)
    lcov = tracefile({core.core.name: core.code for core in regression.cores})
    (folder / LCOV_FILE).write_text(lcov, "utf-8", "surrogateescape")
    holes = (
        f"{core.core.name} {kind} {printable_line(name)}\n"
        for core in regression.cores
        for kind, tally in core.coverage.totals.items()
        for name in tally.holes
    )
    (folder / HOLES_FILE).write_text("".join(holes), encoding="utf-8")
    write_ucis(regression, seed, folder / UCIS_FILE)
    return record
