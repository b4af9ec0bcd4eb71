"""Runs many jobs, and joins their results to the testplan and the coverage."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Literal

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.core_file import Feature
from h264dv.flow.coverage.code import CodeCoverage
from h264dv.flow.coverage.functional import Sampled, core_coverage
from h264dv.flow.farm.pool import LocalPool, Pool
from h264dv.flow.regress.attempt import attempt, remove_attempts
from h264dv.flow.regress.cross_check import CrossCheck
from h264dv.flow.regress.journal import Journal
from h264dv.flow.regress.ordering import in_order, remember
from h264dv.flow.regress.revision import Revision
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result

FeatureStatus = Literal["passed", "failed", "holes", "partly run", "not run"]


class CoreResults:
    """Only jobs that passed add coverage."""

    def __init__(self, core: Core, results: list[Result], code: CodeCoverage) -> None:
        self.core, self.results, self.code = core, results, code
        passed = (each for each in results if each.passed)
        sampled = (Sampled(each.job.name, each.job.design.variant, each.outcome) for each in passed)
        self.coverage = core_coverage(sampled, code, core.coverpoints, core.spec.waivers)

    def status(self, feature: Feature) -> FeatureStatus:
        results = [result for result in self.results if result.job.test in feature.tests]
        if not results:
            return "not run"
        if not all(result.passed for result in results):
            return "failed"
        if {result.job.test for result in results} != set(feature.tests):
            return "partly run"
        coverpoints = self.coverage.scopes["functional"]
        return "holes" if any(coverpoints[name].holes for name in feature.coverpoints) else "passed"

    @property
    def unplanned_tests(self) -> list[str]:
        """Tests of the bench that nothing will ever run."""
        used = {*self.core.tests, *self.core.spec.commands.model_dump().values()}
        defined = {test for result in self.results for test in result.outcome.tests}
        return sorted((defined | self.core.plain_tests.keys()) - used)


@dataclass(frozen=True)
class Bucket:
    core: str
    name: str
    results: list[Result]  # the quickest to reproduce comes first


@dataclass(frozen=True)
class Regression:
    folder: Path
    cores: list[CoreResults]
    revision: Revision  # confirm it before any verdict is written
    skipped: int = 0  # of its results, those that another run had
    not_run: int = 0  # jobs that were left at the first failure
    declined: list[Result] = field(default_factory=list)  # they are in no core's results
    # By the name of a failing job that was tried: a shorter run, if there is one.
    shrunk: dict[str, Result | None] = field(default_factory=dict)

    @property
    def results(self) -> list[Result]:
        return [result for core in self.cores for result in core.results]

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.results if not result.passed]

    @property
    def passed(self) -> bool:
        return bool(self.results) and not self.failures and not self.not_run

    @property
    def buckets(self) -> list[Bucket]:
        groups: dict[tuple[str, str], list[Result]] = defaultdict(list)
        for result in self.results:
            if result.failure:
                groups[result.job.design.core.name, result.failure.bucket].append(result)
        buckets = [Bucket(*key, sorted(group, key=_failure_time)) for key, group in groups.items()]
        return sorted(buckets, key=lambda bucket: -len(bucket.results))


@dataclass(frozen=True)
class Shortcuts:
    resume: bool = False  # keep the jobs that finished in the folder, if their inputs are the same
    earlier: Sequence[Path] = ()  # the same for the passes of these runs, the newest first
    stop_first: bool = False  # end at the first failure


NO_SHORTCUTS = Shortcuts()


def run_regression(
    jobs: Sequence[Job],
    folder: Path,
    pool: Pool,
    on_result: Callable[[Result], None],
    shortcuts: Shortcuts = NO_SHORTCUTS,
    say: Callable[[str], None] = lambda _: None,
    revision: Revision | None = None,
) -> Regression:
    folder = folder.absolute()
    revision = revision or Revision.of(jobs)
    journal = Journal(folder, jobs, say)
    journal.inherit(shortcuts.earlier)
    if skipped := sum(not each.outcome.declined for each in journal.results.values()):
        say(f"{skipped} of them passed before with the same inputs, and are skipped")
    if shortcuts.resume:
        journal.restore()
    revision.check()
    journal.start()
    revision.note_bench(journal.reads)
    for result in journal.results.values():
        on_result(result)

    waiting = in_order([job for job in jobs if job.name not in journal.results])
    cross_check = CrossCheck(waiting)
    try:
        with pool.run(partial(attempt, folder), waiting) as finished:
            for each in finished:
                revision.check()
                revision.note_bench(each.opened, each.written)
                if not isinstance(pool, LocalPool):
                    cross_check(each)
                on_result(journal.add(each))
                if each.failure and shortcuts.stop_first:
                    break
    finally:
        remember(journal.results[job.name] for job in waiting if job.name in journal.results)
    remove_attempts(folder)

    by_core: dict[str, list[Result]] = defaultdict(list)
    declined = []
    for result in (journal.results[job.name] for job in jobs if job.name in journal.results):
        if result.outcome.declined and not result.failure:
            declined.append(result)
        else:
            by_core[result.job.design.core.name].append(result)
    cores = [
        CoreResults(results[0].job.design.core, results, journal.code_coverage(results))
        for results in by_core.values()
    ]
    return Regression(folder, cores, revision, skipped, len(jobs) - len(journal.results), declined)


def _failure_time(result: Result) -> int:
    return (result.failure and result.failure.time_ns) or 0
