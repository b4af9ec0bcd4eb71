"""A campaign of faults, for the terminal and as plain data."""

from typing import Any, get_args

from rich.console import Console

from h264dv.flow.mutation.campaign import Campaign, Status
from h264dv.flow.paths import for_display
from h264dv.report.terminal import verdict


def campaign_record(campaign: Campaign) -> dict[str, Any]:
    return {
        "passed": campaign.passed,
        "seed": campaign.plan.seed,
        "mutation": campaign.percent,
        **{each: len(campaign.with_status(each)) for each in get_args(Status)},
        "stale": campaign.stale,
        "faults": [
            {
                "name": trial.fault.name,
                "file": str(trial.fault.site.file),
                "line": trial.fault.line,
                "source": trial.fault.source,
                "change": trial.fault.change,
                "status": trial.status,
                "killer": trial.killer,
                "reason": trial.listed and trial.listed.reason,
            }
            for trial in campaign.trials
        ],
    }


def show_campaign(out: Console, campaign: Campaign) -> None:
    for fault in sorted((t.fault for t in campaign.with_status("survived")), key=lambda f: f.site):
        out.print(f"\n{fault.name} survived, at {for_display(fault.site.file)}:{fault.line}")
        out.print(f"  {fault.source}\n  {fault.change}")
    for name in campaign.stale:
        out.print(f"{name} is in [[survivors]], but a job kills it or the RTL no longer has it")
    out.print(verdict(campaign.passed, campaign.summary))
