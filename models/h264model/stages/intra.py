"""Intra prediction, H.264 clause 8.3.

An edge is the neighbours in one line: up the left side, the corner, then along the top. That of a
4x4 block runs on for four samples to the right.
"""

import numpy as np

from h264model.blocks import Integers, Samples
from h264model.stages.compiled import compiled

VERTICAL, HORIZONTAL, DC, PLANE = 0, 1, 2, 3  # of 16x16; 4x4 has the first three too
CHROMA_MODES = (DC, HORIZONTAL, VERTICAL, PLANE)  # by intra_chroma_pred_mode
LEFT, ABOVE = 1, 2  # which neighbours there are, as bits
NEEDS = np.array([ABOVE, LEFT, 0, LEFT | ABOVE])
NEEDS_4X4 = np.array([ABOVE, LEFT, 0, ABOVE, *[LEFT | ABOVE] * 3, ABOVE, LEFT])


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
def _two(edge: Integers, n: int) -> int:
    return int((edge[n] + edge[n + 1] + 1) >> 1)


@compiled
def _three(edge: Integers, n: int) -> int:
    return int((edge[max(n - 1, 0)] + 2 * edge[n] + edge[min(n + 1, 12)] + 2) >> 2)


@compiled
def _directional(mode: int, edge: Integers, x: int, y: int) -> int:
    if mode in (VERTICAL, HORIZONTAL):
        return int(edge[5 + x] if mode == VERTICAL else edge[3 - y])
    if mode in (3, 4):  # diagonal, down to the left and to the right
        return _three(edge, 6 + x + y if mode == 3 else 4 + x - y)
    if mode == 5:  # vertical right
        if 2 * x - y < -1:
            return _three(edge, 5 - y)
        return _three(edge, 4 + x - y // 2) if y % 2 else _two(edge, 4 + x - y // 2)
    if mode == 6:  # horizontal down
        if 2 * y - x < -1:
            return _three(edge, 3 + x)
        return _three(edge, 4 - y + x // 2) if x % 2 else _two(edge, 3 - y + x // 2)
    if mode == 7:  # vertical left
        return _three(edge, 6 + x + y // 2) if y % 2 else _two(edge, 5 + x + y // 2)
    if x + 2 * y > 5:  # horizontal up
        return int(edge[0])
    return _three(edge, 2 - y - x // 2) if x % 2 else _two(edge, 2 - y - x // 2)


@compiled
def predict_4x4(
    mode: int, edge: Integers, neighbours: int, samples: Samples, x: int, y: int
) -> None:
    """Into the block at (x, y)."""
    mean = _mean(edge, 4, 0, 0, 4, neighbours) if mode == DC else 0
    for n in range(16):
        value = mean if mode == DC else _directional(mode, edge, n % 4, n // 4)
        samples[y + n // 4, x + n % 4] = value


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
        samples[:] = _mean(edge, side, 0, 0, side, neighbours)
    else:
        for x, y in ((0, 0), (4, 0), (0, 4), (4, 4)):
            nearer = 0 if x == y else ABOVE if x else LEFT  # off the diagonal, one side is enough
            used = nearer if neighbours & nearer else neighbours
            samples[y : y + 4, x : x + 4] = _mean(edge, side, x, y, 4, used)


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
            samples[y, x] = min(max(value, 0), 255)
