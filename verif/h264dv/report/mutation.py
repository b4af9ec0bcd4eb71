"""A campaign of faults, for the terminal and as plain data."""

from typing import Any, get_args

from rich.console import Console

from h264dv.flow.host.paths import for_display
from h264dv.flow.signoff.mutation.campaign import Campaign, Sample, Status, Trial
from h264dv.report.terminal import verdict


def campaign_record(campaign: Campaign) -> dict[str, Any]:
    return {
        "passed": campaign.passed,
        "seed": campaign.plan.seed,
        "stale": campaign.stale,
        **_sample_record(campaign),
        "further": _sample_record(campaign.further),
    }


def _sample_record(sample: Sample) -> dict[str, Any]:
    return {
        "mutation": sample.percent,
        **{each: len(sample.with_status(each)) for each in get_args(Status)},
        "faults": [
            {
                "name": trial.fault.name,
                "kind": trial.fault.site.kind,
                "file": str(trial.fault.site.file),
                "line": trial.fault.line,
                "source": trial.fault.source,
                "change": trial.fault.change,
                "status": trial.status,
                "killer": trial.killer,
                "doubt": trial.doubt,
                "reason": trial.listed and trial.listed.reason,
            }
            for trial in sample.trials
        ],
    }


def show_campaign(out: Console, campaign: Campaign) -> None:
    _show_open(out, campaign)
    if campaign.further.trials:
        out.print(f"\nFurther faults, of state and limits: {campaign.further.summary}")
        _show_open(out, campaign.further)
    if campaign.further.open and not campaign.owed:
        out.print("\nThese further faults fail nothing, but each may be a bug that no test sees.")
    for trial in campaign.refuted:
        claim = "equivalent" if trial.listed and trial.listed.equivalent else "a survivor"
        out.print(f"{trial.fault.name} is listed as {claim}, but is killed by {trial.killer}")
    for name in campaign.gone:
        out.print(f"{name} is in [[survivors]], but the RTL no longer has it")
    samples = (("", campaign), ("further: ", campaign.further))
    summary = "; ".join(title + sample.summary for title, sample in samples if sample.trials)
    out.print(verdict(campaign.passed, summary))


def _show_open(out: Console, sample: Sample) -> None:
    trials = sample.with_status("survived") + sample.with_status("undecided")
    for trial in sorted(trials, key=lambda each: each.fault.site):
        fault = trial.fault
        out.print(f"\n{fault.name} {_fate(trial)}, at {for_display(fault.site.file)}:{fault.line}")
        out.print(f"  {fault.source}\n  {fault.change}")
        if trial.doubt:
            out.print(f"  {trial.doubt}")


def _fate(trial: Trial) -> str:
    return "got no verdict" if trial.doubt else "survived"
