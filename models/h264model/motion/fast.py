"""The whole fast estimator: coarse search, partition, half and quarter step, and direction."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264model.blocks import Integers, Samples, tiles
from h264model.motion.cost import vector_bits
from h264model.motion.integer import Searched
from h264model.motion.subsampled import METHODS, QUADRANT_BLOCKS, Method, coarse_search, scale
from h264model.picture import Picture
from h264model.stages.compensation import ReferencePicture, cell_corners, compensate
from h264model.stages.interpolation import Reference, mean
from h264model.stages.satd import satd

# The centre, then its neighbours in raster order. Of equal costs the first wins.
STEPS = np.array([(0, 0), *((x, y) for y in (-1, 0, 1) for x in (-1, 0, 1) if x or y)])
# [partition, quadrant]: it holds its block's corner.
LEADS = np.array([[1, 0, 0, 0], [1, 0, 1, 0], [1, 1, 0, 0], [1, 1, 1, 1]], np.bool_)
# Of mb_type and sub_mb_type, by lists and partition. In a B slice, of the usual types.
_PARTITION_BITS = {1: np.array([1, 3, 3, 9]), 2: np.array([3, 7, 7, 21])}
_MORE_BITS_FOR_BOTH = 2
_TOGETHER = (QUADRANT_BLOCKS[:, :, None] == QUADRANT_BLOCKS[:, None]).astype(np.int64)


class Step(NamedTuple):
    """A step's winner."""

    step: Integers  # an index of `STEPS`
    vector: Integers  # ends in (x, y), in quarter samples
    satd: Integers
    vector_cost: Integers
    tied: NDArray[np.bool_]


class FastEstimate(NamedTuple):
    """Each quadrant has the values of the block that holds it."""

    partition: Integers  # [row, column]: 16x16, 16x8, 8x16, 8x8
    coarse: Searched  # [list, row, column, quadrant]
    half: Step  # likewise
    quarter: Step
    direction_costs: Integers  # [direction, row, column, quadrant]; one direction for one list
    both_satd: Integers  # [row, column, quadrant]; with one list, that list's

    @property
    def direction(self) -> Integers:
        direction: Integers = self.direction_costs.argmin(axis=0)
        return direction

    @property
    def cost(self) -> Integers:
        cost: Integers = (self.direction_costs.min(axis=0) * LEADS[self.partition]).sum(axis=-1)
        return cost

    def prediction(self, references: Sequence[ReferencePicture]) -> Picture:
        """In whole macroblocks."""
        vectors = np.stack([by_cell(each) for each in self.quarter.vector])
        return compensate(references, vectors, by_cell(self.direction))


def by_cell(values: Integers) -> Integers:
    """From [row, column, quadrant, ...] to the picture's 4x4 cells [y, x, ...]."""
    rows, columns, _, *rest = values.shape
    quadrants = values.reshape(rows, columns, 2, 2, *rest).swapaxes(1, 2)
    return quadrants.reshape(2 * rows, 2 * columns, *rest).repeat(2, axis=0).repeat(2, axis=1)


def fast_estimate(
    current: Samples,
    references: Sequence[ReferencePicture],
    weight: int,
    method: Method = METHODS["2"],
) -> FastEstimate:
    """One reference for a P picture, two for a B picture."""
    lists = [coarse_search(current, each.picture.luma, method, weight) for each in references]
    every = Searched._make(map(np.stack, zip(*lists, strict=True)))
    bits = vector_bits(4 * (every.vector - every.predictor)).sum(axis=-1)
    cheaper = (scale(method) * every.sad + weight * bits).min(axis=0)
    totals = (cheaper[..., QUADRANT_BLOCKS] * LEADS).sum(axis=-1)
    partition = (totals + weight * _PARTITION_BITS[len(references)]).argmin(axis=-1)
    rows, columns = np.indices(partition.shape)[..., None]
    coarse = Searched._make(each[:, rows, columns, QUADRANT_BLOCKS[partition]] for each in every)

    scorer = _Scorer(current, partition, weight)
    lumas = [each.luma for each in references]
    half = scorer.step(lumas, 4 * coarse.vector, coarse.predictor, distance=2)
    quarter = scorer.step(lumas, half.vector, coarse.predictor, distance=1)
    costs, both_satd = [*(quarter.satd + quarter.vector_cost)], quarter.satd[0]
    if len(references) == 2:
        both_satd = scorer.satds(mean(*map(scorer.predicted, lumas, quarter.vector)))
        costs.append(both_satd + quarter.vector_cost.sum(axis=0) + weight * _MORE_BITS_FOR_BOTH)
    return FastEstimate(partition, coarse, half, quarter, np.stack(costs), both_satd)


class _Scorer:
    """SATDs of the chosen blocks of a picture."""

    def __init__(self, current: Samples, partition: Integers, weight: int) -> None:
        self._together, self._weight = _TOGETHER[partition], weight
        self._rows, self._columns = rows, columns = partition.shape
        cells = tiles(current).reshape(rows, columns, 4, 4, 4, 4).transpose(0, 2, 1, 4, 3, 5)
        self._cells = cells.reshape(4 * rows, 4 * columns, 4, 4).astype(np.int16)
        self._corners = cell_corners(rows, columns)

    def predicted(self, reference: Reference, vectors: Integers) -> Samples:
        return reference.blocks(self._corners + by_cell(vectors))

    def satds(self, predicted: Samples) -> Integers:
        cells = satd(self._cells - predicted).reshape(self._rows, 2, 2, self._columns, 2, 2)
        quadrants = cells.sum(axis=(2, 5)).swapaxes(1, 2).reshape(self._rows, -1, 4, 1)
        sums: Integers = (self._together @ quadrants)[..., 0]
        return sums

    def step(
        self,
        references: Sequence[Reference],
        centres: Integers,
        predictors: Integers,
        distance: int,
    ) -> Step:
        vectors = centres + distance * STEPS[:, None, None, None, None]
        satds = np.array(
            [[*map(self.satds, map(self.predicted, references, each))] for each in vectors]
        )
        vector_costs = self._weight * vector_bits(vectors - 4 * predictors).sum(axis=-1)
        costs = satds + vector_costs
        best = costs.argmin(axis=0), *np.indices(costs.shape[1:])
        tied = (costs == costs[best]).sum(axis=0) > 1
        return Step(best[0], vectors[best], satds[best], vector_costs[best], tied)
