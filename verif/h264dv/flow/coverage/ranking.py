"""Ranks jobs by the coverage that each adds to those before it."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Contribution(NamedTuple):
    points: NDArray[np.int32]  # the numbers of those that a job has hit
    hits: NDArray[np.int32]
    seconds: float


def ranked(jobs: Sequence[Contribution], needed: Sequence[int]) -> list[tuple[int, int]]:
    """The number of each job, with the open points that it hits. Of equals, the quicker is first.

    `needed` has the hits that close each point.
    """
    missing = np.array(needed, np.int64)

    def entry(number: int) -> tuple[int, float, int]:
        job = jobs[number]
        return -int(np.count_nonzero(missing[job.points] > 0)), job.seconds, number

    # What a job adds only falls, so an old figure need be renewed only when it comes to the top.
    waiting, order = sorted(map(entry, range(len(jobs)))), []
    while waiting:
        stale = heapq.heappop(waiting)
        if (now := entry(number := stale[2])) != stale:
            heapq.heappush(waiting, now)
            continue
        missing[jobs[number].points] -= jobs[number].hits
        order.append((number, -now[0]))
    return order
