"""The deblocking filter, H.264 clause 8.7, for a frame of one slice with offsets of zero."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from h264model.blocks import Integers, Samples
from h264model.stages.compiled import compiled
from h264model.stages.transform import CHROMA_QP
from h264model.stages.vectors import UNUSED


def _table(text: str) -> Integers:
    """By QP; the text holds the values from 16 on."""
    return np.array([0] * 16 + [int(word) for word in text.split()])


# Tables 8-16 and 8-17.
_ALPHA = _table(
    "4 4 5 6 7 8 9 10 12 13 15 17 20 22 25 28 32 36 40 45 50 56 63 71 "
    "80 90 101 113 127 144 162 182 203 226 255 255"
)
_BETA = _table(
    "2 2 2 3 3 3 3 4 4 4 6 6 7 7 8 8 9 9 10 10 11 11 12 12 13 13 14 14 15 15 16 16 17 17 18 18"
)
_CLIPPING = np.array(
    [
        _table("0 0 0 0 0 0 0 1 1 1 1 1 1 1 1 1 1 2 2 2 2 3 3 3 4 4 4 5 6 6 7 8 9 10 11 13"),
        _table("0 0 0 0 0 1 1 1 1 1 1 1 1 1 1 2 2 2 2 3 3 3 4 4 5 5 6 7 8 8 10 11 12 13 15 17"),
        _table("0 1 1 1 1 1 1 1 1 1 1 2 2 2 2 3 3 3 4 4 4 5 6 6 7 8 9 10 11 13 14 16 18 20 23 25"),
    ]
)


@compiled
def widened(sample: Any) -> Any:
    """numba would subtract two bytes without a sign."""
    return np.int64(sample)


@compiled
def strength(first: Integers, second: Integers, is_coded: bool, between_macroblocks: bool) -> int:
    """bS between two cells [list, 3] of a motion field, whose lists never share a picture."""
    for cell in (first, second):
        if cell[0, 2] == UNUSED and cell[1, 2] == UNUSED:
            return 4 if between_macroblocks else 3
    if is_coded:
        return 2
    for n in range(2):
        apart = max(abs(first[n, 0] - second[n, 0]), abs(first[n, 1] - second[n, 1]))
        if first[n, 2] != second[n, 2] or apart >= 4:
            return 1
    return 0


@compiled
def filter_line(samples: Samples, at: int, step: int, bs: int, qp: int, is_luma: bool) -> None:
    """Across one edge of a flat plane: q0 is at `at`, and p0 a `step` before it."""
    p0, p1 = widened(samples[at - step]), widened(samples[at - 2 * step])
    q0, q1 = widened(samples[at]), widened(samples[at + step])
    alpha, beta = _ALPHA[qp], _BETA[qp]
    if abs(p0 - q0) >= alpha or abs(p1 - p0) >= beta or abs(q1 - q0) >= beta:
        return
    limit = _CLIPPING[min(bs, 3) - 1, qp]
    edge_limit = limit + (not is_luma)
    # Each side in turn: a is its own samples from the edge outwards, and b the other side's.
    for first, away, a0, a1, b0, b1 in (
        (at - step, -step, p0, p1, q0, q1),
        (at, step, q0, q1, p0, p1),
    ):
        a2 = widened(samples[first + 2 * away])
        is_flat = is_luma and abs(a2 - a0) < beta
        if bs == 4 and is_flat and abs(a0 - b0) < (alpha >> 2) + 2:
            samples[first] = (a2 + 2 * (a1 + a0 + b0) + b1 + 4) >> 3
            samples[first + away] = (a2 + a1 + a0 + b0 + 2) >> 2
            a3 = widened(samples[first + 3 * away])
            samples[first + 2 * away] = (2 * a3 + 3 * a2 + a1 + a0 + b0 + 4) >> 3
        elif bs == 4:
            samples[first] = (2 * a1 + a0 + b1 + 2) >> 2
        elif is_flat:
            change = (a2 + ((a0 + b0 + 1) >> 1) - 2 * a1) >> 1
            samples[first + away] = a1 + min(max(change, -limit), limit)
            edge_limit += 1
    if bs < 4:
        change = min(max((4 * (q0 - p0) + p1 - q1 + 4) >> 3, -edge_limit), edge_limit)
        samples[at - step] = min(max(p0 + change, 0), 255)
        samples[at] = min(max(q0 - change, 0), 255)


@compiled
def deblock(plane: Samples, field: Integers, coded: NDArray[np.bool_], qps: Integers) -> None:
    """Luma or one plane of chroma, in place. `coded` says which luma cells [y, x] have levels."""
    samples, width = plane.reshape(-1), plane.shape[1]
    side = width // coded.shape[1]  # of a cell
    is_luma = side == 4
    for row, column, down, edge, along in np.ndindex((len(qps), qps.shape[1], 2, 4, 4)):
        x, y = 4 * column + (along if down else edge), 4 * row + (edge if down else along)
        other_x, other_y = x - 1 + down, y - down
        if min(other_x, other_y) < 0 or (edge % 2 and not is_luma):
            continue
        is_coded = coded[y, x] or coded[other_y, other_x]
        bs = strength(
            field[:, y + 1, x + 1], field[:, other_y + 1, other_x + 1], is_coded, edge == 0
        )
        own, other = qps[row, column], qps[other_y // 4, other_x // 4]
        qp = (own + other + 1) >> 1 if is_luma else (CHROMA_QP[own] + CHROMA_QP[other] + 1) >> 1
        step, next_line = (width, 1) if down else (1, width)
        for n in range(side if bs else 0):
            filter_line(samples, side * (y * width + x) + n * next_line, step, bs, qp, is_luma)
