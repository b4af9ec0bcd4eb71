"""Writes down each finished job with what it depended on, so that a regression can resume."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from h264dv.exchange import Failure, Outcome
from h264dv.flow.coverage.code import CodeCoverage
from h264dv.flow.coverage.store import CoverageStore
from h264dv.flow.host.inputs import digest, digest_of_file
from h264dv.flow.host.paths import write_atomically
from h264dv.flow.regress.attempt import Attempt, accept, job_folder, remove_attempts
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.job_inputs import HdlDigests, JobInputs
from h264dv.flow.sim.run import SIMULATION_LOG, Result
from h264dv.flow.sim.simulators import COVERAGE_FILE

STATE_DIR = "state"


class _Entry(BaseModel):
    """A line of the journal. The outcome stays in the job's folder; the rest are digests."""

    format: Literal[1]
    job: str
    failure: Failure | None
    seconds: float
    inputs: str
    hdl: str
    reads: dict[str, str]
    outcome: str
    counts: str | None  # of its code coverage

    def line(self) -> str:
        return json.dumps(self.model_dump()) + "\n"


class Journal:
    def __init__(self, folder: Path, jobs: Sequence[Job], say: Callable[[str], None]) -> None:
        self.results: dict[str, Result] = {}
        self.reads: dict[str, str] = {}  # of the benches of the jobs that are kept
        self._folder, self._say = folder, say
        self._jobs = {job.name: job for job in jobs}
        if len(self._jobs) != len(jobs):
            raise ValueError("two jobs of one name would share a result")
        self._path = folder / STATE_DIR / "jobs.jsonl"
        self._inputs = JobInputs(jobs)
        self._stores = {
            core: CoverageStore(folder / STATE_DIR / f"{core}.coverage.json.gz")
            for core in {job.design.core.name for job in jobs}
        }
        self._kept: list[_Entry] = []
        self._tables: dict[str, dict[str, int]] = {}

    def restore(self) -> None:
        """Whatever is in doubt runs again."""
        recorded = {entry.job: entry for entry in self._read()}
        entries = {name: entry for name, entry in recorded.items() if name in self._jobs}
        valid = list(self._with_same_inputs(list(entries.values())))
        counts = {entry.job: entry.counts for entry, _ in valid if entry.counts}
        for store in self._stores.values():
            store.restore(counts)
        for entry, result in valid:
            if self._has_its_counts(entry, result):
                self._kept.append(entry)
                self.results[entry.job] = result
                self.reads |= entry.reads
        self._say(f"{len(self._kept)} finished jobs are kept")
        if stale := len(entries) - len(self._kept):
            self._say(f"{stale} finished jobs run again: their inputs or their files have changed")
        # A sign-off may go on core by core. These are checked when their turn comes.
        self._kept += [entry for name, entry in recorded.items() if name not in self._jobs]

    def start(self) -> None:
        """Leaves only what is kept: a line cut short would spoil the next."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path, "".join(entry.line() for entry in self._kept).encode())
        self._kept.clear()
        remove_attempts(self._folder)

    def add(self, done: Attempt) -> Result:
        job, folder = self._jobs[done.job], accept(done)
        store, file = self._stores[job.design.core.name], folder / COVERAGE_FILE
        counts = None
        if done.failure is None and job.engine.flavour == "coverage":
            store.add(job.name, file, counts := digest_of_file(file))
        else:
            file.unlink(missing_ok=True)
        if done.reads is not None:
            entry = _Entry(
                format=1,
                job=job.name,
                failure=done.failure,
                seconds=done.seconds,
                inputs=self._inputs.digest(job),
                hdl=done.hdl,
                reads=done.reads,
                outcome=digest(done.outcome),
                counts=counts,
            )
            with self._path.open("a") as journal:
                journal.write(entry.line())
        if store.is_full:
            store.merge()
        outcome = self._compact(done.outcome)
        self.results[job.name] = Result(job, folder, done.failure, outcome, done.seconds, done.hdl)
        return self.results[job.name]

    def merge_coverage(self) -> None:
        for store in self._stores.values():
            store.merge()

    def code_coverage(self, core: str) -> CodeCoverage:
        return self._stores[core].sum.code

    def _read(self) -> Iterator[_Entry]:
        with suppress(FileNotFoundError), self._path.open("rb") as lines:
            for line in lines:
                with suppress(ValueError, RecursionError):
                    yield _Entry.model_validate(json.loads(line))

    def _with_same_inputs(self, entries: list[_Entry]) -> Iterator[tuple[_Entry, Result]]:
        file_now = cache(digest_of_file)
        hdl_now = HdlDigests()
        for entry in entries:
            job, folder = self._jobs[entry.job], job_folder(self._folder, entry.job)
            if entry.inputs != self._inputs.digest(job):
                continue
            reads = {name: file_now(Path(name)) for name in entry.reads}
            if (entry.hdl, entry.reads) != (hdl_now.of(job), reads):
                continue
            if outcome := _stored_outcome(folder, entry):
                outcome = self._compact(outcome)
                yield entry, Result(job, folder, entry.failure, outcome, entry.seconds, entry.hdl)

    def _has_its_counts(self, entry: _Entry, result: Result) -> bool:
        store, file = self._stores[result.job.design.core.name], result.folder / COVERAGE_FILE
        if entry.counts is None:
            return True
        if entry.job not in store.sum.jobs and digest_of_file(file) != entry.counts:
            return False
        store.add(entry.job, file, entry.counts)
        return True

    def _compact(self, outcome: Outcome) -> Outcome:
        """Thousands of jobs name the same bins, and many hit the same ones."""
        coverage = {}
        for name, bins in outcome.coverage.items():
            if (key := digest(bins)) not in self._tables:
                self._tables[key] = {sys.intern(label): hits for label, hits in bins.items()}
            coverage[sys.intern(name)] = self._tables[key]
        return replace(outcome, coverage=coverage, tests=list(map(sys.intern, outcome.tests)))


def _stored_outcome(folder: Path, entry: _Entry) -> Outcome | None:
    try:
        outcome = Outcome.load(folder)
    except (KeyError, TypeError):  # JSON, but of something else
        return None
    intact = digest(outcome) == entry.outcome and (folder / SIMULATION_LOG).is_file()
    return outcome if intact else None
