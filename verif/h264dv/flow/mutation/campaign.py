"""Runs a core's jobs on each fault of a sample, until one of them fails."""

import shutil
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args

from h264dv.flow.core_file import Survivors
from h264dv.flow.job import Job
from h264dv.flow.mutation.faults import Fault
from h264dv.flow.mutation.ledger import Ledger
from h264dv.flow.mutation.plan import Plan
from h264dv.flow.mutation.planting import planted
from h264dv.flow.process import in_parallel
from h264dv.flow.run import Result, run_job

Status = Literal["killed", "equivalent", "excused", "survived"]
LEAST_PERCENT = 95

# These may be the doing of a busy machine, so they kill nothing.
_NO_VERDICT = ("out of time", "build failed", "no verdict")
_KILLED_FROM_OUTSIDE = "exit status -9"


class BaselineError(Exception):
    """A job failed with no fault, so that a failure with one would mean nothing."""

    def __init__(self, result: Result) -> None:
        super().__init__(f"{result.job.name} fails with no fault: {result.failure}")
        self.log = result.log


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
        return f"of {len(self.trials)} faults, {', '.join(counts)}"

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
    ledger, trials = Ledger(plan), {}

    def note(fault: Fault) -> None:
        trials[fault] = Trial(fault, ledger.killers[fault.name], listed.get(fault.name))
        on_trial(trials[fault])

    untried = [fault for fault in plan.faults if fault.name not in ledger.killers]
    for fault in (each for each in plan.faults if each not in untried):
        note(fault)
    if untried:
        hunter = _Hunter(plan, folder, workers)
        with in_parallel(hunter.hunt, untried, workers) as outcomes:
            for fault, killer, is_certain in outcomes:
                ledger.add(fault.name, killer, keep=is_certain)
                note(fault)
    return Campaign(plan, [trials[fault] for fault in plan.faults])


class _Hunter:
    """Tries first the job that has killed most faults for its time, above all in the same file."""

    def __init__(self, plan: Plan, folder: Path, workers: int) -> None:
        self._faults, self._folder = plan.faults, folder
        self._jobs = planted(plan)
        self._seconds: dict[str, float] = {}
        self._tries: Counter[object] = Counter()
        self._kills: Counter[object] = Counter()
        self._lock = threading.Lock()
        with in_parallel(lambda job: self._run(job, None), self._jobs, workers) as results:
            for result in results:
                if not result.passed:
                    raise BaselineError(result)
                self._seconds[result.job.name] = result.seconds

    def hunt(self, fault: Fault) -> tuple[Fault, str | None, bool]:
        """The fault, its killer, and whether every job that ran gave a verdict."""
        is_certain = True
        left = [job for job in self._jobs if job.design.config in fault.configs]
        while left:
            left.remove(job := max(left, key=lambda each: self._promise(each, fault)))
            failure = self._run(job, fault).failure
            if failure and (failure.bucket in _NO_VERDICT or _KILLED_FROM_OUTSIDE in str(failure)):
                failure, is_certain = None, False
            with self._lock:
                self._tries.update(keys := (job.name, (job.name, fault.site.file)))
                self._kills.update(keys if failure else ())
            if failure:
                return fault, f"{job.name}: {failure.bucket}", True
        return fault, None, is_certain

    def _promise(self, job: Job, fault: Fault) -> float:
        overall = (self._kills[job.name] + 1) / (self._tries[job.name] + 2)
        here = job.name, fault.site.file
        chance = (self._kills[here] + 2 * overall) / (self._tries[here] + 2)
        return chance / self._seconds[job.name]

    def _run(self, job: Job, fault: Fault | None) -> Result:
        number = self._faults.index(fault) + 1 if fault else 0
        job = replace(job, engine=replace(job.engine, plusargs=(f"+h264dv_fault={number}",)))
        result = run_job(job, self._folder / (fault.name if fault else "baseline") / job.name)
        if result.passed:
            shutil.rmtree(result.folder)
        return result
