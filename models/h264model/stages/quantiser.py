"""A quantiser that weighs each block's levels against their bits.

A coefficient's size is in sixteenths of a step, and distortion in the squares of those, so one
price serves at every QP. Bits are estimated in quarters, and a price is that of a quarter.
A block is cut off behind the diagonal at which distortion plus the price of its bits is least.
"""

import numpy as np

from h264model.blocks import Integers
from h264model.compiled import compiled
from h264model.records import Array, Record, field
from h264model.stages.reconstruction import SCALES_8X8
from h264model.stages.transform import MULTIPLIERS, POSITION_CLASS, POSITION_CLASS_8X8, hadamard

_STEP, _ROUNDING = 16, 7
_LARGEST_SQUARED = 63  # a larger size is never worth leaving out
_BLOCK_BITS, _POSITION_BITS, _LEVEL_BITS, _DOUBLING_BITS = 2, 2, 11, 8

# The squared length of the 8x8 transform's rows, and of its blocks by the class of a position.
_EVEN, _ODD, _HALF = 8, 289 / 32, 5
_NORMS = np.array([_EVEN**2, _ODD**2, _HALF**2, _EVEN * _ODD, _EVEN * _HALF, _ODD * _HALF])
_BY_CLASS_8X8 = np.rint(2**24 / (_NORMS * SCALES_8X8)).astype(np.int64)
_MULTIPLIERS = np.ascontiguousarray(MULTIPLIERS[:, POSITION_CLASS])  # [QP % 6, raster position]
_MULTIPLIERS_8X8 = np.ascontiguousarray(_BY_CLASS_8X8[:, POSITION_CLASS_8X8])


class Sizes(Record):
    """Of the coefficients of a block."""

    each: Integers = field(np.int64, 64)
    gains: Integers = field(np.int64, 15)  # of coding each diagonal


@compiled
def _size(coefficient: int, multiplier: int, shift: int) -> int:
    return (abs(coefficient) * multiplier + (1 << shift - 1)) >> shift


@compiled
def measure(block: Integers, side: int, qp: int, sizes: Sizes) -> None:
    multipliers = _MULTIPLIERS_8X8[qp % 6] if side == 8 else _MULTIPLIERS[qp % 6]
    shift = 11 + side // 8 + qp // 6
    for n in range(side * side):
        sizes.each[n] = _size(block[n], multipliers[n], shift)


@compiled
def measure_dc(dcs: Integers, qp: int, sizes: Sizes) -> None:
    """Transforms the DC coefficients of the 16 luma or the 4 chroma blocks first."""
    hadamard(dcs)
    shift = 12 + len(dcs) // 16 + qp // 6
    for n in range(len(dcs)):
        sizes.each[n] = _size(dcs[n], _MULTIPLIERS[qp % 6, 0], shift)


@compiled
def _level(size: int) -> int:
    return (size + _ROUNDING) // _STEP


@compiled
def _level_bits(level: int) -> int:
    """By its logarithm, which goes in halves."""
    doublings = 0
    while level >> doublings > 1:
        doublings += 1
    halves = 2 * doublings + (2 * level >> doublings & 1)
    return _LEVEL_BITS + _DOUBLING_BITS * halves // 2


@compiled
def weigh(sizes: Sizes, side: int, price: int) -> tuple[int, int, int]:
    """The diagonals to keep, the cost with them, and the cost with none."""
    dropped = largest = 0
    for n in range(side * side):
        dropped += min(sizes.each[n], _LARGEST_SQUARED) ** 2
        largest = max(largest, sizes.each[n])
    if not _level(largest):
        return 0, dropped, dropped
    for diagonal in range(2 * side - 1):
        positions = side - abs(side - 1 - diagonal)
        sizes.gains[diagonal] = -price * _POSITION_BITS * positions
    for y in range(side):
        for x in range(side):
            size = sizes.each[side * y + x]
            level = _level(size)
            if level:
                saved = min(size, _LARGEST_SQUARED) ** 2 - (size - _STEP * level) ** 2
                sizes.gains[x + y] += saved - price * _level_bits(level)
    kept, best, total = 0, 0, -price * _BLOCK_BITS
    for diagonal in range(2 * side - 1):
        total += sizes.gains[diagonal]
        if total > best:
            kept, best = diagonal + 1, total
    return kept, dropped - best, dropped


@compiled
def keep_levels(block: Integers, sizes: Sizes, diagonals: int, scan: Array, levels: Array) -> None:
    """In scan order."""
    side = 8 if len(scan) == 64 else 4 if len(scan) == 16 else 2
    for n in range(len(scan)):
        position = scan[n]
        is_kept = position // side + position % side < diagonals
        level = _level(sizes.each[position]) * is_kept
        levels[n] = level if block[position] >= 0 else -level
