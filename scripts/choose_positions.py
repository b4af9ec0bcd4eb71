"""Finds the 21 fractional positions that lose least against all 49, for each way of steering.

Usage: choose_positions.py CLIP...

The clips are coded with all 49. The loss of a set is what its best position costs more, summed
over the chosen blocks, with each clip and QP of equal weight.
"""

import sys
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from h264model import motion
from h264model.blocks import Integers
from h264model.encoder import ESTIMATORS, Encoder, Task
from h264model.encoder.estimators import ME_RANGE
from h264model.encoder.levels import MOST_VECTORS
from h264model.motion import steering
from h264model.motion.fractional import ALL_POSITIONS
from h264model.video import open_clip

FRAMES = 5
QPS = 24, 28, 32, 36
OFFSETS = np.array(ALL_POSITIONS)
INDEX = np.zeros((7, 7), np.int64)
INDEX[*(OFFSETS.T + 3)] = range(len(OFFSETS))


def costs_of(task: Task) -> dict[str, Integers]:
    """[chosen block, position], mirrored as each way of steering would have it."""
    luma, (reference,) = task.picture.luma, task.references
    found, seen = motion.search(luma, reference.picture.luma, ME_RANGE, task.weight), []

    def note(costs: Integers) -> NDArray[np.bool_]:
        seen.append(costs)
        return np.ones(costs.shape, np.bool_)

    motion.refine(
        luma, reference.luma, found.vector, found.predictor, task.weight, ALL_POSITIONS, note
    )
    chosen = motion.chosen_blocks(
        motion.decide(seen[0].min(axis=-1), task.weight, MOST_VECTORS).mode
    )
    leanings = {
        "TUNED": np.ones_like(found.vector),
        "BY_PREDICTOR": steering.predictor_leaning(luma, reference.luma, found),
        "BY_NEIGHBOURS": steering.neighbour_leaning(luma, reference.luma, found),
    }
    return {
        name: np.take_along_axis(
            seen[0][chosen], INDEX[*(OFFSETS * leaning[chosen][:, None] + 3).T].T, 1
        )
        for name, leaning in leanings.items()
    }


def best_set(costs: NDArray[np.float64]) -> list[int]:
    """Greedy from the centre on, then each position is swapped for as long as that helps."""

    def completed(others: list[int]) -> int:
        return int(
            np.minimum(costs[:, others].min(axis=1, keepdims=True), costs).sum(axis=0).argmin()
        )

    chosen, before = [0], list[int]()
    while len(chosen) < len(motion.FIHQ):
        chosen.append(completed(chosen))
    while sorted(chosen) != before:
        before = sorted(chosen)
        for place in range(1, len(chosen)):
            chosen[place] = completed(chosen[:place] + chosen[place + 1 :])
    return sorted(chosen, key=lambda n: (int(abs(OFFSETS[n]).sum()), *OFFSETS[n, ::-1].tolist()))


def main(paths: list[str]) -> None:
    tables = defaultdict(list)
    for clip in (open_clip(path, frames=FRAMES) for path in paths):
        for qp in QPS:
            encoder, estimator = Encoder(clip.width, clip.height, qp), ESTIMATORS["me-all"].make()
            own = []
            for task in encoder.tasks(clip.pictures()):
                own += [costs_of(task)] if task.references else []
                encoder.code(task, estimator(task) if task.references else None)
            for name in own[0]:
                costs = np.concatenate([each[name] for each in own])
                tables[name].append(costs / costs.min(axis=1).sum() / len(paths) / len(QPS))
    paper = [ALL_POSITIONS.index(each) for each in motion.FIHQ]
    print(f"FIHQ costs {np.concatenate(tables['TUNED'])[:, paper].min(axis=1).sum() - 1:.2%} more")
    for name, parts in tables.items():
        chosen = best_set(table := np.concatenate(parts))
        loss = table[:, chosen].min(axis=1).sum() - 1
        print(f"{name} = {tuple(ALL_POSITIONS[n] for n in chosen)}  # {loss:.2%} more")


if __name__ == "__main__":
    main(sys.argv[1:])
