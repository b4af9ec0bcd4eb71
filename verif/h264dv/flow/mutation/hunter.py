"""Runs a core's jobs on a fault, until one of them fails."""

import shutil
import threading
from collections import Counter
from dataclasses import replace
from pathlib import Path

from h264dv.flow.attempt import Attempt, attempt
from h264dv.flow.inputs import digest_of_file
from h264dv.flow.job import Job
from h264dv.flow.job_inputs import JobInputs
from h264dv.flow.mutation.faults import Fault
from h264dv.flow.mutation.plan import Plan
from h264dv.flow.mutation.planting import planted
from h264dv.flow.process import in_parallel
from h264dv.flow.run import Result
from h264model.errors import InputError

# These may be the doing of a busy machine, so they kill nothing.
_NO_VERDICT = ("out of time", "build failed", "no verdict")
_KILLED_FROM_OUTSIDE = "exit status -9"


class BaselineError(Exception):
    """A job failed with no fault, so that a failure with one would mean nothing."""

    def __init__(self, job: Job, run: Attempt) -> None:
        super().__init__(f"{job.name} fails with no fault: {run.failure}")
        self.log = Result(job, run.folder, run.failure, run.outcome, run.seconds).log


class Hunter:
    """Tries first the job that has killed most faults for its time, above all in the same file."""

    def __init__(self, plan: Plan, folder: Path, workers: int) -> None:
        self._faults, self._folder = plan.faults, folder
        self._inputs, self._jobs = JobInputs(plan.jobs), planted(plan)
        self._originals = {job.name: job for job in plan.jobs}
        self._baseline: dict[str, Attempt] = {}
        self._tries: Counter[object] = Counter()
        self._kills: Counter[object] = Counter()
        self._lock = threading.Lock()
        self.bench_reads: dict[str, str] = {}
        with in_parallel(lambda job: self._run(job, None), self._jobs, workers) as runs:
            for run in runs:
                if run.failure:
                    raise BaselineError(self._originals[run.job], run)
                self._baseline[run.job] = run
                self.bench_reads |= run.reads or {}

    def hunt(self, fault: Fault) -> tuple[Fault, str | None, bool]:
        """The fault, its killer, and whether every job that ran gave a verdict."""
        is_certain = True
        left = [job for job in self._jobs if job.design.config in fault.configs]
        while left:
            left.remove(job := max(left, key=lambda each: self._promise(each, fault)))
            run = self._run(job, fault)
            self._require_no_edit(run)
            failure = run.failure
            if failure and (failure.bucket in _NO_VERDICT or _KILLED_FROM_OUTSIDE in str(failure)):
                failure, is_certain = None, False
            with self._lock:
                self._tries.update(keys := (job.name, (job.name, fault.site.file)))
                self._kills.update(keys if failure else ())
            if failure:
                return fault, f"{job.name}: {failure.bucket}", True
        return fault, None, is_certain

    def _require_no_edit(self, run: Attempt) -> None:
        """An edit that breaks the core or the bench would seem to kill every fault."""
        before = self._baseline[run.job]
        edited = self._inputs.edited_file(self._originals[run.job])
        reads = before.reads or {}
        other_reads = any(digest_of_file(Path(name)) != was for name, was in reads.items())
        other_text = run.hdl and run.hdl != before.hdl
        if edited or other_reads or other_text:
            raise InputError(f"{edited or 'a file of the core'}: changed while faults were tried")

    def _promise(self, job: Job, fault: Fault) -> float:
        overall = (self._kills[job.name] + 1) / (self._tries[job.name] + 2)
        here = job.name, fault.site.file
        chance = (self._kills[here] + 2 * overall) / (self._tries[here] + 2)
        return chance / self._baseline[job.name].seconds

    def _run(self, job: Job, fault: Fault | None) -> Attempt:
        number = self._faults.index(fault) + 1 if fault else 0
        job = replace(job, engine=replace(job.engine, plusargs=(f"+h264dv_fault={number}",)))
        run = attempt(self._folder / (fault.name if fault else "baseline"), job)
        if not run.failure:
            shutil.rmtree(run.folder)
        return run
