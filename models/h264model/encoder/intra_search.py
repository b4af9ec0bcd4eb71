"""Picks the intra modes of a macroblock, by SATD and lambda times their bits."""

import numpy as np

from h264model.bitstream.slice_data import LUMA_BLOCKS
from h264model.blocks import Integers, Samples
from h264model.encoder.cost import area_satd
from h264model.stages.compiled import compiled
from h264model.stages.intra import ABOVE, LEFT, NEEDS, NEEDS_4X4, predict_4x4, predict_square
from h264model.stages.reconstruction import add_residual, scale
from h264model.stages.transform import forward, quantise

NEVER = 1 << 40  # the cost of what cannot be had
_CODING_ORDER = np.array(LUMA_BLOCKS)
_ABOVE_RIGHT_COMES_LATER = (3, 7, 11, 13, 15)


@compiled
def _edge(picture: Samples, left: int, top: int, side: int, reach: int) -> Integers:
    """Of the block at (left, top). Past `reach` samples of the top, the last one repeats."""
    edge = np.empty(2 * side + 5, np.int64)
    for n in range(side):
        edge[side - 1 - n] = picture[top + n, max(left - 1, 0)]
    for n in range(-1, side + 4):
        edge[side + 1 + n] = picture[max(top - 1, 0), max(left + min(n, reach - 1), 0)]
    return edge


@compiled
def best_square(
    sources: Samples, pictures: Samples, left: int, top: int, costs: Integers, samples: Samples
) -> tuple[int, int]:
    """The mode and cost for the planes [plane, y, x] of 16x16 luma or of chroma.

    `costs` are those of the modes; `samples` gets the prediction.
    """
    side, neighbours = sources.shape[1], LEFT * (left > 0) + ABOVE * (top > 0)
    edges = [_edge(pictures[n], left, top, side, side) for n in range(len(sources))]
    best, lowest = 0, NEVER
    for mode in range(4):
        if NEEDS[mode] & ~neighbours == 0:
            cost = costs[mode]
            for n in range(len(sources)):
                predict_square(mode, edges[n], neighbours, samples[n])
                cost += area_satd(sources[n], samples[n], 0, 0, side, side)
            if cost < lowest:
                best, lowest = mode, cost
    for n in range(len(sources)):
        predict_square(best, edges[n], neighbours, samples[n])
    return best, lowest


@compiled
def code_4x4(
    source: Samples,
    picture: Samples,
    modes: Integers,
    corner: tuple[int, int],
    qp: int,
    weight: int,
    budget: int,
    levels: Integers,
    remainders: Integers,
) -> int:
    """Picks, codes and reconstructs the 16 blocks in turn, in `picture` and its `modes` [y, x].

    Returns the cost, or NEVER once that passes `budget`. `remainders` gets each block's
    rem_intra4x4_pred_mode in coding order, and -1 where the mode is the predicted one.
    """
    samples, total = np.empty((16, 16), np.uint8), 0
    for number in range(16):
        x, y = 4 * _CODING_ORDER[number, 0], 4 * _CODING_ORDER[number, 1]
        left, top = corner[0] + x, corner[1] + y
        ends = number in _ABOVE_RIGHT_COMES_LATER or left + 4 == picture.shape[1]
        edge = _edge(picture, left, top, 4, 4 if ends else 8)
        neighbours, column, row = LEFT * (left > 0) + ABOVE * (top > 0), left // 4, top // 4
        likely = min(modes[row, column - 1], modes[row - 1, column]) if left and top else 2

        best, lowest = 0, NEVER
        for mode in range(9):
            if NEEDS_4X4[mode] & ~neighbours == 0:
                predict_4x4(mode, edge, neighbours, samples, x, y)
                cost = area_satd(source, samples, x, y, 4, 4) + weight * (
                    1 if mode == likely else 4
                )
                if cost < lowest:
                    best, lowest = mode, cost
        modes[row, column], total = best, total + lowest
        remainders[number] = -1 if best == likely else best - (best > likely)

        predict_4x4(best, edge, neighbours, samples, x, y)
        own = levels[y + x // 4]
        quantise(forward(source, samples, x, y), qp, True, own)
        if not add_residual(scale(own, qp), samples, x, y) or total >= budget:
            return NEVER
        for n in range(16):
            picture[top + n // 4, left + n % 4] = samples[y + n // 4, x + n % 4]
    return total
