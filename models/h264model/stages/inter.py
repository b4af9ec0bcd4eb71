"""Inter prediction of a macroblock at given vectors, with weights: H.264 clause 8.4.2."""

from numba.extending import register_jitable

from h264model.blocks import Samples
from h264model.compiled import clip, compiled, widened
from h264model.records import Table
from h264model.stages.compensation import between_four
from h264model.stages.interpolation import MARGIN, PAIRS, mean
from h264model.stages.references import (
    EXPLICIT_WEIGHTS,
    IMPLICIT_WEIGHTS,
    Motion,
    ReferenceLists,
    References,
    distance_scale,
    moves_as_one,
)
from h264model.stages.samples import MacroblockSamples
from h264model.stages.vectors import Block

# These serve whole arrays in plain numpy too.
register_jitable(between_four)
register_jitable(mean)

_IMPLICIT_SHIFT = 5
Weights = tuple[int, int, int, int]  # a factor for each list, the shift and the offset


@compiled
def predict_luma(
    halves: Samples, column: int, row: int, block: Block, x: int, y: int, samples: Samples
) -> None:
    """A block of the macroblock at (column, row), at the vector (x, y) in `half_planes`."""
    left, top, width, height = 4 * block[0], 4 * block[1], 4 * block[2], 4 * block[3]
    first_x, first_y = 16 * column + left + (x >> 2) + MARGIN, 16 * row + top + (y >> 2) + MARGIN
    a, b = PAIRS[y & 3, x & 3, 0], PAIRS[y & 3, x & 3, 1]
    last_x, last_y = halves.shape[2] - 1, halves.shape[1] - 1
    for v in range(height):
        one = halves[a[0], clip(first_y + v + a[2], 0, last_y)]
        other = halves[b[0], clip(first_y + v + b[2], 0, last_y)]
        line = samples[top + v, left:]
        if 0 <= first_x <= last_x - width:
            one, other = one[first_x + a[1] :], other[first_x + b[1] :]
            for u in range(width):
                line[u] = mean(one[u], other[u])
        else:
            for u in range(width):
                at_a, at_b = (
                    clip(first_x + u + a[1], 0, last_x),
                    clip(first_x + u + b[1], 0, last_x),
                )
                line[u] = mean(one[at_a], other[at_b])


@compiled
def _predict_chroma(
    plane: Samples, column: int, row: int, block: Block, x: int, y: int, samples: Samples
) -> None:
    left, top, width, height = 2 * block[0], 2 * block[1], 2 * block[2], 2 * block[3]
    first_x, first_y = 8 * column + left + (x >> 3), 8 * row + top + (y >> 3)
    last_x, last_y = plane.shape[1] - 1, plane.shape[0] - 1
    for v in range(height):
        upper, lower = plane[clip(first_y + v, 0, last_y)], plane[clip(first_y + v + 1, 0, last_y)]
        line = samples[top + v, left:]
        if 0 <= first_x <= last_x - width:
            upper, lower = upper[first_x:], lower[first_x:]
            for u in range(width):
                line[u] = between_four(upper[u], upper[u + 1], lower[u], lower[u + 1], x, y)
        else:
            for u in range(width):
                near, far = clip(first_x + u, 0, last_x), clip(first_x + u + 1, 0, last_x)
                line[u] = between_four(upper[near], upper[far], lower[near], lower[far], x, y)


@compiled
def _weights(lists: ReferenceLists, first: int, second: int, plane: int) -> Weights:
    """Clause 8.4.3. The references are those of each list, and -1 for none."""
    if lists.weighting == EXPLICIT_WEIGHTS:
        one, other = lists.weights[0, first, plane], lists.weights[1, second, plane]
        shift = int(lists.shifts[plane])
        if first < 0:
            return 0, other[0], shift, other[1]
        if second < 0:
            return one[0], 0, shift, one[1]
        return one[0], other[0], shift + 1, (one[1] + other[1] + 1) >> 1
    if min(first, second) < 0:
        return int(first >= 0), int(second >= 0), 0, 0
    if lists.weighting == IMPLICIT_WEIGHTS and lists.orders[0, first] != lists.orders[1, second]:
        factor = distance_scale(lists, first, second) >> 2
        is_long_term = lists.is_long_term[0, first] or lists.is_long_term[1, second]
        if -64 <= factor <= 128 and not is_long_term:
            return 64 - factor, factor, _IMPLICIT_SHIFT + 1, 0
    return 1, 1, 1, 0


@compiled
def _weigh(
    one: Samples, other: Samples, weights: Weights, x: int, y: int, side: int, out: Samples
) -> None:
    first, second, shift, offset = weights
    for v in range(y, y + side):
        a, b, line = one[v, x:], other[v, x:], out[v, x:]
        for u in range(side):
            weighed = first * widened(a[u]) + second * widened(b[u]) + (1 << shift >> 1)
            line[u] = clip((weighed >> shift) + offset, 0, 255)


@compiled
def _predict_square(
    motion: Motion,
    lists: ReferenceLists,
    references: References,
    column: int,
    row: int,
    block: Block,
    each_list: Table[MacroblockSamples],
    out: MacroblockSamples,
) -> None:
    x, y, cells, _ = block
    quadrant = (y & 2) + (x >> 1)
    first, second = motion.references[0, quadrant], motion.references[1, quadrant]
    is_plain = min(first, second) < 0 and lists.weighting != EXPLICIT_WEIGHTS
    for number in range(2):
        index = motion.references[number, quadrant]
        if index >= 0:
            slot, samples = lists.slots[number, index], out if is_plain else each_list[number]
            across, down = motion.vectors[number, y, x, 0], motion.vectors[number, y, x, 1]
            predict_luma(references.luma[slot], column, row, block, across, down, samples.luma[:])
            down += lists.parity_offsets[number, index]
            for plane in range(2):
                source = references.chroma[slot, plane]
                _predict_chroma(source, column, row, block, across, down, samples.chroma[plane])
    if is_plain:
        return
    one, other, weights = each_list[0], each_list[1], _weights(lists, first, second, 0)
    _weigh(one.luma[:], other.luma[:], weights, 4 * x, 4 * y, 4 * cells, out.luma[:])
    for plane in range(2):
        weights = _weights(lists, first, second, 1 + plane)
        a, b = one.chroma[plane], other.chroma[plane]
        _weigh(a, b, weights, 2 * x, 2 * y, 2 * cells, out.chroma[plane])


@compiled
def predict_inter(
    motion: Motion,
    lists: ReferenceLists,
    references: References,
    column: int,
    row: int,
    each_list: Table[MacroblockSamples],
    out: MacroblockSamples,
) -> None:
    """`each_list` is room for two predictions. Large squares are quicker, and give the same."""
    if moves_as_one(motion, 0, 0, 4):
        _predict_square(motion, lists, references, column, row, (0, 0, 4, 4), each_list, out)
        return
    for quadrant in range(4):
        left, top = 2 * (quadrant & 1), quadrant & 2
        cells = 2 if moves_as_one(motion, left, top, 2) else 1
        for n in range(4 // cells**2):
            block = left + (n & 1), top + (n >> 1), cells, cells
            _predict_square(motion, lists, references, column, row, block, each_list, out)
