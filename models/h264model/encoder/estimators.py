"""The encoder's estimators: the anchor, the cores' models, and variants of those."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from h264model import motion
from h264model.blocks import Integers
from h264model.encoder.full_search import full_search
from h264model.encoder.levels import MOST_VECTORS
from h264model.encoder.picture_coder import Proposer
from h264model.encoder.sequence import Estimator
from h264model.encoder.task import Motion, Task
from h264model.motion import steering
from h264model.motion.fractional import ALL_POSITIONS, CELL_BLOCK, CELL_X, CELL_Y, TUNED
from h264model.stages.vectors import UNUSED, USED

ME_RANGE = motion.SearchRange.centred(73, 49)


def jm(task: Task) -> Proposer:
    lists = len(task.references)
    return lambda column, row, source, field: Motion(
        *full_search(source, task.planes, lists, column, row, task.weight, field)
    )


def from_blocks(modes: Integers, vectors: Integers) -> Proposer:
    """From indices of `MODES` [row, column], and vectors [row, column, block, 2]."""

    def propose(column: int, row: int, *_: object) -> Motion:
        mode, cells = motion.MODES[modes[row, column]], np.zeros((2, 4, 4, 3), np.int64)
        chosen = motion.chosen_blocks(modes[row, column])[CELL_BLOCK]
        cells[0, CELL_Y[chosen] // 4, CELL_X[chosen] // 4, :2] = vectors[
            row, column, CELL_BLOCK[chosen]
        ]
        cells[1, ..., 2] = UNUSED
        return Motion(mode.mb_type, np.array(mode.sub_mb_types), cells)

    return propose


def from_quadrants(partitions: Integers, directions: Integers, vectors: Integers) -> Proposer:
    """From what `fastme` gives, in the shapes of a `FastEstimate`."""

    def propose(column: int, row: int, *_: object) -> Motion:
        quadrants = np.zeros((2, 4, 3), np.int64)
        quadrants[..., 2] = UNUSED
        for number, each in enumerate(vectors[:, row, column]):
            used = directions[row, column] != 1 - number
            quadrants[number, used, :2], quadrants[number, used, 2] = each[used], USED
        cells = quadrants.reshape(2, 2, 2, 3).repeat(2, axis=1).repeat(2, axis=2)
        return Motion(int(partitions[row, column]), np.zeros(4, np.int64), cells)

    return propose


class BlockEstimator:
    """`me`, with any fractional stage. It counts where the winners of the chosen blocks lie."""

    def __init__(
        self, positions: Sequence[tuple[int, int]], steer: steering.Steering | None = None
    ) -> None:
        self._positions, self._steer = positions, steer
        self.winners = np.zeros((7, 7), np.int64)  # [y, x], from (-3, -3)

    def __call__(self, task: Task) -> Proposer:
        luma, (reference,) = task.picture.luma, task.references
        found = motion.search(luma, reference.picture.luma, ME_RANGE, task.weight)
        pick = self._steer(luma, reference.luma, found) if self._steer else None
        refined = motion.refine(
            luma, reference.luma, found.vector, found.predictor, task.weight, self._positions, pick
        )
        modes = motion.decide(refined.satd + refined.vector_cost, task.weight, MOST_VECTORS).mode
        x, y = (refined.vector - 4 * found.vector)[motion.chosen_blocks(modes)].T
        np.add.at(self.winners, (y + 3, x + 3), 1)
        return from_blocks(modes, refined.vector)


def fast(method: str, task: Task) -> Proposer:
    found = motion.fast_estimate(
        task.picture.luma, task.references, task.weight, motion.METHODS[method]
    )
    return from_quadrants(found.partition, found.direction, found.quarter.vector)


class Variant(NamedTuple):
    make: Callable[[], Estimator]
    takes_b: bool
    core: str | None = None  # that decides alike
    positions: Sequence[tuple[int, int]] | None = None  # its table, if not the default
    steered: bool = False


def _of_me(positions: Sequence[tuple[int, int]], steer: steering.Steering | None = None) -> Variant:
    return Variant(partial(BlockEstimator, positions, steer), takes_b=False)


def _of_fastme(method: str) -> Variant:
    return Variant(lambda: partial(fast, method), takes_b=True)


ESTIMATORS = {
    "jm": Variant(lambda: jm, takes_b=True),
    "me": _of_me(motion.FIHQ)._replace(core="me"),
    "me-tuned": _of_me(TUNED)._replace(core="me", positions=TUNED),
    "me-steered": _of_me(ALL_POSITIONS, steering.by_latest_16x16(steering.STEERED))._replace(
        core="me", positions=steering.STEERED, steered=True
    ),
    "me-by-predictor": _of_me(ALL_POSITIONS, steering.by_predictor),
    "me-by-costs": _of_me(ALL_POSITIONS, steering.by_neighbours),
    "me-two-step": _of_me(ALL_POSITIONS, steering.two_step),
    "me-all": _of_me(ALL_POSITIONS),
    "fastme": _of_fastme("2")._replace(core="fastme"),
    **{f"fastme-{method}": _of_fastme(method) for method in motion.METHODS if method != "2"},
}
