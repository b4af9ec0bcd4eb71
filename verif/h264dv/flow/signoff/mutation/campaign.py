"""Tries each fault of the two samples, and sums up which were killed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Literal, get_args

from h264dv.flow.cores.core_file import Survivors
from h264dv.flow.host.paths import new_run_dir
from h264dv.flow.host.process import in_parallel
from h264dv.flow.signoff.mutation.faults import Fault
from h264dv.flow.signoff.mutation.hunter import BaselineError, Hunter
from h264dv.flow.signoff.mutation.plan import Plan
from h264dv.flow.signoff.mutation.verdict import BUILD_FAILED
from h264dv.plural import counted
from h264dv.progress import Progress

Status = Literal["killed", "equivalent", "excused", "survived", "undecided"]
LEAST_PERCENT = 95


@dataclass(frozen=True)
class Trial:
    fault: Fault
    killer: str | None  # the job, and the check that fired
    doubt: str | None  # a job that gave no verdict, and why
    listed: Survivors | None

    @property
    def status(self) -> Status:
        if self.killer or self.doubt:
            return "killed" if self.killer else "undecided"
        if not self.listed:
            return "survived"
        return "equivalent" if self.listed.equivalent else "excused"

    @property
    def is_open(self) -> bool:
        """An excused fault counts as missed already, so it needs no verdict."""
        is_excused = self.listed is not None and not self.listed.equivalent
        return self.status in ("survived", "undecided") and not is_excused


@dataclass(frozen=True)
class Sample:
    trials: list[Trial]

    def with_status(self, status: Status) -> list[Trial]:
        return [trial for trial in self.trials if trial.status == status]

    @property
    def open(self) -> list[str]:
        return [trial.fault.name for trial in self.trials if trial.is_open]

    @property
    def percent(self) -> float | None:
        """Killed, of those that are not equivalent. Rounded down."""
        real = len(self.trials) - len(self.with_status("equivalent"))
        return len(self.with_status("killed")) * 1000 // real / 10 if real else None

    @property
    def summary(self) -> str:
        shown = (each for each in get_args(Status) if each != "undecided" or self.with_status(each))
        counts = (f"{len(self.with_status(each))} {each}" for each in shown)
        return f"of {counted(len(self.trials), 'fault')}, {', '.join(counts)}"


@dataclass(frozen=True)
class Campaign(Sample):
    """The sample of slips, with the further one beside it."""

    plan: Plan
    further: Sample

    @property
    def passed(self) -> bool:
        enough = self.percent is None or self.percent >= LEAST_PERCENT
        return enough and not (self.open or self.owed or self.gone)

    @property
    def owed(self) -> list[str]:
        """The further faults that need a test or a reason."""
        return self.further.open if self.plan.demands_further else []

    @property
    def refuted(self) -> list[Trial]:
        """Listed in core.toml, but killed. That fails nothing: a stronger kit may be the cause."""
        return [
            each for each in (*self.trials, *self.further.trials) if each.killer and each.listed
        ]

    @property
    def gone(self) -> list[str]:
        """Faults that core.toml lists, but that the RTL does not have."""
        claimed = {name for each in self.plan.core.spec.survivors for name in each.faults}
        return sorted(claimed - self.plan.known)

    @property
    def stale(self) -> list[str]:
        return sorted([*self.gone, *(trial.fault.name for trial in self.refuted)])


def run_campaign(
    plan: Plan, folder: Path, workers: int, on_trial: Callable[[Trial], None]
) -> Campaign:
    """Takes up where an earlier campaign on the same files and seed left off."""
    listed = {name: each for each in plan.core.spec.survivors for name in each.faults}
    trials: dict[Fault, Trial] = {}
    try:
        hunter = Hunter(plan, folder, workers)
    except BaselineError as error:
        if error.bucket != BUILD_FAILED or not plan.faults or not plan.further:
            raise
        # They rewrite whole statements. Where the compiler balks, the slips are still judged.
        hunter = Hunter(replace(plan, further=[]), folder, workers)
        doubt = f"the further faults could not be compiled; see {error.log}"
        trials = {each: Trial(each, None, doubt, listed.get(each.name)) for each in plan.further}

    def try_fault(fault: Fault) -> Trial:
        reason = listed.get(fault.name)
        return Trial(fault, *hunter.hunt(fault, is_thorough=reason is None), reason)

    with in_parallel(try_fault, [f for f in plan.planted if f not in trials], workers) as tried:
        for trial in tried:
            trials[trial.fault] = trial
            on_trial(trial)
    first, further = ([trials[each] for each in faults] for faults in (plan.faults, plan.further))
    return Campaign(first, plan, Sample(further))


def hunt(plan: Plan, workers: int, progress: Progress) -> Campaign:
    """The campaign, in a new run's folder."""
    folder = new_run_dir("mutate")
    faults, jobs = counted(len(plan.planted), "fault"), counted(len(plan.jobs), "job")
    progress.say(f"{plan.core.name}: {faults}, up to {jobs} for each")
    done = count(1)
    with progress.bar("faults", len(plan.planted)) as advance:
        return run_campaign(plan, folder, workers, lambda _: advance(next(done)))
