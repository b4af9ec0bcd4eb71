"""Ways to give each block a table of its own, out of `ALL_POSITIONS`, for its fractional stage."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from h264model.blocks import Integers, Samples
from h264model.motion.fractional import ALL_POSITIONS, Refined, block_errors, refine
from h264model.motion.integer import Searched
from h264model.stages.interpolation import Reference

Positions = Sequence[tuple[int, int]]
Pick = Callable[[Integers], Integers]  # as `refine` takes it
Steering = Callable[[Samples, Reference, Searched], Pick]

_OFFSETS = np.array(ALL_POSITIONS)
_INDEX = np.zeros((7, 7), np.int64)
_INDEX[*_OFFSETS.T] = range(len(_OFFSETS))
_CENTRE_AND_HALVES = 9
_WHOLE_NEIGHBOURS = [(-4, 0), (4, 0), (0, -4), (0, 4)]

# For a block that leans right and down; the others get their mirror images. The sets are those
# of scripts/choose_positions.py.
BY_PREDICTOR = (
    (0, 0), (0, -1), (-1, 0), (1, 0), (0, 1), (1, -1), (2, 0), (-1, 1), (1, 1), (0, 2), (-1, -2),
    (1, -2), (-2, -1), (2, -1), (-2, 1), (2, 1), (-1, 2), (1, 2), (2, -2), (-2, 2), (2, 2),
)  # fmt: skip
BY_NEIGHBOURS = (
    (0, 0), (0, -1), (-1, 0), (1, 0), (0, 1), (1, -1), (2, 0), (-1, 1), (1, 1), (0, 2), (2, -1),
    (2, 1), (-1, 2), (1, 2), (2, -2), (3, -1), (3, 1), (-2, 2), (2, 2), (-1, 3), (1, 3),
)  # fmt: skip
STEERED = (
    (0, 0), (0, -1), (-1, 0), (1, 0), (0, 1), (-1, -1), (1, -1), (2, 0), (-1, 1), (1, 1), (0, 2),
    (1, -2), (2, -1), (-2, 1), (2, 1), (1, 2), (3, 1), (2, 2), (1, 3), (3, 2), (2, 3),
)  # fmt: skip


def refine_steered(
    current: Samples, reference: Reference, found: Searched, weight: int, steering: Steering
) -> Refined:
    pick = steering(current, reference, found)
    return refine(current, reference, found.vector, found.predictor, weight, ALL_POSITIONS, pick)


def two_step(*_: object) -> Pick:
    """Two passes: the halves, then the quarters round their winner."""

    def pick(costs: Integers) -> Integers:
        half = _OFFSETS[costs[..., :_CENTRE_AND_HALVES].argmin(axis=-1)]
        return np.sort(_indices(half[..., None, :] + _OFFSETS[:_CENTRE_AND_HALVES] // 2))

    return pick


def by_predictor(_current: Samples, _reference: Reference, found: Searched) -> Pick:
    return lambda _: mirrored(BY_PREDICTOR, leaning_towards(found.predictor, found.vector))


def by_neighbours(current: Samples, reference: Reference, found: Searched) -> Pick:
    return lambda _: mirrored(BY_NEIGHBOURS, neighbour_leaning(current, reference, found))


def by_latest_16x16(positions: Positions) -> Steering:
    """As the cores do with `Steered`."""

    def pick(vectors: Integers, costs: Integers) -> Integers:
        return mirrored(positions, latest_16x16_leaning(positions, vectors, costs))

    return lambda _current, _reference, found: partial(pick, found.vector)


def latest_16x16_leaning(positions: Positions, vectors: Integers, costs: Integers) -> Integers:
    """Towards the quarter vector of the 16x16 block that was refined last; at first zero."""
    guides, latest = np.empty_like(vectors), np.zeros(2, np.int64)
    for place in np.ndindex(vectors.shape[:2]):
        whole, before = 4 * vectors[place][0], latest
        table = mirrored(positions, leaning_towards(before, whole))
        guides[place] = latest = whole + _OFFSETS[table[costs[place][0, table].argmin()]]
        guides[place][0] = before
    return leaning_towards(guides, 4 * vectors)


def leaning_towards(guides: Integers, vectors: Integers) -> Integers:
    """1 or -1 on each axis."""
    return np.where(guides >= vectors, 1, -1)


def neighbour_leaning(current: Samples, reference: Reference, found: Searched) -> Integers:
    """Towards the whole neighbour with the lower SAD."""
    sads = block_errors(
        current,
        reference,
        found.vector,
        np.array(_WHOLE_NEIGHBOURS),
        lambda each: abs(each).sum(axis=(-2, -1)),
    )
    return np.where(sads[..., 1::2] <= sads[..., ::2], 1, -1)


def mirrored(positions: Positions, leaning: Integers) -> Integers:
    """As indices of `ALL_POSITIONS`."""
    return _indices(np.array(positions) * leaning[..., None, :])


def _indices(offsets: Integers) -> Integers:
    indices: Integers = _INDEX[offsets[..., 0], offsets[..., 1]]
    return indices
