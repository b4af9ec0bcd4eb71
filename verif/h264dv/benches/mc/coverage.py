"""What `mc` has predicted."""

import numpy as np

from h264dv.benches.mc.work import ALONE, FIRST, SECOND, Compensations
from h264dv.kit import Coverage, Coverpoint, Cross
from h264model.bitstream.macroblock import SIZES
from h264model.records import Array
from h264model.stages.references import IMPLICIT_WEIGHTS

_SIZES = [f"{4 * width}x{4 * height}" for width, height in SIZES]
_REACHES = "wholly before", "across the start", "inside", "across the end", "wholly past"


def _numbers(name: str, count: int) -> Coverpoint:
    return Coverpoint(name, {str(n): n for n in range(count)})


def _reach(first: Array, size: Array, end: int) -> Array:
    last = first + size - 1
    cases = [last < 0, first < 0, last < end, first < end]
    return np.select(cases, _REACHES[:-1], _REACHES[-1])


class McCoverage(Coverage):
    def build_phase(self) -> None:
        size = Coverpoint("mc.size", _SIZES)
        turn = Coverpoint("mc.turn", {"alone": ALONE, "first": FIRST, "second": SECOND})
        weighting = Coverpoint("mc.weighting", {"none": 0, "explicit": 1, "implicit": 2})
        self._luma = Cross("mc.size_by_quarters", size, _numbers("mc.quarters", 16))
        self._chroma = _numbers("mc.eighths", 64)
        self._weights = Cross("mc.turn_by_weighting", turn, weighting)
        self._edges = Cross(
            "mc.edges", Coverpoint("mc.across", _REACHES), Coverpoint("mc.down", _REACHES)
        )
        self._implicit = Coverpoint(
            "mc.implicit", ["same order", "long-term", "between", "before both", "clipped distance"]
        )
        self._other = Coverpoint(
            "mc.picture", ["monochrome", "other parity", "1920 wide", "1088 high", "bus error"]
        )

    def write(self, work: Compensations) -> None:
        own, fields = work.own, work.fields
        (x, y), sizes = fields["vector"].astype(np.int64).T, 4 * (fields["size"] + 1)
        self._luma.sample([f"{width}x{height}" for width, height in sizes], 4 * (y & 3) + (x & 3))
        self._chroma.sample(8 * (y & 7) + (x & 7))
        self._weights.sample(fields["turn"], np.full(len(x), own.lists.weighting))
        left, top = 4 * fields["place"].T
        self._edges.sample(
            _reach(left + (x >> 2), sizes[:, 0], 16 * own.columns),
            _reach(top + (y >> 2), sizes[:, 1], 16 * own.rows),
        )
        if own.lists.weighting == IMPLICIT_WEIGHTS:
            self._sample_implicit(fields)
        seen = {
            "monochrome": not own.has_chroma,
            "other parity": fields["parity_offset"].any(),
            "1920 wide": own.columns == 120,
            "1088 high": own.rows == 68,
            "bus error": work.has_failed.any(),
        }
        self._other.hit(name for name, is_so in seen.items() if is_so)

    def _sample_implicit(self, fields: dict[str, Array]) -> None:
        distances = (fields["orders"] @ (-1, 1)).astype(np.int16)
        first, second = (distances[fields["turn"] == turn].astype(int) for turn in (FIRST, SECOND))
        seen = {
            "same order": first == second,
            "long-term": fields["is_long_term"][fields["turn"] != ALONE],
            "between": first * second < 0,
            "before both": (first > 0) & (second > first),
            "clipped distance": abs(first - second) > 128,
        }
        self._implicit.hit(name for name, each in seen.items() if each.any())
