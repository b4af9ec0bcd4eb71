"""Intra prediction of one block, H.264 clause 8.3.

An edge is the neighbours in one line: up the left side, the corner, then along the top. That of a
4x4 or an 8x8 block runs on to the right for the block's width.
"""

import numpy as np

from h264model.bitstream.macroblock import ABOVE, ABOVE_LEFT, LEFT
from h264model.blocks import Integers, Samples
from h264model.compiled import clip, compiled

VERTICAL, HORIZONTAL, DC, PLANE = 0, 1, 2, 3  # of 16x16; smaller blocks have the first three too
DOWN_LEFT, DOWN_RIGHT, VERTICAL_RIGHT, HORIZONTAL_DOWN, VERTICAL_LEFT, HORIZONTAL_UP = range(3, 9)
CHROMA_MODES = (DC, HORIZONTAL, VERTICAL, PLANE)  # by intra_chroma_pred_mode

# The neighbours that each mode needs.
_ALL = LEFT | ABOVE | ABOVE_LEFT
SQUARE_NEEDS = np.array([ABOVE, LEFT, 0, _ALL])
BLOCK_NEEDS = np.array([ABOVE, LEFT, 0, ABOVE, _ALL, _ALL, _ALL, ABOVE, LEFT])


def _taps(side: int, mode: int, x: int, y: int) -> tuple[int, int, int]:
    """Three places on the edge. The sample is their mean, with the middle one counted twice."""

    def between(n: int) -> tuple[int, int, int]:
        return n, n + 1, n

    def around(n: int) -> tuple[int, int, int]:
        return max(n - 1, 0), n, min(n + 1, 3 * side)

    corner = side
    if mode in (VERTICAL, HORIZONTAL, DC):
        n = corner + 1 + x if mode == VERTICAL else corner - 1 - y
        return n, n, n
    if mode == DOWN_LEFT:
        return around(corner + 2 + x + y)
    if mode == DOWN_RIGHT:
        return around(corner + x - y)
    if mode == VERTICAL_RIGHT:
        if 2 * x - y < -1:
            return around(corner + 1 + 2 * x - y)
        return around(corner + x - y // 2) if y % 2 else between(corner + x - y // 2)
    if mode == HORIZONTAL_DOWN:
        if 2 * y - x < -1:
            return around(corner - 1 + x - 2 * y)
        return around(corner - y + x // 2) if x % 2 else between(corner - 1 - y + x // 2)
    if mode == VERTICAL_LEFT:
        return around(corner + 2 + x + y // 2) if y % 2 else between(corner + 1 + x + y // 2)
    if x + 2 * y > 2 * side - 3:
        return 0, 0, 0
    return around(corner - 2 - y - x // 2) if x % 2 else between(corner - 2 - y - x // 2)


def _all_taps() -> Samples:
    taps = np.zeros((2, 9, 8, 8, 3), np.uint8)
    for side in (4, 8):
        for mode, y, x in np.ndindex(9, side, side):
            taps[side // 8, mode, y, x] = _taps(side, mode, x, y)
    return taps


_TAPS = _all_taps()  # [is 8x8, mode, y, x]


@compiled
def gather_edge(
    picture: Samples, left: int, top: int, side: int, reach: int, edge: Integers
) -> None:
    """Of the block at (left, top). Past `reach` samples of the top, the last one repeats."""
    before, above = max(left - 1, 0), max(top - 1, 0)
    for n in range(side):
        edge[side - 1 - n] = picture[top + n, before]
    edge[side] = picture[above, before]
    for n in range(len(edge) - side - 1):
        edge[side + 1 + n] = picture[above, left + min(n, reach - 1)]


@compiled
def smooth_edge(edge: Integers, neighbours: int) -> None:
    """That of an 8x8 block, in place: clause 8.3.2.2.1."""
    corner, last, has_corner = 8, 24, bool(neighbours & ABOVE_LEFT)
    before = edge[0]
    for n in range(last + 1):
        own, after = edge[n], edge[min(n + 1, last)]
        if n == corner - 1 and not has_corner:
            after = own
        if n == corner + 1 and not has_corner:
            before = own
        edge[n], before = (before + 2 * own + after + 2) >> 2, own


@compiled
def _mean(edge: Integers, side: int, x: int, y: int, count: int, neighbours: int) -> int:
    """Of so many samples left of row y on, and above column x on."""
    total = samples = 0
    for n in range(count):
        if neighbours & LEFT:
            total, samples = total + edge[side - 1 - y - n], samples + 1
        if neighbours & ABOVE:
            total, samples = total + edge[side + 1 + x + n], samples + 1
    return (total + samples // 2) // samples if samples else 128


@compiled
def _fill(samples: Samples, x: int, y: int, side: int, value: int) -> None:
    for v in range(side):
        line = samples[y + v, x:]
        for u in range(side):
            line[u] = value


@compiled
def predict_block(
    mode: int, edge: Integers, neighbours: int, samples: Samples, x: int, y: int
) -> None:
    """Into the 4x4 or 8x8 block at (x, y). The edge's length tells which."""
    side = len(edge) // 3
    if mode == DC:
        _fill(samples, x, y, side, _mean(edge, side, 0, 0, side, neighbours))
        return
    for v in range(side):
        line, taps = samples[y + v, x:], _TAPS[side // 8, mode, v]
        for u in range(side):
            line[u] = (edge[taps[u, 0]] + 2 * edge[taps[u, 1]] + edge[taps[u, 2]] + 2) >> 2


@compiled
def predict_square(mode: int, edge: Integers, neighbours: int, samples: Samples) -> None:
    """16x16 luma, or one 8x8 plane of chroma."""
    side = len(samples)
    if mode == PLANE:
        _plane(edge, samples)
    elif mode != DC:
        for y in range(side):
            for x in range(side):
                samples[y, x] = edge[side + 1 + x] if mode == VERTICAL else edge[side - 1 - y]
    elif side == 16:
        _fill(samples, 0, 0, side, _mean(edge, side, 0, 0, side, neighbours))
    else:
        for x, y in ((0, 0), (4, 0), (0, 4), (4, 4)):
            nearer = 0 if x == y else ABOVE if x else LEFT  # off the diagonal, one side is enough
            used = nearer if neighbours & nearer else neighbours
            _fill(samples, x, y, 4, _mean(edge, side, x, y, 4, used))


@compiled
def _plane(edge: Integers, samples: Samples) -> None:
    side = len(samples)
    half, factor = side // 2, 5 if side == 16 else 34
    across = down = 0
    for n in range(1, half + 1):
        across += n * (edge[side + half + n] - edge[side + half - n])
        down += n * (edge[half - n] - edge[half + n])
    base = 16 * (edge[0] + edge[2 * side]) + 16
    across, down = (factor * across + 32) >> 6, (factor * down + 32) >> 6
    for y in range(side):
        for x in range(side):
            value = (base + across * (x - half + 1) + down * (y - half + 1)) >> 5
            samples[y, x] = clip(value, 0, 255)
