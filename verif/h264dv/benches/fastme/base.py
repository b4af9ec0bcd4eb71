"""Fits the base of the estimators' tests to `fastme`."""

from typing import ClassVar, TextIO

from h264dv.benches.fastme.coverage import FastCoverage
from h264dv.benches.fastme.dump import FastDump
from h264dv.benches.fastme.frames import FastEstimator, FastFrame
from h264dv.benches.fastme.sequences import FastCases
from h264dv.benches.shared.estimators.base import EstimatorTest
from h264dv.benches.shared.estimators.frame import Frame


class FastTest(EstimatorTest):
    coverage = FastCoverage
    cases: FastCases
    illegal: ClassVar[list[dict[int, int]]] = []

    def make_cases(self) -> FastCases:
        reuses, shares = (bool(self.parameters[name]) for name in ("Reuse", "Share"))
        self._ring_columns = 0
        return FastCases(self.rng, FastEstimator(self.bounds, reuses, shares))

    def dump_to(self, file: TextIO, columns: int, rows: int) -> FastDump:
        return FastDump(file, columns, rows)

    def macroblock_clocks(self) -> int:
        """Of the coarse stage, for one list: each engine takes a candidate a clock."""
        return self.parameters["Columns"] * self.parameters["Rows"] // 2

    def latency(self) -> int:
        return 2 * self.macroblock_clocks() + 1000

    async def launch(self, frame: Frame) -> None:
        assert isinstance(frame, FastFrame)
        frame.columns_before = self._ring_columns
        self._ring_columns += int(frame.ring_columns.sum())
        await super().launch(frame)

    async def reset(self) -> None:
        await super().reset()
        self._ring_columns = 0
