"""Rate control, in whole numbers: a QP for each segment of a picture.

A load is bits times the quantiser's step, which changes little with the QP. Each segment gets
the QP at which the expected loads, of the rest of the picture and of the next few, bring the
buffer back to its usual fullness.
"""

from itertools import pairwise

from h264model.enc.buffer import Buffer
from h264model.enc.order import B, I, P
from h264model.enc.settings import Layout

_QP_OFFSETS = {I: -3, P: 0, B: 2}  # from the base QP
_HIGHEST_BASE = 51 - _QP_OFFSETS[I]
_STEPS = [(10, 11, 13, 14, 16, 18)[qp % 6] << qp // 6 for qp in range(_HIGHEST_BASE + 1)]
_FIRST_LOAD = 48_000  # of a macroblock of an I picture, until one has been seen
_FIRST_SHIFTS = {I: 0, P: 2, B: 4}  # the others' loads against it, likewise
_TOLERATED = 2  # how far the QP may lie from the best one, before it moves within a picture
_USUAL_STEP = _STEPS[24]


def _lowest_base(load: int, bits: int) -> int:
    """At which the load takes no more bits."""
    return next((qp for qp, step in enumerate(_STEPS) if load <= bits * step), _HIGHEST_BASE)


class RateControl:
    def __init__(self, buffer: Buffer, layout: Layout) -> None:
        self._buffer, self._segments = buffer, layout.segments
        self._loads = [_FIRST_LOAD * layout.size >> _FIRST_SHIFTS[kind] for kind in (I, P, B)]
        # Of each segment in the last picture of a kind.
        self._shapes: dict[int, list[int]] = {}

    def start(self, kind: int, ahead: tuple[int, int, int], header_bits: int, room: int) -> None:
        """`ahead` counts the pictures of each kind to plan for, after this one."""
        buffer, even = self._buffer, self._loads[kind] // self._segments
        shape = self._shapes.get(kind, [even] * self._segments)
        self._expected = [(each + even) // 2 + 1 for each in shape]
        self._kind, self._ahead, self._room = kind, ahead, room
        self._budget = (
            (1 + sum(ahead)) * buffer.share + buffer.fullness - buffer.usual - header_bits
        )
        self._bases: list[int] = []

    def should_skip(self) -> bool:
        """Whether to repeat the reference, until there is room for a picture at the highest QP."""
        is_filling = self._buffer.fullness < self._buffer.usual
        return self._kind != I and is_filling and sum(self._expected) > self._room * _STEPS[-1]

    def next_qp(self, spent: list[int]) -> int:
        """`spent` is the picture's bits at the end of each segment that is known by now."""
        known, used = len(spent), spent[-1] if spent else 0
        margin = sum(self._expected) // 4  # or the first few segments would say too much
        seen, expected = sum(self._seen(spent)) + margin, sum(self._expected[:known]) + margin
        rest = sum(self._expected[known:]) * seen // max(expected, 1)
        later = sum(count * load for count, load in zip(self._ahead, self._loads, strict=True))
        if self._kind not in self._shapes and self._kind == I:
            later = later * seen // max(expected, 1)
        base = _lowest_base(rest + later, self._budget - used)
        if self._bases:
            before = self._bases[-1]
            base = before + (base > before + _TOLERATED) - (base < before - _TOLERATED)
        free = self._room - used
        base = max(base, _lowest_base(rest, free - free // 4))
        self._bases.append(base)
        return min(max(base + _QP_OFFSETS[self._kind], 0), 51)

    def finish(self, spent: list[int], was_starved: bool) -> None:
        kind, shape = self._kind, self._seen(spent)
        load, before = sum(shape), self._loads[kind]
        if was_starved:  # its bits say too little
            self._loads[kind] = max(load, before)
            return
        if kind in self._shapes and kind != I:
            # The picture at a cut says little of those behind it.
            most = 2 * before + _USUAL_STEP * self._buffer.share
            load = (before + min(load, most)) // 2
        self._shapes[kind], self._loads[kind] = shape, load
        for other in (P, B):
            if other not in self._shapes and other > kind:
                self._loads[other] = load >> _FIRST_SHIFTS[other] - _FIRST_SHIFTS[kind]

    def _seen(self, spent: list[int]) -> list[int]:
        bits = (after - before for before, after in pairwise([0, *spent]))
        return [each * _STEPS[base] for each, base in zip(bits, self._bases, strict=False)]
