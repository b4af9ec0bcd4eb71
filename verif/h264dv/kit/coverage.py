"""Functional coverage, kept in cocotb-coverage's database."""

from collections.abc import Iterable
from typing import Any

from cocotb_coverage.coverage import CoverPoint, coverage_db
from pyuvm import uvm_subscriber

from h264dv.kit.job import this_job


class Coverpoint:
    """Named bins. A name is `group.point`, as the testplan gives it."""

    def __init__(self, name: str, bins: Iterable[str]) -> None:
        labels = list(bins)
        self._name, self._bins = name, frozenset(labels)
        if not labels:
            raise ValueError(f"coverpoint {name} has no bins")
        point = CoverPoint(name, bins=labels, rel=frozenset.__contains__, inj=False)
        self._sample = point(lambda _hit: None)
        self._open = set(labels)

    def hit(self, bins: Iterable[str]) -> None:
        """Marks these bins. One call should take a whole transaction."""
        hit = frozenset(bins)
        if unknown := hit - self._bins:
            raise ValueError(f"coverpoint {self._name} has no bin {min(unknown)!r}")
        if hit & self._open:  # a sample walks all bins, and one hit closes a bin
            self._open -= hit
            self._sample(hit)


class Coverage(uvm_subscriber):
    """Sees a transaction only after all its output has matched the model.

    A bench makes its coverpoints in `build_phase` and hits them in `write`.
    """

    @property
    def parameters(self) -> dict[str, int]:
        return this_job().order.parameters

    def write(self, transaction: Any) -> None:
        pass


def collected_coverage() -> dict[str, dict[str, int]]:
    return {
        name: dict(item.detailed_coverage)
        for name, item in coverage_db.items()
        if isinstance(item, CoverPoint)
    }
