"""Adds up the bins of a core's jobs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from h264dv.exchange import Outcome
from h264dv.flow.cores.core_file import Waiver
from h264dv.flow.coverage.code import CodeCoverage
from h264dv.flow.coverage.points import MergedCoverage, Point


class Sampled(NamedTuple):
    """What one passing job has covered."""

    job: str
    variant: str  # its values of `cover_by`, which end each bin's name
    outcome: Outcome

    def bins(self) -> Iterator[tuple[tuple[str, str], int]]:
        for coverpoint, bins in self.outcome.coverage.items():
            yield from (((coverpoint, label + self.variant), hits) for label, hits in bins.items())


def functional_points(jobs: Iterable[Sampled], planned: Collection[str]) -> Iterator[Point]:
    """Each names the job that has hit it most."""
    sums: Counter[tuple[str, str]] = Counter()
    best: dict[tuple[str, str], tuple[int, str]] = defaultdict(lambda: (0, ""))
    at_least: dict[str, int] = {}
    for job in jobs:
        for name, least in job.outcome.at_least.items():
            at_least[name] = max(least, at_least.get(name, 1))
        for key, hits in job.bins():
            sums[key] += hits
            if hits and hits > best[key][0]:
                best[key] = hits, job.job
    made = {coverpoint for coverpoint, _ in sums}
    for name in planned:
        if name not in made:
            sums[name, "no passing test has this coverpoint"] = 0
    for key in sorted(sums, key=lambda key: key[0]):
        yield Point("functional", *key, sums[key], at_least.get(key[0], 1), best[key][1])


def core_coverage(
    jobs: Iterable[Sampled], code: CodeCoverage, planned: Iterable[str], waivers: Sequence[Waiver]
) -> MergedCoverage:
    in_the_rtl = list(code.points())
    of_benches = set(planned) - {point.scope for point in in_the_rtl if point.kind == "functional"}
    return MergedCoverage([*functional_points(jobs, of_benches), *in_the_rtl], waivers)
