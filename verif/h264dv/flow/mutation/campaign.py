"""Tries each fault of a sample, and sums up which were killed."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from h264dv.flow.core_file import Survivors
from h264dv.flow.mutation.faults import Fault
from h264dv.flow.mutation.hunter import Hunter
from h264dv.flow.mutation.ledger import Ledger
from h264dv.flow.mutation.plan import Plan
from h264dv.flow.process import in_parallel
from h264dv.plural import counted

Status = Literal["killed", "equivalent", "excused", "survived"]
LEAST_PERCENT = 95


@dataclass(frozen=True)
class Trial:
    fault: Fault
    killer: str | None  # the job that failed, and how
    listed: Survivors | None

    @property
    def status(self) -> Status:
        if self.killer or not self.listed:
            return "killed" if self.killer else "survived"
        return "equivalent" if self.listed.equivalent else "excused"


@dataclass(frozen=True)
class Campaign:
    plan: Plan
    trials: list[Trial]

    def with_status(self, status: Status) -> list[Trial]:
        return [trial for trial in self.trials if trial.status == status]

    @property
    def percent(self) -> float | None:
        """Killed, of those that are not equivalent. Rounded down."""
        real = len(self.trials) - len(self.with_status("equivalent"))
        return len(self.with_status("killed")) * 1000 // real / 10 if real else None

    @property
    def passed(self) -> bool:
        enough = self.percent is None or self.percent >= LEAST_PERCENT
        return enough and not self.with_status("survived") and not self.stale

    @property
    def summary(self) -> str:
        counts = (f"{len(self.with_status(each))} {each}" for each in get_args(Status))
        return f"of {counted(len(self.trials), 'fault')}, {', '.join(counts)}"

    @property
    def stale(self) -> list[str]:
        """Faults that core.toml lists, but that a job kills or the RTL no longer has."""
        claimed = {name for each in self.plan.core.spec.survivors for name in each.faults}
        refuted = {trial.fault.name for trial in self.with_status("killed")} & claimed
        return sorted(refuted | claimed - self.plan.known)


def run_campaign(
    plan: Plan, folder: Path, workers: int, on_trial: Callable[[Trial], None]
) -> Campaign:
    """Takes up where an earlier campaign on the same files and seed left off."""
    listed = {name: each for each in plan.core.spec.survivors for name in each.faults}
    hunter = Hunter(plan, folder, workers)
    ledger, trials = Ledger(plan, hunter.bench_reads), {}

    def note(fault: Fault) -> None:
        trials[fault] = Trial(fault, ledger.killers[fault.name], listed.get(fault.name))
        on_trial(trials[fault])

    untried = [fault for fault in plan.faults if fault.name not in ledger.killers]
    for fault in (each for each in plan.faults if each not in untried):
        note(fault)
    with in_parallel(hunter.hunt, untried, workers) as outcomes:
        for fault, killer, is_certain in outcomes:
            ledger.add(fault.name, killer, keep=is_certain)
            note(fault)
    return Campaign(plan, [trials[fault] for fault in plan.faults])
