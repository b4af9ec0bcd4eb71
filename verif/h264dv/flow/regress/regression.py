"""Runs many jobs, and joins their results to the testplan and the coverage."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.core_file import Feature
from h264dv.flow.coverage.code import CodeCoverage
from h264dv.flow.coverage.points import MergedCoverage, Point
from h264dv.flow.farm.pool import LocalPool, Pool
from h264dv.flow.regress.attempt import attempt, remove_attempts
from h264dv.flow.regress.cross_check import CrossCheck
from h264dv.flow.regress.journal import Journal
from h264dv.flow.regress.revision import Revision
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result
from h264model.errors import InputError

FeatureStatus = Literal["passed", "failed", "holes", "partly run", "not run"]


class CoreResults:
    """Only jobs that passed add coverage."""

    def __init__(self, core: Core, results: list[Result], code: CodeCoverage) -> None:
        self.core, self.results, self.code = core, results, code
        points = [*self._functional_points(), *code.points()]
        self.coverage = MergedCoverage(points, core.spec.waivers)

    def _functional_points(self) -> Iterator[Point]:
        hits: dict[str, Counter[str]] = defaultdict(Counter)
        for result in (each for each in self.results if each.passed):
            parameters = result.job.design.parameters
            variant = "".join(f" [{name}={parameters[name]}]" for name in self.core.spec.cover_by)
            for coverpoint, bins in result.outcome.coverage.items():
                hits[coverpoint].update({label + variant: count for label, count in bins.items()})
        for feature in self.core.spec.testplan:
            for coverpoint in feature.coverpoints:
                hits.setdefault(coverpoint, Counter({"no passing test has this coverpoint": 0}))
        for coverpoint, bins in sorted(hits.items()):
            yield from (Point("functional", coverpoint, *each) for each in bins.items())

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

    @property
    def results(self) -> list[Result]:
        return [result for core in self.cores for result in core.results]

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.results if not result.passed]

    @property
    def passed(self) -> bool:
        return bool(self.results) and not self.failures

    @property
    def buckets(self) -> list[Bucket]:
        groups: dict[tuple[str, str], list[Result]] = defaultdict(list)
        for result in self.results:
            if result.failure:
                groups[result.job.design.core.name, result.failure.bucket].append(result)
        buckets = [Bucket(*key, sorted(group, key=_failure_time)) for key, group in groups.items()]
        return sorted(buckets, key=lambda bucket: -len(bucket.results))


def run_regression(
    jobs: Sequence[Job],
    folder: Path,
    pool: Pool,
    on_result: Callable[[Result], None],
    resume: bool = False,
    say: Callable[[str], None] = lambda _: None,
    revision: Revision | None = None,
) -> Regression:
    """With `resume`, the jobs that finished in `folder` are kept if their inputs are the same."""
    folder = folder.absolute()
    revision = revision or Revision.of(jobs)
    journal = Journal(folder, jobs, say)
    if resume:
        journal.restore()
    journal.start()
    revision.note_bench(journal.reads)
    for result in journal.results.values():
        on_result(result)

    waiting = _builds_first([job for job in jobs if job.name not in journal.results])
    cross_check = CrossCheck(waiting)
    try:
        with pool.run(partial(attempt, folder), waiting) as finished:
            for each in finished:
                revision.check()
                revision.note_bench(each.opened, each.written)
                if not isinstance(pool, LocalPool):
                    cross_check(each)
                on_result(journal.add(each))
    except (KeyboardInterrupt, InputError):
        journal.merge_coverage()  # or its megabytes would stay on the disk
        raise
    journal.merge_coverage()
    remove_attempts(folder)

    by_core: dict[str, list[Result]] = defaultdict(list)
    for job in jobs:
        by_core[job.design.core.name].append(journal.results[job.name])
    cores = [
        CoreResults(results[0].job.design.core, results, journal.code_coverage(name))
        for name, results in by_core.items()
    ]
    return Regression(folder, cores, revision)


def _builds_first(jobs: Sequence[Job]) -> list[Job]:
    """Takes the builds in turn, so that no worker waits for another's compiler."""
    seen: Counter[object] = Counter()
    turns = []
    for job in jobs:
        build = job.design.core.name, job.design.config, job.engine
        turns.append(seen[build])
        seen[build] += 1
    return [job for _, job in sorted(zip(turns, jobs, strict=True), key=lambda pair: pair[0])]


def _failure_time(result: Result) -> int:
    return (result.failure and result.failure.time_ns) or 0
