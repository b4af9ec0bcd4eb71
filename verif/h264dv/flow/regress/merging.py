"""Joins the coverage of several runs of the same RTL."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264dv.exchange import OUTCOME_FILE, Outcome
from h264dv.flow.coverage.code import CodeCoverage, Place
from h264dv.flow.coverage.functional import Sampled, core_coverage
from h264dv.flow.coverage.points import MergedCoverage
from h264dv.flow.coverage.ranking import Contribution, ranked
from h264dv.flow.coverage.store import COUNTS_FILE, CoverageStore, DamagedError
from h264dv.flow.host.inputs import digest_of_file
from h264dv.flow.host.paths import for_display
from h264dv.flow.regress.attempt import job_folder
from h264dv.flow.regress.entries import STATE_DIR
from h264dv.flow.regress.summary import CoreSummary, JobSummary, load_summary
from h264model.errors import InputError

_MOST_HITS = np.iinfo(np.int32).max


class _Part(NamedTuple):
    """One core in one run."""

    run: Path
    core: CoreSummary
    store: CoverageStore


class Ranked(NamedTuple):
    run: Path
    job: JobSummary
    adds: int  # points


@dataclass(frozen=True)
class MergedCore:
    name: str
    coverage: MergedCoverage
    code: CodeCoverage
    ranking: list[Ranked]
    unchanged_files: set[str]  # of the RTL: they still have the text that was counted


@dataclass(frozen=True)
class Merge:
    runs: list[Path]
    failed_runs: list[Path]
    cores: list[MergedCore]


def merge_runs(folders: Sequence[Path]) -> Merge:
    summaries = {run: load_summary(run) for run in (folder.resolve() for folder in folders)}
    parts: dict[str, list[_Part]] = defaultdict(list)
    for run, summary in summaries.items():
        store = CoverageStore(run / STATE_DIR)
        for name, core in summary.cores.items():
            parts[name].append(_Part(run, core, store))
            _require_same_rtl(name, parts[name][0], parts[name][-1])
    failed = [run for run, summary in summaries.items() if not summary.passed]
    return Merge(list(summaries), failed, [_merged(name, each) for name, each in parts.items()])


def _texts(core: CoreSummary) -> dict[str, tuple[str, str]]:
    """By path: what stays of each file in another folder."""
    return {path: (Path(path).name, digest) for path, digest in core.rtl.items()}


def _require_same_rtl(name: str, first: _Part, other: _Part) -> None:
    files = set(_texts(first.core).values()) ^ set(_texts(other.core).values())
    differences = [f"{file} differs" for file, _ in sorted(files)]
    differences += ["the macros differ"] * (first.core.defines != other.core.defines)
    differences += ["the top module differs"] * (first.core.top != other.core.top)
    if differences:
        raise InputError(
            f"{for_display(other.run)}: its {name} is other RTL than that of "
            f"{for_display(first.run)}: {differences[0]}"
        )


def _passes(parts: list[_Part]) -> Iterator[tuple[_Part, JobSummary, Outcome]]:
    """A job that several runs share counts once."""
    seen: dict[str, list[Outcome]] = defaultdict(list)
    for part in parts:
        for job in (each for each in part.core.jobs if each.passed):
            folder = job_folder(part.run, job.name)
            try:
                outcome = Outcome.load(folder)
            except (KeyError, TypeError):  # JSON, but of something else
                outcome = Outcome()
            if not outcome.finished:
                raise DamagedError(folder / OUTCOME_FILE)
            alike = (
                each.cycles == outcome.cycles
                for each in seen[job.name]
                if each.coverage == outcome.coverage
            )
            if not any(alike):
                seen[job.name].append(outcome)
                yield part, job, outcome


class _Points:
    """Numbers the bins and the places of all runs, and adds up the places' hits."""

    def __init__(self, first: CoreSummary) -> None:
        self.numbers: dict[object, int] = defaultdict(lambda: len(self.numbers))
        self.witnesses: dict[Place, str] = {}
        self._paths = {text: path for path, text in _texts(first).items()}
        self._lists: dict[str, tuple[list[Place], NDArray[np.intp], list[int]]] = {}
        self._sums: dict[str, NDArray[np.int64]] = {}

    def add(self, part: _Part, job: JobSummary, sampled: Sampled) -> Contribution:
        bins = {self.numbers[key]: hits for key, hits in sampled.bins() if hits}
        points, hits = np.array(list(bins), np.int64), np.array(list(bins.values()), np.int64)
        if job.has_code_coverage:
            name, counts = part.store.counts(job_folder(part.run, job.name) / COUNTS_FILE)
            places, numbers, covers = self._listed(part, name)
            self._sums[name] = self._sums.get(name, 0) + counts
            self.witnesses |= {places[n]: job.name for n in covers if counts[n]}
            points, hits = np.r_[points, numbers[counts > 0]], np.r_[hits, counts[counts > 0]]
        return Contribution(
            points.astype(np.int32), hits.clip(max=_MOST_HITS).astype(np.int32), job.seconds
        )

    def _listed(self, part: _Part, name: str) -> tuple[list[Place], NDArray[np.intp], list[int]]:
        """The places under the first run's paths, their numbers, and where the covers stand."""
        if name not in self._lists:
            paths = {path: self._paths[text] for path, text in _texts(part.core).items()}
            places = [p._replace(file=paths.get(p.file, p.file)) for p in part.store.places(name)]
            numbers = np.array([self.numbers[place] for place in places], np.intp)
            self._lists[name] = places, numbers, [n for n, p in enumerate(places) if p.is_a_cover]
        return self._lists[name]

    def code(self) -> CodeCoverage:
        total: Counter[Place] = Counter()
        for name, hits in self._sums.items():
            for place, count in zip(self._lists[name][0], hits.tolist(), strict=True):
                total[place] += count
        return CodeCoverage(total, self.witnesses)


def _merged(name: str, parts: list[_Part]) -> MergedCore:
    """The last run's testplan and waivers count."""
    first, last = parts[0].core, parts[-1].core
    points, passes = _Points(first), list(_passes(parts))
    sampled = [Sampled(job.name, job.variant, outcome) for _, job, outcome in passes]
    jobs = [points.add(part, job, s) for (part, job, _), s in zip(passes, sampled, strict=True)]
    code = points.code()
    coverage = core_coverage(sampled, code, last.coverpoints, last.waivers)
    at_least = {(p.scope, p.label): p.at_least for bins in coverage.bins.values() for p in bins}
    needed = [at_least.get(key, 1) for key in points.numbers]  # type: ignore[call-overload]
    ranking = [Ranked(passes[n][0].run, passes[n][1], adds) for n, adds in ranked(jobs, needed)]
    unchanged = {path for path, then in first.rtl.items() if digest_of_file(Path(path)) == then}
    return MergedCore(name, coverage, code, ranking, unchanged)
