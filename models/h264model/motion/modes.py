"""Lagrangian choice of a macroblock's partitions, and the prediction that follows from it."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264model.blocks import BLOCK_SIZES, BLOCKS, MB_SIZE, Integers, Samples
from h264model.motion.fractional import CELL_BLOCK, CELL_X, CELL_Y, cell_positions
from h264model.stages.interpolation import Reference

P_8X8 = 3
MOST_VECTORS = 16


class Mode(NamedTuple):
    """As a P slice codes them (tables 7-13 and 7-17). Below 8x8 each quarter has its type."""

    mb_type: int
    sub_mb_types: tuple[int, ...] = (0, 0, 0, 0)

    @property
    def bits(self) -> int:
        coded = [self.mb_type, *(self.sub_mb_types if self.mb_type == P_8X8 else ())]
        return sum(2 * (value + 1).bit_length() - 1 for value in coded)

    @property
    def blocks(self) -> list[bool]:
        """Which of `BLOCKS` it is made of."""
        sizes = [BLOCK_SIZES[self.mb_type + sub_type] for sub_type in self.sub_mb_types]
        return [(b.w, b.h) == sizes[b.y // 8 * 2 + b.x // 8] for b in BLOCKS]


# Of equal costs the first wins.
MODES = (*map(Mode, range(P_8X8)), *(Mode(P_8X8, each) for each in product(range(4), repeat=4)))
_MEMBERS = np.array([mode.blocks for mode in MODES])
_BITS = np.array([mode.bits for mode in MODES])


class Decision(NamedTuple):
    """For each macroblock."""

    mode: Integers  # an index of `MODES`
    cost: Integers
    tied: NDArray[np.bool_]


def decide(block_costs: Integers, weight: int, max_vectors: int = MOST_VECTORS) -> Decision:
    """The mode of at most `max_vectors` blocks [..., block] with the least cost, its bits added."""
    allowed = np.flatnonzero(_MEMBERS.sum(axis=1) <= max_vectors)
    costs = block_costs @ _MEMBERS[allowed].T + weight * _BITS[allowed]
    lowest = costs.min(axis=-1)
    tied = (costs == lowest[..., None]).sum(axis=-1) > 1
    return Decision(allowed[costs.argmin(axis=-1)], lowest, tied)


def chosen_blocks(mode: Integers) -> NDArray[np.bool_]:
    """[..., block], for indices of `MODES`."""
    return _MEMBERS[mode]


def predict(reference: Reference, vectors: Integers, chosen: NDArray[np.bool_]) -> Samples:
    """The picture, in whole macroblocks, that the chosen of [row, column, block] make."""
    rows, columns = vectors.shape[:2]
    picture = np.zeros((rows, 4, 4, columns, 4, 4), np.uint8)
    for row in range(rows):
        column, cell = np.nonzero(chosen[row][:, CELL_BLOCK])
        cells = reference.blocks(cell_positions(row, vectors[row])[column, cell])
        picture[row, CELL_Y[cell] // 4, :, column, CELL_X[cell] // 4] = cells
    return picture.reshape(MB_SIZE * rows, MB_SIZE * columns)
