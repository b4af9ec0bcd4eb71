"""Finds the 21 fractional positions that lose least against all 49, for each way of steering.

Usage: choose_positions.py CLIP...

The middle of three frames from the middle of each clip is coded with all 49. The loss of a set is
what its best position costs more, summed over the chosen blocks, with each clip and QP of equal
weight. A few clips move in only a few ways, so their mirror images count too.
"""

import sys
from collections import defaultdict
from itertools import product

import numpy as np
from numpy.typing import NDArray

from h264model import motion
from h264model.blocks import Integers
from h264model.encoder import Encoder, Task
from h264model.encoder.estimators import ME_RANGE, from_blocks
from h264model.encoder.levels import MOST_VECTORS
from h264model.encoder.picture_coder import Proposer
from h264model.motion import steering
from h264model.motion.fractional import ALL_POSITIONS
from h264model.picture import Picture
from h264model.video import open_clip

FRAMES, WIDTH, HEIGHT, LATEST_FRAME = 3, 384, 256, 120
QPS = 24, 32
OFFSETS = np.array(ALL_POSITIONS)
TRANSPOSED = [ALL_POSITIONS.index((y, x)) for x, y in ALL_POSITIONS]


def middle_of(path: str) -> list[Picture]:
    clip = open_clip(path)
    first = max(min(clip.frames, LATEST_FRAME) - FRAMES, 0) // 2
    x, y = max(clip.width - WIDTH, 0) // 4, max(clip.height - HEIGHT, 0) // 4
    size = min(clip.width, WIDTH), min(clip.height, HEIGHT)
    pictures = list(open_clip(path, frames=first + FRAMES).pictures())[first:]
    return [Picture(luma[2 * y :, 2 * x :], rest[y:, x:]).cropped(*size) for luma, rest in pictures]


def estimate(task: Task, tables: dict[str, list[Integers]]) -> Proposer:
    """Adds the costs [chosen block, position], mirrored as each way of steering would have it."""
    luma, (reference,) = task.picture.luma, task.references
    found, seen = motion.search(luma, reference.picture.luma, ME_RANGE, task.weight), []

    def note(costs: Integers) -> Integers:
        seen.append(costs)
        return np.broadcast_to(np.arange(len(OFFSETS)), costs.shape)

    refined = steering.refine_steered(luma, reference.luma, found, task.weight, lambda *_: note)
    (costs,) = seen
    modes = motion.decide(costs.min(axis=-1), task.weight, MOST_VECTORS).mode
    chosen = motion.chosen_blocks(modes)
    leanings = {
        "TUNED": [np.broadcast_to(each, found.vector.shape) for each in product((1, -1), repeat=2)],
        "STEERED": [steering.latest_16x16_leaning(ALL_POSITIONS, found.vector, costs)],
        "BY_PREDICTOR": [steering.leaning_towards(found.predictor, found.vector)],
        "BY_NEIGHBOURS": [steering.neighbour_leaning(luma, reference.luma, found)],
    }
    for name, each in ((kind, one) for kind, some in leanings.items() for one in some):
        own = np.take_along_axis(costs[chosen], steering.mirrored(ALL_POSITIONS, each[chosen]), 1)
        tables[name] += [own, own[:, TRANSPOSED]]
    return from_blocks(modes, refined.vector)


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
    for pictures, qp in product(map(middle_of, paths), QPS):
        height, width = pictures[0].luma.shape
        own: dict[str, list[Integers]] = defaultdict(list)
        encoder = Encoder(width, height, qp)
        for task in encoder.tasks(pictures):
            encoder.code(task, estimate(task, own) if task.references else None)
        for name, costs in ((name, np.concatenate(each)) for name, each in own.items()):
            tables[name].append(costs / costs.min(axis=1).sum() / len(paths) / len(QPS))
    paper = [ALL_POSITIONS.index(each) for each in motion.FIHQ]
    print(f"FIHQ costs {np.concatenate(tables['TUNED'])[:, paper].min(axis=1).sum() - 1:.2%} more")
    for name, parts in tables.items():
        chosen = best_set(table := np.concatenate(parts))
        loss = table[:, chosen].min(axis=1).sum() - 1
        print(f"{name} = {tuple(ALL_POSITIONS[n] for n in chosen)}  # {loss:.2%} more")


if __name__ == "__main__":
    main(sys.argv[1:])
