"""Writes down each finished job, and takes over those of earlier work that still hold."""

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from h264dv.exchange import Outcome
from h264dv.flow.coverage.code import CodeCoverage
from h264dv.flow.coverage.store import COUNTS_FILE, CoverageStore, DamagedError
from h264dv.flow.host.inputs import answer, digest, digest_of_file
from h264dv.flow.host.paths import write_atomically
from h264dv.flow.regress.attempt import Attempt, accept, job_folder, remove_attempts
from h264dv.flow.regress.entries import JOURNAL_FILE, STATE_DIR, Entry, read_entries
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.job_inputs import HdlDigests, JobInputs
from h264dv.flow.sim.run import Result
from h264dv.flow.sim.simulators import COVERAGE_FILE, SIMULATION_LOG


class Journal:
    def __init__(self, folder: Path, jobs: Sequence[Job], say: Callable[[str], None]) -> None:
        self.results: dict[str, Result] = {}
        self.reads: dict[str, str] = {}  # of the benches of the jobs that are kept
        self._folder, self._say = folder, say
        self._jobs = {job.name: job for job in jobs}
        if len(self._jobs) != len(jobs):
            raise ValueError("two jobs of one name would share a result")
        self._inputs, self._hdl = JobInputs(jobs), HdlDigests()
        self._file_now, self._answer_now = cache(digest_of_file), cache(answer)
        self._store = CoverageStore(folder / STATE_DIR)
        self._kept: list[Entry] = []
        self._tables: dict[str, dict[str, int]] = {}

    def restore(self) -> None:
        """The jobs that finished in this folder. Whatever is in doubt runs again."""
        recorded = read_entries(self._folder)
        entries = [entry for name, entry in recorded.items() if name in self._jobs]
        for entry in self._with_same_inputs(entries):
            if outcome := _intact_outcome(self._folder, entry, self._store):
                self._keep(entry, outcome)
        self._say(f"{len(self._kept)} finished jobs are kept")
        if stale := len(entries) - len(self._kept):
            self._say(f"{stale} finished jobs run again: their inputs or their files have changed")
        # A sign-off may go on core by core. These are checked when their turn comes.
        self._kept += [entry for name, entry in recorded.items() if name not in self._jobs]

    def inherit(self, runs: Iterable[Path]) -> None:
        """The passes of other runs, of which the newest comes first and has the last word."""
        still_open = set(self._jobs)
        for run in runs:
            if not still_open:
                return
            store = CoverageStore(run / STATE_DIR)
            entries = [entry for name, entry in read_entries(run).items() if name in still_open]
            for entry in self._with_same_inputs([each for each in entries if not each.failure]):
                if outcome := _intact_outcome(run, entry, store):
                    source = job_folder(run, entry.job)
                    shutil.copytree(source, job_folder(self._folder, entry.job), symlinks=True)
                    if entry.counts:
                        self._store.take_places(store, source / COUNTS_FILE)
                    self._keep(entry, outcome)
            # A failure may have a cause that no digest shows, so no older pass makes up for it.
            still_open -= {*self.results, *(entry.job for entry in entries if entry.failure)}

    def start(self) -> None:
        """Leaves only what is kept: a line cut short would spoil the next."""
        (self._folder / STATE_DIR).mkdir(parents=True, exist_ok=True)
        lines = "".join(entry.line() for entry in self._kept)
        write_atomically(self._folder / JOURNAL_FILE, lines.encode())
        self._kept.clear()
        remove_attempts(self._folder)

    def add(self, done: Attempt) -> Result:
        job, folder = self._jobs[done.job], accept(done)
        counts = None
        if done.failure is None and job.engine.flavour == "coverage":
            counts = digest_of_file(self._store.add(folder / COVERAGE_FILE))
        (folder / COVERAGE_FILE).unlink(missing_ok=True)
        if done.reads is not None or done.failure:
            entry = Entry(
                format=1,
                job=job.name,
                failure=done.failure,
                seconds=done.seconds,
                inputs="in doubt" if done.reads is None else self._inputs.digest(job),
                hdl=done.hdl,
                reads=done.reads or {},
                answers=done.answers,
                outcome=digest(done.outcome),
                counts=counts,
            )
            with (self._folder / JOURNAL_FILE).open("a") as journal:
                journal.write(entry.line())
        outcome = self._compact(done.outcome)
        self.results[job.name] = Result(job, folder, done.failure, outcome, done.seconds, done.hdl)
        return self.results[job.name]

    def code_coverage(self, results: Iterable[Result]) -> CodeCoverage:
        counted = (each for each in results if each.has_code_coverage)
        return self._store.sum((each.job.name, each.folder / COUNTS_FILE) for each in counted)

    def _with_same_inputs(self, entries: list[Entry]) -> Iterator[Entry]:
        alike = [entry for entry in entries if self._has_read_the_same(entry)]
        self._hdl.prepare(self._jobs[entry.job] for entry in alike)
        return (entry for entry in alike if entry.hdl == self._hdl.of(self._jobs[entry.job]))

    def _has_read_the_same(self, entry: Entry) -> bool:
        return (
            entry.inputs == self._inputs.digest(self._jobs[entry.job])
            and all(self._file_now(Path(name)) == then for name, then in entry.reads.items())
            and all(self._answer_now(asked) == then for asked, then in entry.answers.items())
        )

    def _keep(self, entry: Entry, outcome: Outcome) -> None:
        job, folder = self._jobs[entry.job], job_folder(self._folder, entry.job)
        outcome = self._compact(outcome)
        self.results[job.name] = Result(
            job, folder, entry.failure, outcome, entry.seconds, entry.hdl
        )
        self.reads |= entry.reads
        self._kept.append(entry)

    def _compact(self, outcome: Outcome) -> Outcome:
        """Thousands of jobs name the same bins, and many hit the same ones."""
        coverage = {}
        for name, bins in outcome.coverage.items():
            if (key := digest(bins)) not in self._tables:
                self._tables[key] = {sys.intern(label): hits for label, hits in bins.items()}
            coverage[sys.intern(name)] = self._tables[key]
        return replace(outcome, coverage=coverage, tests=list(map(sys.intern, outcome.tests)))


def _intact_outcome(run: Path, entry: Entry, store: CoverageStore) -> Outcome | None:
    """None if one of the job's files is not as it was."""
    folder = job_folder(run, entry.job)
    try:
        outcome = Outcome.load(folder)
        if entry.counts:
            store.counts(folder / COUNTS_FILE)
    except (KeyError, TypeError, DamagedError):  # the first two for JSON of something else
        return None
    has_counts = not entry.counts or digest_of_file(folder / COUNTS_FILE) == entry.counts
    has_log = (folder / SIMULATION_LOG).is_file()
    return outcome if digest(outcome) == entry.outcome and has_counts and has_log else None
