"""Runs a core's jobs on a fault, until a check fires in one of them."""

import shutil
import threading
from collections import Counter
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from h264dv.flow.host.process import in_parallel
from h264dv.flow.regress.attempt import Attempt, attempt
from h264dv.flow.signoff.mutation.faults import Fault
from h264dv.flow.signoff.mutation.ledger import Ledger
from h264dv.flow.signoff.mutation.plan import Plan
from h264dv.flow.signoff.mutation.planting import planted
from h264dv.flow.signoff.mutation.verdict import OUT_OF_TIME, is_a_check
from h264dv.flow.signoff.mutation.watch import Watch
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result

_TRIES = 4  # of one job, to see it pass once or its check fire twice
_SPARE_JOBS, _SHORT_CYCLES = 12, 50_000


class BaselineError(Exception):
    """A job failed with no fault, so that a failure with one would mean nothing."""

    def __init__(self, job: Job, run: Attempt) -> None:
        super().__init__(f"{job.name} fails with no fault: {run.failure}")
        self.bucket = run.failure and run.failure.bucket
        self.log = Result(job, run.folder, run.failure, run.outcome, run.seconds).log


class Finding(NamedTuple):
    killer: str | None = None  # the job, and the check that fired
    doubt: str | None = None  # a job that gave no verdict, and why


class Hunter:
    """Tries first the job that has killed most faults for its time, above all in the same file."""

    def __init__(self, plan: Plan, folder: Path, workers: int) -> None:
        self._faults, self._folder, self._jobs = plan.planted, folder, planted(plan)
        self._watch = Watch(plan, self._jobs)
        self._ledger = Ledger(plan.core.name, self._watch.key)
        self._watch.require_same(self._ledger.reads)
        self._baseline: dict[str, Attempt] = {}
        self._tries: Counter[object] = Counter()
        self._kills: Counter[object] = Counter()
        self._lock = threading.Lock()
        with in_parallel(self._require_pass, self._jobs, workers) as runs:
            list(runs)

    def hunt(self, fault: Fault, is_thorough: bool) -> Finding:
        """A thorough hunt goes on with other seeds, and so other power-up states and stalls."""
        own = [job for job in self._jobs if job.design.config in fault.configs]
        doubt = None
        for left in (list(own), self._on_other_seeds(own) if is_thorough else []):
            while left:
                left.remove(job := max(left, key=lambda each: self._promise(each, fault)))
                finding = self._try(job, fault)
                with self._lock:
                    self._tries.update(keys := (job.stem, (job.stem, fault.site.file)))
                    self._kills.update(keys if finding.killer else ())
                if finding.killer:
                    return finding
                doubt = doubt or finding.doubt
        return Finding(doubt=doubt)

    def _on_other_seeds(self, jobs: list[Job]) -> list[Job]:
        def cycles(job: Job) -> int:
            return self._baseline[job.name].outcome.cycles

        jobs = sorted([j for j in jobs if j.engine.transport == "batch"] or jobs, key=cycles)
        short = [job for job in jobs if cycles(job) <= _SHORT_CYCLES] or jobs[:1]
        others = (replace(job, seed=job.seed + step) for step in count(1) for job in short)
        return list(islice(others, _SPARE_JOBS))

    def _promise(self, job: Job, fault: Fault) -> float:
        if self._ledger.checks.get((fault.name, job.name)):
            return float("inf")
        overall = (self._kills[job.stem] + 1) / (self._tries[job.stem] + 2)
        here = job.stem, fault.site.file
        chance = (self._kills[here] + 2 * overall) / (self._tries[here] + 2)
        return chance / self._baseline[job.name].seconds if job.name in self._baseline else chance

    def _try(self, job: Job, fault: Fault) -> Finding:
        if (fault.name, job.name) in self._ledger.checks:
            check = self._ledger.checks[fault.name, job.name]
        else:
            run, is_certain = self._settle(job, fault)
            if not is_certain:
                return Finding(doubt=f"{job.name}: {run.failure or 'a file changed as it ran'}")
            if check := run.failure.bucket if run.failure else None:
                self._require_pass(job)
            if run.reads is not None:
                self._ledger.add(fault.name, job.name, check, run.reads)
        return Finding(killer=check and f"{job.name}: {check}")

    def _require_pass(self, job: Job) -> None:
        if job.name not in self._baseline:
            run, _ = self._settle(job, None)
            if run.failure:
                raise BaselineError(job, run)
            self._baseline[job.name] = run

    def _settle(self, job: Job, fault: Fault | None) -> tuple[Attempt, bool]:
        """The last run, and whether it is a verdict.

        A check must fire twice. A job repeats itself exactly; an accident that a check
        took for a fault, such as a signal that cut a file short, does not.
        """
        # A bench that writes the files that it reads never leaves them as they were.
        rewrites = any(each.reads is None for each in list(self._baseline.values()))
        fired = 0
        for _ in range(_TRIES):
            run = self._run(job, fault)
            if run.failure and run.failure.bucket == OUT_OF_TIME:
                break
            if run.reads is not None or rewrites or (run.failure and not fault):
                fired += is_a_check(run)
                if not run.failure or fired == 2:
                    return run, True
        return run, False

    def _run(self, job: Job, fault: Fault | None) -> Attempt:
        number = self._faults.index(fault) + 1 if fault else 0
        job = replace(job, engine=replace(job.engine, plusargs=(f"+h264dv_fault={number}",)))
        run = attempt(self._folder / (fault.name if fault else "baseline"), job)
        self._watch.require_no_edit(job, run)
        if not run.failure:
            shutil.rmtree(run.folder)
        return run
