"""The choice of intra modes by SATD, from the neighbours that it is given."""

from h264model.bitstream.macroblock import ABOVE_RIGHT
from h264model.blocks import Integers, Samples
from h264model.compiled import compiled
from h264model.enc.costs import Trials, find_satds, repeat_source
from h264model.stages.intra import (
    BLOCK_NEEDS,
    CHROMA_MODES,
    SQUARE_NEEDS,
    gather_edge,
    predict_block,
    predict_square,
    smooth_edge,
)
from h264model.stages.intra_macroblock import Canvas, IntraModes, block_neighbours, likely_mode

_NONE = 1 << 30
_OTHER_MODE_BITS = 3  # more than the likely one
_CHROMA_MODE_BITS = (1, 3, 3, 5)


@compiled
def lay_border(border: Integers, canvas: Canvas) -> None:
    for n in range(16):
        canvas.samples[16 - n, 0] = border[n]
    for n in range(25):
        canvas.samples[0, n] = border[16 + n]


@compiled
def likely_at(
    own: IntraModes, left: IntraModes, above: IntraModes, x: int, y: int, cells: int
) -> int:
    a = own.cells[y, x - 1] if x else left.cells[y, 3]
    b = own.cells[y - 1, x] if y else above.cells[3, x]
    return likely_mode(a, b, block_neighbours(own.available, x, y, cells))


@compiled
def choose_block(
    source: Samples,
    x: int,
    y: int,
    cells: int,
    likely: int,
    weight: int,
    canvas: Canvas,
    own: IntraModes,
    trials: Trials,
    prediction: Samples,
) -> int:
    """Predicts the block at cell (x, y) by its best mode, and returns that."""
    side, edge = 4 * cells, canvas.edge[: 12 * cells + 1]
    neighbours = block_neighbours(own.available, x, y, cells)
    reach = 2 * side if neighbours & ABOVE_RIGHT else side
    gather_edge(canvas.samples[:], 1 + 4 * x, 1 + 4 * y, side, reach, edge)
    if side == 8:
        smooth_edge(edge, neighbours)
    block = x, y, cells, cells
    repeat_source(source, block, 9, trials)
    for mode in range(9):
        predict_block(mode, edge, neighbours, trials.predictions[:], side * mode, 0)
    find_satds(block, 9, trials)
    best, least = 0, _NONE
    for mode in range(9):
        cost = trials.satds[mode] + weight * _OTHER_MODE_BITS * (mode != likely)
        if cost < least and not BLOCK_NEEDS[mode] & ~neighbours:
            best, least = mode, cost
    predict_block(best, edge, neighbours, prediction, 4 * x, 4 * y)
    for n in range(cells * cells):
        own.cells[y + (n >> 1), x + (n & 1)] = best
    return best


@compiled
def _try_squares(
    source: Samples, border: Integers, available: int, trials: Trials, room: Samples
) -> None:
    """The four modes of 16x16 luma, or of a plane of chroma."""
    side = len(source)
    block = 0, 0, side // 4, side // 4
    repeat_source(source, block, 4, trials)
    for mode in range(4):
        predict_square(mode, border, available, room)
        for y in range(side):
            line = trials.predictions[y, side * mode :]
            for x in range(side):
                line[x] = room[y, x]
    find_satds(block, 4, trials)


@compiled
def choose_square(
    source: Samples, border: Integers, available: int, trials: Trials, prediction: Samples
) -> int:
    """Likewise for Intra 16x16."""
    _try_squares(source, border, available, trials, prediction)
    best, least = 0, _NONE
    for mode in range(4):
        if trials.satds[mode] < least and not SQUARE_NEEDS[mode] & ~available:
            best, least = mode, trials.satds[mode]
    predict_square(best, border, available, prediction)
    return best


@compiled
def choose_chroma(
    source: Samples, borders: Integers, available: int, weight: int, trials: Trials, room: Samples
) -> int:
    """Returns intra_chroma_pred_mode."""
    _try_squares(source[0], borders[0], available, trials, room)
    of_cb = trials.satds[0], trials.satds[1], trials.satds[2], trials.satds[3]
    _try_squares(source[1], borders[1], available, trials, room)
    best, least = 0, _NONE
    for number in range(4):
        mode = CHROMA_MODES[number]
        cost = of_cb[mode] + trials.satds[mode] + weight * _CHROMA_MODE_BITS[number]
        if cost < least and not SQUARE_NEEDS[mode] & ~available:
            best, least = number, cost
    return best
