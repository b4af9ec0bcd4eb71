"""Functional coverage, kept in cocotb-coverage's database."""

import json
import re
from collections.abc import Iterable
from typing import Any

from cocotb_coverage.coverage import CoverCheck, CoverCross, CoverPoint, coverage_db
from pyuvm import uvm_subscriber

from h264dv.kit.job import Job, job_of


class Coverpoint:
    """Named bins. A name is `group.point`, as the testplan gives it."""

    def __init__(self, name: str, bins: Iterable[str]) -> None:
        labels = list(bins)
        self._name, self._bins = name, frozenset(labels)
        if not labels:
            raise ValueError(f"coverpoint {name} has no bins")
        self._point = CoverPoint(name, bins=labels, rel=frozenset.__contains__, inj=False)
        self._sample = self._point(lambda _hit: None)
        self._open = set(labels)

    def hit(self, bins: Iterable[str]) -> None:
        """Marks these bins. One call should take a whole transaction."""
        hit = frozenset(bins)
        if unknown := hit - self._bins:
            raise ValueError(f"coverpoint {self._name} has no bin {min(unknown)!r}")
        if hit & self._open:  # a sample walks all bins, and one hit closes a bin
            self._open -= hit
            self._sample(hit)
        else:
            self._point.new_hits[:] = hit  # a cross of this point reads them


class Coverage(uvm_subscriber):
    """Sees a transaction only after all its output has matched the model.

    It sees one that expects no output too; silent.py says when.
    A bench makes its coverpoints in `build_phase` and hits them in `write`.
    """

    @property
    def parameters(self) -> dict[str, int]:
        return job_of(self).order.parameters

    def write(self, transaction: Any) -> None:
        pass


def collected_coverage(job: Job) -> dict[str, dict[str, int]]:
    """Points, crosses and checks, whether the kit or the bench made them."""
    if probes := job.order.probes:
        bits = int(job.harness.probes.value)
        Coverpoint("kit.probes", probes).hit(p for n, p in enumerate(probes) if bits >> n & 1)
    return {
        name: _bins(job, name, item)
        for name, item in coverage_db.items()
        if isinstance(item, CoverPoint | CoverCross | CoverCheck)
    }


def _bins(job: Job, name: str, item: Any) -> dict[str, int]:
    hits = dict(item.detailed_coverage)
    if isinstance(item, CoverCheck) and hits.pop("FAIL"):
        job.fail("cover check", f"the condition that {name} forbids has occurred")
    bins: dict[str, int] = {}
    for number, (value, count) in enumerate(hits.items()):
        label = _label(value)
        label += f" (bin {number})" * (label in bins)
        bins[label] = count if count >= item.at_least else 0
    return bins


def _label(value: object) -> str:
    """The same in every job, so with no address in it."""
    if isinstance(value, tuple):
        return f"({', '.join(map(_label, value))})"
    if isinstance(value, str):
        return str.__str__(value)
    if value is None or isinstance(value, int | float):
        return json.dumps(value)
    return re.sub(r" at 0x[0-9a-f]+", "", str(value))
