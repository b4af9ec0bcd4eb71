"""Ways to pick, for each block, some of `ALL_POSITIONS` for its fractional stage."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from h264model.blocks import Integers, Samples
from h264model.motion.fractional import ALL_POSITIONS, block_errors
from h264model.motion.integer import Searched
from h264model.motion.interpolation import Reference

Allowed = Callable[[Integers], NDArray[np.bool_]]  # as `refine` takes it
Steering = Callable[[Samples, Reference, Searched], Allowed]

_OFFSETS = np.array(ALL_POSITIONS)
_CENTRE_AND_HALVES = 9
_WHOLE_NEIGHBOURS = [(-4, 0), (4, 0), (0, -4), (0, 4)]

# For a block that leans right and down; the others get their mirror images. The sets are those
# of scripts/choose_positions.py.
BY_PREDICTOR = (
    (0, 0), (0, -1), (-1, 0), (1, 0), (0, 1), (-1, -1), (1, -1), (-2, 0), (2, 0), (-1, 1), (1, 1),
    (0, -3), (-3, 0), (3, 0), (-1, 2), (1, 2), (0, 3), (-3, -1), (3, -1), (-3, 1), (3, 1),
)  # fmt: skip
BY_NEIGHBOURS = (
    (0, 0), (0, -1), (-1, 0), (1, 0), (0, 1), (1, -1), (2, 0), (-1, 1), (1, 1), (0, 2), (3, 0),
    (2, 1), (-1, 2), (1, 2), (0, 3), (1, -3), (3, -1), (-3, 1), (3, 1), (1, 3), (3, 2),
)  # fmt: skip


def two_step(*_: object) -> Allowed:
    """Two passes: the halves, then the quarters round their winner."""

    def allowed(costs: Integers) -> NDArray[np.bool_]:
        half = _OFFSETS[costs[..., :_CENTRE_AND_HALVES].argmin(axis=-1)]
        return np.asarray((abs(_OFFSETS - half[..., None, :]) <= 1).all(axis=-1))

    return allowed


def by_predictor(current: Samples, reference: Reference, found: Searched) -> Allowed:
    return _mirrored(BY_PREDICTOR, predictor_leaning(current, reference, found))


def by_neighbours(current: Samples, reference: Reference, found: Searched) -> Allowed:
    return _mirrored(BY_NEIGHBOURS, neighbour_leaning(current, reference, found))


def predictor_leaning(_current: Samples, _reference: Reference, found: Searched) -> Integers:
    """1 or -1 on each axis: towards the predictor."""
    return np.where(found.predictor >= found.vector, 1, -1)


def neighbour_leaning(current: Samples, reference: Reference, found: Searched) -> Integers:
    """1 or -1 on each axis: towards the whole neighbour with the lower SAD."""
    sads = block_errors(
        current,
        reference,
        found.vector,
        np.array(_WHOLE_NEIGHBOURS),
        lambda each: abs(each).sum(axis=(-2, -1)),
    )
    return np.where(sads[..., 1::2] <= sads[..., ::2], 1, -1)


def _mirrored(positions: Sequence[tuple[int, int]], leaning: Integers) -> Allowed:
    grid = np.zeros((7, 7), np.bool_)
    grid[*(np.array(positions).T + 3)] = True
    x, y = np.moveaxis(_OFFSETS * leaning[..., None, :] + 3, -1, 0)
    return lambda _costs: grid[x, y]
