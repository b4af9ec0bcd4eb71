"""The checklists of a sign-off, for the terminal and as plain data."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rich.console import Console

from h264dv.flow.coverage.points import KINDS
from h264dv.flow.host.paths import for_display
from h264dv.flow.regress.revision import Identity
from h264dv.flow.regress.verdicts import REPORT_FILE, SIGNOFF_FILE
from h264dv.flow.signoff.checklist import Checklist
from h264dv.flow.signoff.evidence import Evidence
from h264dv.report.files import write_reports
from h264dv.report.formal import proof_record
from h264dv.report.identity import identity_record, identity_text
from h264dv.report.mutation import campaign_record
from h264dv.report.record import unchecked_record
from h264dv.report.regression import show_regression
from h264dv.report.replay import Replay
from h264dv.report.terminal import table, verdict

SIGNOFF_FORMAT = 1
_PERCENTAGES = (*KINDS, "mutation", "gates_toggled")


def write_signoff(evidence: Evidence, seed: int, replay: Replay) -> dict[str, Any]:
    """The regression's reports, and last of all the sign-off's record, which it returns."""
    regression, checklists, identity = evidence.regression, evidence.checklists, evidence.identity
    write_reports(regression, identity, seed, replay, checklists=checklists)
    record = _signoff_record(checklists, identity, seed, regression.folder)
    (regression.folder / SIGNOFF_FILE).write_text(json.dumps(record, indent=1) + "\n")
    return record


def _signoff_record(
    checklists: Mapping[str, Checklist], identity: Identity, seed: int, folder: Path
) -> dict[str, Any]:
    """Its percentages are those of the worst core."""
    cores = {name: _core_record(checklist) for name, checklist in checklists.items()}
    return {
        "format": SIGNOFF_FORMAT,
        "passed": bool(cores) and all(core["passed"] for core in cores.values()),
        **{key: _least(core[key] for core in cores.values()) for key in _PERCENTAGES},
        "seed": seed,
        "folder": str(folder),
        **identity_record(identity),
        "cores": cores,
    }


def _least(percents: Iterable[float | None]) -> float | None:
    return min((each for each in percents if each is not None), default=None)


def _core_record(checklist: Checklist) -> dict[str, Any]:
    campaign = checklist.campaign
    return {
        "passed": checklist.passed,
        **{kind: tally.percent for kind, tally in checklist.results.coverage.totals.items()},
        "mutation": campaign and campaign.percent,
        "gates_toggled": checklist.gates.percent,
        **unchecked_record(checklist.results.core),
        "checklist": [item._asdict() for item in checklist.items],
        "campaign": campaign and campaign_record(campaign),
        "gates": asdict(checklist.gates),
        "proofs": [proof_record(proof) for proof in checklist.proofs],
    }


def show_signoff(out: Console, evidence: Evidence, replay: Replay, passed: bool) -> None:
    checklists = evidence.checklists
    show_regression(out, evidence.regression, replay)
    for name, checklist in checklists.items():
        rows = [(i.name, "ok" if i.passed else "SHORT", i.found, i.needed) for i in checklist.items]
        out.print(table([name, "", "found", "needed"], rows, numbers_from=4))
    out.print(identity_text(evidence.identity))
    out.print(f"Report: {for_display(evidence.regression.folder / REPORT_FILE)}")
    short = [name for name, checklist in checklists.items() if not checklist.passed]
    detail = f"short: {', '.join(short)}" if short else f"signed off: {', '.join(checklists)}"
    out.print(verdict(passed, detail))
