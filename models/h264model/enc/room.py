"""How many bits a picture may take, so that the rest of it and the next pictures still fit."""

from bisect import bisect_right

from h264model.enc.order import I, P
from h264model.enc.settings import Layout

LAG = 2  # a segment's bits are known to the one so many later
_SLICE_BITS = 128  # its start code, header and end
_LEARNING_BITS = 256, 64  # until CABAC expects starved macroblocks, in an I picture and in others
_UNSTARVED_BITS = 64  # of an inter macroblock with no levels, whose motion was already chosen


class Room:
    def __init__(self, layout: Layout, is_cabac: bool) -> None:
        self._layout, self._starts = layout, layout.slice_starts
        # Sixteenths of a bit, for a starved macroblock of an I picture and of the others.
        self._starved = (16, 1) if is_cabac else (16 * 9, 0)
        self._learning = _LEARNING_BITS if is_cabac else (0, 0)

    def least(self, kind: int, address: int = -1) -> int:
        """The bits of a starved picture behind this macroblock, or of a whole one."""
        slices = len(self._starts) - bisect_right(self._starts, address)
        macroblocks = self._layout.size - 1 - address
        learning = self._learning[kind != I]
        own_slice = (_SLICE_BITS + 2 * learning) * (address >= 0)  # it has learnt the opposite
        return (
            own_slice
            + slices * (_SLICE_BITS + learning)
            + (macroblocks * self._starved[kind != I] >> 4)
        )

    def up_to(self, address: int, kind: int, limit: int) -> int:
        """The bits that a picture of at most `limit` may have with this macroblock."""
        layout, escapes = self._layout, limit >> 6
        on_their_way = min(layout.size - address, LAG * layout.segment) * (kind >= P)
        reserve = min(_UNSTARVED_BITS * on_their_way, limit >> 1)
        return limit - escapes - reserve - self.least(kind, address)
