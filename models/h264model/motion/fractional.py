"""One-pass refinement of each block's vector to a quarter sample, by SATD and vector cost."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264model.blocks import BLOCKS, MB_SIZE, Integers, Samples, tiles
from h264model.motion.cost import vector_bits
from h264model.stages.interpolation import Reference
from h264model.stages.satd import satd

_RING = [(x, y) for y in (-1, 0, 1) for x in (-1, 0, 1) if x or y]

# Flattened integer-half-quarter search (Kim and Choi, 2011), as (x, y) in quarter samples.
FIHQ = ((0, 0), *((2 * x, 2 * y) for x, y in _RING), *_RING, (0, -3), (-3, 0), (3, 0), (0, 3))
# The 21 that lose least, as scripts/choose_positions.py finds them.
TUNED = (
    (0, 0), (0, -1), (-1, 0), (1, 0), (0, 1), (-1, -1), (1, -1), (-1, 1), (1, 1), (-1, -2), (1, -2),
    (-2, -1), (2, -1), (-2, 1), (2, 1), (-1, 2), (1, 2), (-2, -2), (2, -2), (-2, 2), (2, 2),
)  # fmt: skip
# The centre, the halves, and all other quarters.
ALL_POSITIONS = (
    *FIHQ[:9],
    *((x, y) for y in range(-3, 4) for x in range(-3, 4) if (x, y) not in FIHQ[:9]),
)

# Each block's 4x4 cells in turn: the block, and the cell's corner in the macroblock.
CELL_BLOCK, CELL_X, CELL_Y = np.array(
    [
        (index, x, y)
        for index, block in enumerate(BLOCKS)
        for y in range(block.y, block.y + block.h, 4)
        for x in range(block.x, block.x + block.w, 4)
    ]
).T
_FIRST_CELLS = np.searchsorted(CELL_BLOCK, range(len(BLOCKS)))


class Refined(NamedTuple):
    """The best position of each block, as [row, column, block]."""

    satd: Integers
    vector: Integers  # ends in (x, y), in quarter samples
    vector_cost: Integers
    position: Integers  # its index in the table
    tied: NDArray[np.bool_]  # a later position costs the same


def packed(positions: Sequence[tuple[int, int]]) -> int:
    """As the cores' parameter `Positions`."""
    return sum((y % 16 * 16 + x % 16) << 8 * n for n, (x, y) in enumerate(positions))


def cell_positions(row: int, vectors: Integers) -> Integers:
    """Where the cells of a row's blocks [column, block, 2] point, as [column, cell, 2]."""
    macroblocks = np.column_stack([np.arange(len(vectors)), np.full(len(vectors), row)])
    corners = MB_SIZE * macroblocks[:, None] + np.column_stack([CELL_X, CELL_Y])
    positions: Integers = 4 * corners + vectors[:, CELL_BLOCK]
    return positions


def block_errors(
    current: Samples,
    reference: Reference,
    vectors: Integers,
    offsets: Integers,
    measure: Callable[[NDArray[Any]], Integers] = satd,
) -> Integers:
    """[row, column, block, offset], at quarter `offsets` from the whole `vectors`."""
    errors = np.empty((*vectors.shape[:3], len(offsets)), np.int64)
    for row, samples in enumerate(tiles(current)):
        cells = samples.reshape(-1, 4, 4, 4, 4)[:, CELL_Y // 4, :, CELL_X // 4].swapaxes(0, 1)
        predicted = reference.blocks(cell_positions(row, 4 * vectors[row])[:, :, None] + offsets)
        cell_errors = measure(cells[:, :, None].astype(np.int16) - predicted)
        errors[row] = np.add.reduceat(cell_errors, _FIRST_CELLS, axis=1)
    return errors


def refine(
    current: Samples,
    reference: Reference,
    vectors: Integers,
    predictors: Integers,
    weight: int,
    positions: Sequence[tuple[int, int]] = FIHQ,
    pick: Callable[[Integers], Integers] | None = None,
) -> Refined:
    """Tries `positions` around `vectors` [row, column, block, 2]; of equals the first wins.

    `vectors` and `predictors` are in whole samples. From the costs [row, column, block, position],
    `pick` may give each block a table of its own, as indices of `positions`.
    """
    offsets = np.array(positions)
    satds = block_errors(current, reference, vectors, offsets)
    x, y = np.moveaxis(4 * (vectors - predictors), -1, 0)[..., None]
    vector_costs = weight * (vector_bits(x + offsets[:, 0]) + vector_bits(y + offsets[:, 1]))
    costs = satds + vector_costs
    tables = pick(costs) if pick else np.broadcast_to(np.arange(len(offsets)), costs.shape)
    tried = np.take_along_axis(costs, tables, -1)
    place = tried.argmin(axis=-1)
    best = np.take_along_axis(tables, place[..., None], -1)

    def of_best(values: Integers) -> Integers:
        return np.take_along_axis(values, best, -1)[..., 0]

    tied = (tried == of_best(costs)[..., None]).sum(axis=-1) > 1
    vector = 4 * vectors + offsets[best[..., 0]]
    return Refined(of_best(satds), vector, of_best(vector_costs), place, tied)
