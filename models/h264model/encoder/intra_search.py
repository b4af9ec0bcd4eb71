"""Picks the intra modes of a macroblock, by SATD and lambda times their bits."""

import numpy as np

from h264model.bitstream.macroblock import (
    ABOVE,
    ABOVE_LEFT,
    ABOVE_RIGHT,
    CELLS,
    LEFT,
    PREDICTED_MODE,
)
from h264model.blocks import Integers, Samples
from h264model.compiled import allocating, compiled
from h264model.encoder.cost import area_satd
from h264model.encoder.residual import add_block, scaled
from h264model.stages.intra import (
    BLOCK_NEEDS,
    SQUARE_NEEDS,
    gather_edge,
    predict_block,
    predict_square,
)
from h264model.stages.intra_macroblock import block_neighbours, likely_mode
from h264model.stages.reconstruction import Scaling
from h264model.stages.transform import forward, quantise

NEVER = 1 << 40  # the cost of what cannot be had


@compiled
def _available(left: int, top: int, is_last_column: bool) -> int:
    """The neighbours of the macroblock at (left, top), in a picture of one slice."""
    if not top:
        return LEFT * (left > 0)
    return ABOVE + (LEFT + ABOVE_LEFT) * (left > 0) + ABOVE_RIGHT * (not is_last_column)


@allocating
def best_square(
    sources: Samples, pictures: Samples, left: int, top: int, costs: Integers, samples: Samples
) -> tuple[int, int]:
    """The mode and cost for the planes [plane, y, x] of 16x16 luma or of chroma.

    `costs` are those of the modes; `samples` gets the prediction.
    """
    side, neighbours = sources.shape[1], _available(left, top, True)
    edges = np.empty((len(sources), 2 * side + 1), np.int64)
    for n in range(len(sources)):
        gather_edge(pictures[n], left, top, side, side, edges[n])
    best, lowest = 0, NEVER
    for mode in range(4):
        if SQUARE_NEEDS[mode] & ~neighbours == 0:
            cost = costs[mode]
            for n in range(len(sources)):
                predict_square(mode, edges[n], neighbours, samples[n])
                cost += area_satd(sources[n], samples[n], 0, 0, side, side)
            if cost < lowest:
                best, lowest = mode, cost
    for n in range(len(sources)):
        predict_square(best, edges[n], neighbours, samples[n])
    return best, lowest


@allocating
def code_4x4(
    source: Samples,
    picture: Samples,
    modes: Integers,
    corner: tuple[int, int],
    flat: Scaling,
    qp: int,
    weight: int,
    budget: int,
    levels: Integers,
    remainders: Integers,
) -> int:
    """Picks, codes and reconstructs the 16 blocks in turn, in `picture` and its `modes` [y, x].

    Returns the cost, or NEVER once that passes `budget`. `remainders` gets each block's
    rem_intra4x4_pred_mode in coding order, or PREDICTED_MODE.
    """
    samples, edge, total = np.empty((16, 16), np.uint8), np.empty(13, np.int64), 0
    available = _available(corner[0], corner[1], corner[0] + 16 == picture.shape[1])
    for number in range(16):
        x, y = 4 * CELLS[number, 0], 4 * CELLS[number, 1]
        left, top = corner[0] + x, corner[1] + y
        neighbours, column, row = (
            block_neighbours(available, x // 4, y // 4, 1),
            left // 4,
            top // 4,
        )
        gather_edge(picture, left, top, 4, 8 if neighbours & ABOVE_RIGHT else 4, edge)
        likely = likely_mode(modes[row, column - 1], modes[row - 1, column], neighbours)

        best, lowest = 0, NEVER
        for mode in range(9):
            if BLOCK_NEEDS[mode] & ~neighbours == 0:
                predict_block(mode, edge, neighbours, samples, x, y)
                cost = area_satd(source, samples, x, y, 4, 4) + weight * (
                    1 if mode == likely else 4
                )
                if cost < lowest:
                    best, lowest = mode, cost
        modes[row, column], total = best, total + lowest
        remainders[number] = PREDICTED_MODE if best == likely else best - (best > likely)

        predict_block(best, edge, neighbours, samples, x, y)
        own = levels[y + x // 4]
        quantise(forward(source, samples, x, y), qp, True, own)
        if not add_block(scaled(own, flat, qp), samples, x, y) or total >= budget:
            return NEVER
        for n in range(16):
            picture[top + n // 4, left + n % 4] = samples[y + n // 4, x + n % 4]
    return total
