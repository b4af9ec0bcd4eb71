"""The checklists of a sign-off, for the terminal and as plain data."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rich.console import Console

from h264dv.flow.coverage import KINDS
from h264dv.flow.revision import Identity
from h264dv.flow.signoff import Checklist
from h264dv.report.identity import identity_record
from h264dv.report.mutation import campaign_record
from h264dv.report.record import unchecked_record
from h264dv.report.terminal import table

SIGNOFF_FORMAT = 1
_PERCENTAGES = (*KINDS, "mutation", "gates_toggled")


def signoff_record(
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
        "proofs": [asdict(p) | {"trace": p.trace and str(p.trace)} for p in checklist.proofs],
    }


def show_checklists(out: Console, checklists: Mapping[str, Checklist]) -> None:
    for name, checklist in checklists.items():
        rows = [(i.name, "ok" if i.passed else "SHORT", i.found, i.needed) for i in checklist.items]
        out.print(table([name, "", "found", "needed"], rows, numbers_from=4))
