"""The anchor: a full search, then a half and a quarter step, as in the JM software.

Unlike the cores it works block by block, so every cost has the standard's own predictor. As in JM's
fast full search, all blocks share one window, round the predictor of the 16x16 block.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264model.bitstream.macroblock import SIZES
from h264model.blocks import Integers, Samples
from h264model.compiled import allocating
from h264model.encoder.cost import area_satd
from h264model.encoder.levels import LONGEST_VECTOR, MOST_VECTORS
from h264model.stages.inter import predict_luma
from h264model.stages.interpolation import MARGIN, mean
from h264model.stages.references import References
from h264model.stages.vectors import UNAVAILABLE, UNUSED, USED, Block, fill, predictor

REACH = 16
_SIDE = 2 * REACH + 1
_NEVER = 1 << 40
# Of mb_type by lists and partition, with B's for one list; and of a P slice's sub_mb_type.
_TYPE_BITS = np.array([(1, 3, 3, 5), (3, 6, 6, 17)])
_SUB_TYPE_BITS = np.array([1, 3, 3, 5])


class _Search(NamedTuple):
    source: Samples
    references: References
    lists: int
    column: int
    row: int
    weight: int
    field: Integers
    corners: Integers  # [list, (x, y)]: each window's first vector
    sads: NDArray[np.int32]  # [list, cell y, cell x, position]


@allocating
def _bits(difference: int) -> int:
    bits, size = 1, abs(difference)
    while size:
        bits, size = bits + 2, size >> 1
    return bits


@allocating
def _fill_window(search: _Search, number: int) -> None:
    likely = predictor(search.field[number], (4 * search.column, 4 * search.row, 4, 4), USED)
    for axis in range(2):
        furthest = LONGEST_VECTOR - REACH - 1
        search.corners[number, axis] = (
            min(max((likely[axis] + 2) >> 2, -furthest), furthest) - REACH
        )
    whole, window = (
        search.references.luma[number, 0],
        np.empty((_SIDE + 15, _SIDE + 15), np.int32),
    )
    left = 16 * search.column + search.corners[number, 0] + MARGIN
    top = 16 * search.row + search.corners[number, 1] + MARGIN
    for y, x in np.ndindex(window.shape):
        window[y, x] = whole[
            min(max(top + y, 0), len(whole) - 1), min(max(left + x, 0), whole.shape[1] - 1)
        ]
    for y, x in np.ndindex((16, 16)):
        sads, sample = search.sads[number, y // 4, x // 4], np.int32(search.source[y, x])
        for down in range(_SIDE):
            line, sums = window[y + down, x:], sads[_SIDE * down :]
            for across in range(_SIDE):
                sums[across] += abs(line[across] - sample)


@allocating
def _in_picture(search: _Search, block: Block) -> Block:
    return 4 * search.column + block[0], 4 * search.row + block[1], block[2], block[3]


@allocating
def _best_vector(
    search: _Search, number: int, block: Block, samples: Samples
) -> tuple[int, int, int, int]:
    """Its x, y, SATD and vector cost; `samples` gets its prediction."""
    left, top, width, height = block
    likely_x, likely_y = predictor(search.field[number], _in_picture(search, block), USED)
    first_x, first_y, weight = search.corners[number, 0], search.corners[number, 1], search.weight
    sads = np.zeros(_SIDE * _SIDE, np.int32)
    for cell in range(width * height):
        own = search.sads[number, top + cell // width, left + cell % width]
        for n in range(len(sads)):
            sads[n] += own[n]
    x_costs = [weight * _bits(4 * (first_x + n) - likely_x) for n in range(_SIDE)]
    lowest, x, y = _NEVER, 0, 0
    for down in range(_SIDE):
        y_cost = weight * _bits(4 * (first_y + down) - likely_y)
        for across in range(_SIDE):
            cost = sads[_SIDE * down + across] + x_costs[across] + y_cost
            if cost < lowest:
                lowest, x, y = cost, 4 * (first_x + across), 4 * (first_y + down)

    halves, best = search.references.luma[number], (x, y, _NEVER, 0)
    for distance in (2, 1):
        centre_x, centre_y = best[0], best[1]
        for n in (4, 0, 1, 2, 3, 5, 6, 7, 8):
            x, y = centre_x + distance * (n % 3 - 1), centre_y + distance * (n // 3 - 1)
            predict_luma(halves, search.column, search.row, block, x, y, samples)
            error = area_satd(search.source, samples, 4 * left, 4 * top, 4 * width, 4 * height)
            rate = weight * (_bits(x - likely_x) + _bits(y - likely_y))
            if error + rate < best[2] + best[3]:
                best = x, y, error, rate
    predict_luma(halves, search.column, search.row, block, best[0], best[1], samples)
    return best


@allocating
def _settle(search: _Search, block: Block) -> int:
    """Finds a block's vectors and direction, and enters them in the field. Returns their cost."""
    samples = np.zeros((2, 16, 16), np.uint8)
    found = [_best_vector(search, n, block, samples[n]) for n in range(search.lists)]
    costs = [each[2] + each[3] for each in found]
    if search.lists == 2:
        for y, x in np.ndindex((16, 16)):
            samples[0, y, x] = mean(samples[0, y, x], samples[1, y, x])
        error = area_satd(
            search.source, samples[0], 4 * block[0], 4 * block[1], 4 * block[2], 4 * block[3]
        )
        costs.append(error + found[0][3] + found[1][3] + 2 * search.weight)
    direction = costs.index(min(costs))
    for n in range(2):
        x, y, reference = (
            (found[n][0], found[n][1], USED) if direction in (n, 2) else (0, 0, UNUSED)
        )
        fill(search.field[n], _in_picture(search, block), x, y, reference)
    return costs[direction]


@allocating
def _tile(search: _Search, area: Block, size: int) -> int:
    """Settles an area as blocks of one size."""
    (left, top, width, height), cost = area, 0
    for n in range(2):
        fill(search.field[n], _in_picture(search, area), 0, 0, UNAVAILABLE)
    for y in range(top, top + height, SIZES[size, 1]):
        for x in range(left, left + width, SIZES[size, 0]):
            cost += _settle(search, (x, y, SIZES[size, 0], SIZES[size, 1]))
    return cost


@allocating
def _quadrants(search: _Search, sub_types: Integers) -> int:
    """Each 8x8 block of a P picture takes its best type, as far as the cap on vectors allows."""
    total, spare = 0, MOST_VECTORS - 4
    for n in range(2):
        fill(search.field[n], _in_picture(search, (0, 0, 4, 4)), 0, 0, UNAVAILABLE)
    for quadrant in range(4):
        area, lowest = (quadrant % 2 * 2, quadrant // 2 * 2, 2, 2), _NEVER
        for sub_type in range(4 if spare >= 3 else 3 if spare else 1):
            cost = _tile(search, area, 3 + sub_type) + search.weight * _SUB_TYPE_BITS[sub_type]
            if cost < lowest:
                sub_types[quadrant], lowest = sub_type, cost
        _tile(search, area, 3 + sub_types[quadrant])
        total, spare = total + lowest, spare - (0, 1, 1, 3)[sub_types[quadrant]]
    return total


@allocating
def full_search(
    source: Samples,
    references: References,
    lists: int,
    column: int,
    row: int,
    weight: int,
    field: Integers,
) -> tuple[int, Integers, Integers]:
    """The fields of a `Motion`. It leaves the macroblock's cells of `field` undefined."""
    sads = np.zeros((lists, 4, 4, _SIDE * _SIDE), np.int32)
    search = _Search(
        source, references, lists, column, row, weight, field, np.zeros((2, 2), np.int64), sads
    )
    for number in range(lists):
        _fill_window(search, number)
    own = field[:, 4 * row + 1 : 4 * row + 5, 4 * column + 1 : 4 * column + 5]
    best, lowest = (0, np.zeros(4, np.int64), own.copy()), _NEVER
    for partition in range(4):
        sub_types = np.zeros(4, np.int64)
        if partition == 3 and lists == 1:
            cost = _quadrants(search, sub_types)
        else:
            cost = _tile(search, (0, 0, 4, 4), partition)
        cost += weight * _TYPE_BITS[lists - 1, partition]
        if cost < lowest:
            best, lowest = (partition, sub_types, own.copy()), cost
    return best
