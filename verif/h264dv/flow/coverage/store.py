"""A core's code coverage on disk: one sum, and the counts of the few jobs not yet in it."""

import gzip
import json
import zlib
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel

from h264dv.flow.coverage.code import CodeCoverage
from h264dv.flow.host.paths import write_atomically

_MOST_WAITING = 16  # files of megabytes each


class _Stored(BaseModel):
    format: Literal[1]
    jobs: dict[str, str]
    counts: dict[str, int]


class _Sum(NamedTuple):
    jobs: dict[str, str]  # name -> the digest of its counts
    code: CodeCoverage


class CoverageStore:
    """The sum names its jobs, so however a run ends, none is lost or counted twice."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.sum = _Sum({}, CodeCoverage())
        self._waiting: dict[str, tuple[Path, str]] = {}

    def restore(self, valid: dict[str, str]) -> None:
        """Counts cannot be taken out again, so one job that is not `valid` voids the sum."""
        try:
            stored = _Stored.model_validate(json.loads(gzip.decompress(self._path.read_bytes())))
        except (OSError, EOFError, ValueError, zlib.error):
            return
        if stored.jobs.items() <= valid.items():
            self.sum = _Sum(stored.jobs, CodeCoverage(stored.counts))

    def add(self, job: str, counts: Path, digest: str) -> None:
        self._waiting[job] = counts, digest

    @property
    def is_full(self) -> bool:
        return len(self._waiting) >= _MOST_WAITING

    def merge(self) -> None:
        """Works on a copy, so that it can be called again after Ctrl-C in the middle."""
        if not self._waiting:
            return
        jobs, code = dict(self.sum.jobs), CodeCoverage(self.sum.code.counts)
        for job, (counts, digest) in self._waiting.items():
            if job not in jobs:
                code.add(counts)
                jobs[job] = digest
        text = json.dumps({"format": 1, "jobs": jobs, "counts": code.counts})
        write_atomically(self._path, gzip.compress(text.encode(), compresslevel=1))
        self.sum = _Sum(jobs, code)
        for counts, _ in self._waiting.values():
            counts.unlink(missing_ok=True)
        self._waiting.clear()
