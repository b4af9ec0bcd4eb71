"""Transform and quantisation. A block is 16 values in raster order, levels in zig-zag."""

import numpy as np
from numba.extending import register_jitable

from h264model.bitstream.tables import ZIG_ZAG
from h264model.blocks import Integers, Samples
from h264model.compiled import allocating, compiled, widened
from h264model.stages.satd import hadamard_4, satd_4x4

# These serve whole arrays in plain numpy too.
register_jitable(hadamard_4)
register_jitable(satd_4x4)

SCAN = np.array(ZIG_ZAG)
# The column of the scaling tables, by raster position: both coordinates even, both odd, or mixed.
POSITION_CLASS = np.array([[0, 2, 0, 2], [2, 1, 2, 1]] * 2).ravel()
POSITION_CLASS_8X8 = np.tile(
    [[0, 3, 4, 3], [3, 1, 5, 1], [4, 5, 2, 5], [3, 1, 5, 1]], (2, 2)
).ravel()
MULTIPLIERS = np.array(
    [
        (13107, 5243, 8066),
        (11916, 4660, 7490),
        (10082, 4194, 6554),
        (9362, 3647, 5825),
        (8192, 3355, 5243),
        (7282, 2893, 4559),
    ]
)
# Table 8-15: below 30 it is the luma QP.
_FROM_30 = 29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39
CHROMA_QP = np.array([*range(30), *_FROM_30])


@compiled
def load_residual(
    source: Samples, prediction: Samples, x: int, y: int, side: int, block: Integers
) -> None:
    """Of the block at (x, y)."""
    for v in range(side):
        wanted, predicted = source[y + v, x:], prediction[y + v, x:]
        line = block[side * v :]
        for u in range(side):
            line[u] = widened(wanted[u]) - predicted[u]


@compiled
def _forward_4(line: Integers) -> None:
    a, b, c, d = line[0], line[1], line[2], line[3]
    line[0], line[1] = a + b + c + d, 2 * (a - d) + b - c
    line[2], line[3] = a - b - c + d, a - d - 2 * (b - c)


@compiled
def forward_4x4(block: Integers) -> None:
    for row in range(4):
        _forward_4(block[4 * row : 4 * row + 4 : 1])
    for column in range(4):
        _forward_4(block[column:16:4])


@compiled
def _forward_8(line: Integers) -> None:
    """The transpose of the inverse transform of clause 8.5.13."""
    s0, s1, s2, s3 = line[0] + line[7], line[1] + line[6], line[2] + line[5], line[3] + line[4]
    d0, d1, d2, d3 = line[0] - line[7], line[1] - line[6], line[2] - line[5], line[3] - line[4]
    line[0], line[4] = s0 + s3 + s1 + s2, s0 + s3 - s1 - s2
    line[2], line[6] = s0 - s3 + ((s1 - s2) >> 1), ((s0 - s3) >> 1) - (s1 - s2)
    e1, e3 = d1 + d2 + d0 + (d0 >> 1), d0 - d3 - d2 - (d2 >> 1)
    e5, e7 = d0 + d3 - d1 - (d1 >> 1), d1 - d2 + d3 + (d3 >> 1)
    line[1], line[3] = e1 + (e7 >> 2), e3 + (e5 >> 2)
    line[5], line[7] = e5 - (e3 >> 2), (e1 >> 2) - e7


@compiled
def forward_8x8(block: Integers) -> None:
    for row in range(8):
        _forward_8(block[8 * row : 8 * row + 8 : 1])
    for column in range(8):
        _forward_8(block[column:64:8])


@allocating
def forward(source: Samples, prediction: Samples, x: int, y: int) -> Integers:
    """The coefficients of the residual of the 4x4 block at (x, y)."""
    block = np.empty(16, np.int64)
    load_residual(source, prediction, x, y, 4, block)
    forward_4x4(block)
    return block


@compiled
def hadamard(block: Integers) -> None:
    """In place, for the DC coefficients of luma (16) or chroma (4). It is its own inverse."""
    if len(block) == 4:
        a, b, c, d = block[0], block[1], block[2], block[3]
        block[0], block[1] = a + b + c + d, a - b + c - d
        block[2], block[3] = a + b - c - d, a - b - c + d
        return
    for step, line in ((1, 4), (4, 1)):
        for at in range(0, 4 * line, line):
            a, b, c, d = block[at], block[at + step], block[at + 2 * step], block[at + 3 * step]
            for n, coefficient in enumerate(hadamard_4(a, b, c, d)):
                block[at + n * step] = coefficient


@compiled
def _level(coefficient: int, multiplier: int, shift: int, is_intra: bool) -> int:
    """It rounds up from two thirds in an intra block, else from five sixths, as JM does."""
    size = (abs(coefficient) * multiplier + (1 << shift) // (3 if is_intra else 6)) >> shift
    return size if coefficient >= 0 else -size


@compiled
def quantise(block: Integers, qp: int, is_intra: bool, levels: Integers) -> None:
    for n in range(16):
        multiplier = MULTIPLIERS[qp % 6, POSITION_CLASS[SCAN[n]]]
        levels[n] = _level(block[SCAN[n]], multiplier, 15 + qp // 6, is_intra)


@compiled
def quantise_dc(block: Integers, qp: int, is_intra: bool, levels: Integers) -> None:
    """From the DC coefficients of the 16 luma or the 4 chroma blocks, which it transforms."""
    hadamard(block)
    is_luma = len(block) == 16
    for n in range(len(block)):
        coefficient = block[SCAN[n] if is_luma else n]
        levels[n] = _level(coefficient, MULTIPLIERS[qp % 6, 0], 16 + is_luma + qp // 6, is_intra)


@compiled
def block_satd(residual: Integers) -> int:
    """Of a 4x4 block [y, x]."""
    return int(satd_4x4(residual))
