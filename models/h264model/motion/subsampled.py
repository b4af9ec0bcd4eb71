"""The coarse search of Lee, Park and Park, 2009: some of the samples, at some of the positions."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from h264model.blocks import BLOCKS, MB_SIZE, Integers, Samples, tiles
from h264model.motion.cost import vector_bits
from h264model.motion.integer import Searched, SearchRange, predictors

LARGE_BLOCKS = BLOCKS[:9]  # down to 8x8
# [partition, quadrant]: the block that holds it. A partition is mb_type of a P slice.
QUADRANT_BLOCKS = np.array([[0, 0, 0, 0], [1, 1, 2, 2], [3, 4, 3, 4], [5, 6, 7, 8]])
_MEMBERS = (np.arange(9)[:, None, None] == QUADRANT_BLOCKS).sum(axis=1)  # [block, quadrant]
_NEARBY = np.array([(x, y) for y in (-1, 0, 1) for x in (-1, 0, 1)])


class Method(NamedTuple):
    """The pairs are (x, y)."""

    step: tuple[int, int]  # between positions
    subsampling: tuple[int, int]
    bounds: SearchRange
    then_neighbours: bool = False  # the winner's eight, and itself, on all samples


METHODS = {
    "1": Method((1, 1), (1, 2), SearchRange(-16, 15, -8, 7)),
    "2": Method((1, 1), (2, 2), SearchRange(-16, 15, -8, 7)),
    "3": Method((1, 2), (2, 2), SearchRange(-16, 15, -16, 14)),
    "4": Method((1, 2), (1, 2), SearchRange(-16, 15, -16, 14)),
    # The hierarchical search that the paper improves on; its third step is the fractional one.
    "three-step": Method((2, 2), (2, 2), SearchRange(-16, 14, -16, 14), then_neighbours=True),
    "full": Method((1, 1), (1, 1), SearchRange(-16, 15, -16, 15)),  # that it counts its saving on
}


def scale(method: Method) -> int:
    """The samples for which each one of a found SAD stands."""
    return 1 if method.then_neighbours else method.subsampling[0] * method.subsampling[1]


def coarse_search(current: Samples, reference: Samples, method: Method, weight: int) -> Searched:
    """For `LARGE_BLOCKS`: minimises the SAD, scaled to all samples, + `weight` x vector bits.

    Of equals the topmost wins, then the leftmost.
    """
    if current.shape != reference.shape:
        raise ValueError(f"pictures of {current.shape} and {reference.shape} differ in size")
    (left, right, top, bottom), (across, down) = method.bounds, method.subsampling
    xs, ys = np.arange(left, right + 1, method.step[0]), np.arange(top, bottom + 1, method.step[1])
    positions = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    reach = method.bounds.reach + 1
    macroblocks, windows = tiles(current), tiles(reference, reach, reach)

    rows: list[Searched] = []
    for samples, window in zip(macroblocks, windows, strict=True):
        above = rows[-1].vector[:, 0] if rows else np.zeros((len(samples), 2), np.int64)
        predictor = predictors(above)[:, None]
        sads = _MEMBERS @ _quadrant_sads(samples, window, xs + reach, ys + reach, across, down)
        found = _cheapest(sads, positions[None, None], predictor, across * down, weight)
        if method.then_neighbours:
            nearby = found.vector[:, :, None] + _NEARBY
            found = _cheapest(_sads(samples, window, nearby + reach), nearby, predictor, 1, weight)
        rows.append(found)
    return Searched._make(np.stack(each) for each in zip(*rows, strict=True))


def _quadrant_sads(
    samples: Samples, windows: Samples, xs: Integers, ys: Integers, across: int, down: int
) -> Integers:
    """[column, quadrant, position], with a macroblock's corner at each (x, y) of its window."""
    count = len(samples)
    # With the macroblocks last, each sum below runs over long contiguous rows.
    windows_last = np.moveaxis(windows, 0, -1).astype(np.int16, order="C")
    sums = np.zeros((4, len(ys), len(xs) * count), np.int16)
    for x in range(0, MB_SIZE, across):
        columns = windows_last.take(xs + x, axis=1).reshape(len(windows_last), -1)
        wanted = np.tile(samples[:, :, x].T.astype(np.int16), len(xs))
        for y in range(0, MB_SIZE, down):
            difference = columns[ys + y]
            difference -= wanted[y]
            sums[y // 8 * 2 + x // 8] += np.abs(difference, out=difference)
    return np.moveaxis(sums.reshape(4, -1, count), -1, 0).astype(np.int64)


def _sads(samples: Samples, windows: Samples, corners: Integers) -> Integers:
    """On all samples, for corners [column, block, candidate, 2] in the windows."""
    candidates = sliding_window_view(windows, (MB_SIZE, MB_SIZE), (1, 2))
    picked = candidates[np.arange(len(samples))[:, None, None], corners[..., 1], corners[..., 0]]
    errors = abs(picked.astype(np.int16) - samples[:, None, None])
    each = [errors[:, n, :, *block.area].sum(axis=(2, 3)) for n, block in enumerate(LARGE_BLOCKS)]
    return np.stack(each, axis=1)


def _cheapest(
    sads: Integers, vectors: Integers, predictor: Integers, factor: int, weight: int
) -> Searched:
    """Of candidates [column, block, candidate]."""
    costs = factor * sads + weight * vector_bits(4 * (vectors - predictor[:, None])).sum(axis=-1)
    best = *np.indices(costs.shape[:2]), costs.argmin(axis=-1)
    vector = np.broadcast_to(vectors, (*costs.shape, 2))[best]
    tied = (costs == costs[best][..., None]).sum(axis=-1) > 1
    return Searched(sads[best], vector, np.broadcast_to(predictor, vector.shape), tied)
