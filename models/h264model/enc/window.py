"""Where stage 1 searches.

A row of macroblocks has one window of 64x32 positions, which follows the motion from row to row.
In it each macroblock's 32x16 positions slide towards its predictor.
"""

import numpy as np

from h264model.blocks import Integers
from h264model.compiled import clip, compiled
from h264model.enc.records import Setup, Source
from h264model.records import Record, field

ACROSS, DOWN = 32, 16  # the positions that are searched
_STEPS = 8, 4  # by which a window moves
_FARTHEST = 96
_MOST_COLUMNS = 120


class Track(Record):
    """The motion towards one reference, in whole samples. It lasts from picture to picture."""

    centre: Integers = field(np.int64, 2)
    vectors: Integers = field(np.int64, 2, _MOST_COLUMNS, 2)  # of 16x16, in even and odd rows


@compiled
def follow(track: Track, row: int, columns: int) -> None:
    """At the start of a row. Its window is fetched early, so it goes by the row before the last."""
    for axis in range(2 if row >= 2 else 0):
        step, ahead = _STEPS[axis], 0
        for column in range(columns):
            ahead += track.vectors[row & 1, column, axis] - track.centre[axis]
        if 4 * abs(ahead) > 3 * step * columns:
            moved = track.centre[axis] + (step if ahead > 0 else -step)
            track.centre[axis] = clip(moved, -_FARTHEST, _FARTHEST)


@compiled
def likely(track: Track, mb: Source, columns: int, axis: int) -> int:
    """The left neighbour is still being searched, so the one before it stands in."""
    own, above = track.vectors[mb.row & 1], track.vectors[~mb.row & 1]
    if mb.row == 0:
        return int(own[mb.column - 2, axis] if mb.column >= 2 else track.centre[axis])
    a = own[mb.column - 2, axis] if mb.column >= 2 else above[0, axis]
    b, c = above[mb.column, axis], above[min(mb.column + 1, columns - 1), axis]
    return int(a + b + c - min(a, b, c) - max(a, b, c))


@compiled
def area(track: Track, likely_x: int, likely_y: int, s: Setup) -> tuple[int, int, int, int]:
    """The first position, and how many there are across and down."""
    x, y = track.centre[0], track.centre[1]
    if s.omitted.subsampling:
        return x - ACROSS, y - DOWN, 2 * ACROSS, 2 * DOWN
    if not s.omitted.sliding:
        x += ACROSS // 2 * clip((likely_x - x + ACROSS // 4) // (ACROSS // 2), -1, 1)
        y += DOWN // 2 * clip((likely_y - y + DOWN // 4) // (DOWN // 2), -1, 1)
    return x - ACROSS // 2, y - DOWN // 2, ACROSS, DOWN
