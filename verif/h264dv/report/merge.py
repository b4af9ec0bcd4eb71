"""Merged coverage: its files, and what the terminal shows."""

import json
from pathlib import Path
from typing import Any

from rich.console import Console

from h264dv.flow.coverage.points import KINDS
from h264dv.flow.host.paths import for_display, new_run_dir
from h264dv.flow.regress.merging import Merge, MergedCore
from h264dv.flow.regress.verdicts import REPORT_FILE
from h264dv.plural import counted
from h264dv.report.files import write_holes_and_lcov
from h264dv.report.html import write_page
from h264dv.report.record import coverage_record
from h264dv.report.regression import percent, show_holes
from h264dv.report.terminal import table, verdict
from h264model.errors import InputError

MERGE_FILE, MERGE_FORMAT = "merge.json", 1
_RANKS_SHOWN = 5


def check_folder(folder: Path) -> None:
    """A merge may take the place of an earlier one, but of nothing else."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: not a folder")
    if folder.is_dir() and any(folder.iterdir()) and not (folder / MERGE_FILE).is_file():
        raise InputError(f"{folder}: holds other files; name a new or empty folder")


def write_merge(merge: Merge, folder: Path | None) -> dict[str, Any]:
    folder = folder.absolute() if folder else new_run_dir("merge")
    folder.mkdir(parents=True, exist_ok=True)
    record = {
        "format": MERGE_FORMAT,
        "passed": not merge.failed_runs,
        "folder": str(folder),
        "runs": list(map(str, merge.runs)),
        "failed_runs": list(map(str, merge.failed_runs)),
        "jobs": sum(len(core.ranking) for core in merge.cores),
        "cores": {core.name: {"coverage": coverage_record(core.coverage)} for core in merge.cores},
        "ranking": [
            {
                "core": core.name,
                "job": job.name,
                "run": str(run),
                "adds": adds,
                "replay": job.replay,
            }
            for core in merge.cores
            for run, job, adds in core.ranking
        ],
    }
    (folder / MERGE_FILE).write_text(json.dumps(record, indent=1) + "\n")
    write_holes_and_lcov({core.name: (core.coverage, core.code) for core in merge.cores}, folder)
    write_page("merge.html.j2", folder / REPORT_FILE, merge=merge)
    return record


def show_merge(out: Console, merge: Merge, folder: Path) -> None:
    out.print(table(["core", "jobs", "that add", *KINDS], map(_row, merge.cores)))
    for core in merge.cores:
        show_holes(out, core.name, core.coverage)
    best = (
        (job.name, adds) for core in merge.cores for _, job, adds in core.ranking[:_RANKS_SHOWN]
    )
    out.print(table(["job", "points added"], (row for row in best if row[1])))
    out.print(f"Report: {for_display(folder / REPORT_FILE)}")
    failed = ", ".join(map(for_display, merge.failed_runs))
    out.print(
        verdict(
            not failed, f"jobs failed in {failed}" if failed else counted(len(merge.runs), "run")
        )
    )


def _row(core: MergedCore) -> list[object]:
    adding = sum(bool(each.adds) for each in core.ranking)
    return [core.name, len(core.ranking), adding, *map(percent, core.coverage.totals.values())]
