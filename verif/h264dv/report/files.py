"""Writes all that a regression leaves in its folder."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from h264dv.flow.coverage.code import CodeCoverage
from h264dv.flow.coverage.points import MergedCoverage
from h264dv.flow.regress.regression import Regression
from h264dv.flow.regress.revision import Identity
from h264dv.flow.regress.summary import save_summary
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
from h264dv.report.html import write_page
from h264dv.report.identity import identity_text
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
    limits: Sequence[str] = (),
    checklists: Mapping[str, Checklist] | None = None,
) -> dict[str, Any]:
    folder = regression.folder
    record = regression_record(regression, identity, seed, replay, limits)
    save_summary(regression, identity, replay.command)
    (folder / RESULTS_FILE).write_text(json.dumps(record, indent=1) + "\n")
    write_junit(regression, replay, folder / JUNIT_FILE)
    write_page(
        "report.html.j2",
        folder / REPORT_FILE,
        regression=regression,
        identity=identity_text(identity),
        seed=seed,
        replay=replay,
        limits=limits,
        checklists=checklists or {},
    )
    write_holes_and_lcov({c.core.name: (c.coverage, c.code) for c in regression.cores}, folder)
    write_ucis(regression, seed, folder / UCIS_FILE)
    return record


def write_holes_and_lcov(
    cores: Mapping[str, tuple[MergedCoverage, CodeCoverage]], folder: Path
) -> None:
    lcov = tracefile({name: code for name, (_, code) in cores.items()})
    (folder / LCOV_FILE).write_text(lcov, "utf-8", "surrogateescape")
    holes = (
        f"{name} {kind} {printable_line(hole)}\n"
        for name, (coverage, _) in cores.items()
        for kind, tally in coverage.totals.items()
        for hole in tally.holes
    )
    (folder / HOLES_FILE).write_text("".join(holes), encoding="utf-8")
