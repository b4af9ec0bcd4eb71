"""Full search of a picture at whole samples, by SAD and the cost of the vector."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from h264model.blocks import BLOCKS, MB_SIZE, Integers, Samples, tiles
from h264model.motion.cost import vector_bits
from h264model.sad import block_sads


class SearchRange(NamedTuple):
    """The vectors' bounds in samples, both ends included."""

    left: int
    right: int
    top: int
    bottom: int

    @classmethod
    def centred(cls, across: int, down: int) -> Self:
        """So many positions; an even number has one more below zero than above."""
        return cls(-(across // 2), (across - 1) // 2, -(down // 2), (down - 1) // 2)

    @property
    def reach(self) -> int:
        return max(map(abs, self))


class Searched(NamedTuple):
    """The best candidate of each block, as [row, column, block]. Vectors end in (x, y)."""

    sad: Integers
    vector: Integers
    predictor: Integers  # in samples too
    tied: NDArray[np.bool_]  # another candidate costs the same


def predictors(above: Integers) -> Integers:
    """For a row of macroblocks, from the 16x16 vectors [column, 2] of the row above it.

    The median of the three upper neighbours; at a side, the one above stands in.
    """
    padded = np.pad(above, [(1, 1), (0, 0)], mode="edge")
    median: Integers = np.sort([padded[:-2], padded[1:-1], padded[2:]], axis=0)[1]
    return median


def search(current: Samples, reference: Samples, bounds: SearchRange, weight: int) -> Searched:
    """Minimises SAD + `weight` x vector bits. Of equals the topmost wins, then the leftmost."""
    if current.shape != reference.shape:
        raise ValueError(f"pictures of {current.shape} and {reference.shape} differ in size")
    macroblocks, reach = tiles(current), bounds.reach
    windows = tiles(reference, reach, reach)[
        ...,
        reach + bounds.top : reach + bounds.bottom + MB_SIZE,
        reach + bounds.left : reach + bounds.right + MB_SIZE,
    ]
    xs, ys = np.arange(bounds.left, bounds.right + 1), np.arange(bounds.top, bounds.bottom + 1)
    rows, columns = macroblocks.shape[:2]
    shape, each = (rows, columns, len(BLOCKS)), np.arange(len(BLOCKS))
    vectors = np.zeros((2, *shape, 2), np.int64)
    found = Searched(np.zeros(shape, np.int64), vectors[0], vectors[1], np.zeros(shape, np.bool_))

    for row in range(rows):
        if row:
            found.predictor[row] = predictors(found.vector[row - 1, :, 0])[:, None]
        for column in range(columns):
            at = row, column
            x, y = found.predictor[at][0]
            bits = vector_bits(4 * (ys - y))[:, None] + vector_bits(4 * (xs - x))
            sads = block_sads(macroblocks[at], windows[at])
            costs = sads + (weight * bits).astype(np.int32).ravel()
            best = costs.argmin(axis=1)
            found.sad[at] = sads[each, best]
            found.vector[at] = np.column_stack([xs[best % len(xs)], ys[best // len(xs)]])
            lowest, costs[each, best] = costs[each, best], np.iinfo(costs.dtype).max
            found.tied[at] = costs.min(axis=1) == lowest
    return found
