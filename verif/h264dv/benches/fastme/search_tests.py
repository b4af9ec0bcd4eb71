"""The tests that only `fastme` has."""

from itertools import product

import numpy as np

from h264dv.benches.fastme.base import FastTest
from h264dv.benches.shared.estimators.frame import FILTER_MARGIN
from h264dv.benches.shared.estimators.registers import Register
from h264dv.kit import Stalls
from h264model.blocks import MB_SIZE
from h264model.motion import Direction

# The most for a macroblock of a P picture, with the default range; a B picture may take twice that.
ALLOWED_CLOCKS = 322
# At the worst parity of the fields, which decides how many rows of chroma are fetched.
LATENCY_CLOCKS = {"P": 1355, "B": 2162}
_JITTER_CLOCKS = 50  # results wait for the memory, so the first and the last may be early or late


class Smoke(FastTest):
    async def stimulus(self) -> None:
        xs, ys = self.cases.anywhere()
        await self.run(self.cases.drawn("smoke", (27, 16), n, xs, ys) for n in (1, 2))


class Motion(FastTest):
    """Blocks of every partition and direction, anywhere in the range and just past it."""

    async def stimulus(self) -> None:
        xs, ys = self.cases.anywhere()
        ends = [np.r_[each[:4], each[-4:], -2:3] for each in (xs, ys)]
        for lists in (1, 2) * self.effort:
            self.shuffle_stalls()
            await self.run(
                self.cases.drawn(name, (14 * MB_SIZE, 9 * MB_SIZE), lists, *vectors)
                for name, vectors in (("anywhere", (xs, ys)), ("the range's ends", ends))
            )


class ChromaPhases(FastTest):
    """All 64 from each list, several times over."""

    async def stimulus(self) -> None:
        shape = 8, 16
        vectors = np.zeros((2, *shape, 9, 2), int)
        vectors[..., 5:, :] = np.resize(np.indices((8, 8)).T - 4, (*shape, 4, 2))
        for direction in (Direction.LIST_0, Direction.LIST_1):
            ways = np.full(shape, 3), vectors, np.full((*shape, 9), direction)
            await self.run([self.cases.planted("chroma phases", (256, 128), *ways)])


class Boundaries(FastTest):
    """The last hit and the first miss on each side, and both out of each side of the picture."""

    async def stimulus(self) -> None:
        left, right, top, bottom = self.bounds
        inner = np.add([(left, right + 1), (top, bottom + 1)], (FILTER_MARGIN, -FILTER_MARGIN))
        xs, ys = (4 * np.array([low - 1, low, high, high + 1]) for low, high in inner)
        for lists in (1, 2):
            await self.run([self.cases.drawn("boundaries", (224, 144), lists, xs, ys)])
        for x in (*xs, 0):
            await self.run(self.cases.drawn("outside", (32, 32), 1, [x], [y]) for y in (*ys, 0))


class Throughput(FastTest):
    """Still blocks go at the pace of the coarse stage; the worst ones stay within the budget."""

    async def stimulus(self) -> None:
        rows, columns = shape = 5, 22
        # Each 8x8 block misses, in three words a row, and has the most chroma to fetch.
        outwards = np.zeros((9, 2), int)
        outwards[5:] = [(x, 4 * y + 1) for y in self.bounds[2:] for x in (-23, 41)]
        for (lists, kind), (name, partition, vectors, allowed) in product(
            enumerate("PB", start=1),
            [
                ("best", 0, 0 * outwards, self.macroblock_clocks()),
                ("worst", 3, outwards, ALLOWED_CLOCKS),
            ],
        ):
            frame = self.cases.planted(
                f"the {name} {kind} picture",
                (MB_SIZE * columns, MB_SIZE * rows),
                np.full(shape, partition),
                np.broadcast_to(vectors, (lists, *shape, 9, 2)),
                np.full((*shape, 9), Direction.BOTH if partition else Direction.LIST_0),
            )
            inner = (await self.periods(frame))[columns:-columns]
            self.figures[f"{kind}_clocks_at_{name}"] = period = round(float(np.mean(inner)), 1)
            if sum(inner) > lists * (allowed * len(inner) + _JITTER_CLOCKS):
                self.fail("too slow", f"{frame.name} took {period} clocks, not {lists * allowed}")


class Latency(FastTest):
    """A picture of one still macroblock, where no stage can hide behind another."""

    tidy = True

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        self.memory("frames").set_latency(20)
        counted = 0
        for lists, (kind, allowed) in enumerate(LATENCY_CLOCKS.items(), start=1):
            frame = self.cases.planted(
                f"a {kind} picture of one macroblock",
                (MB_SIZE, MB_SIZE),
                np.zeros((1, 1), int),
                np.zeros((lists, 1, 1, 9, 2), int),
                np.full((1, 1, 9), Direction.LIST_0),
            )
            await self.run([frame])
            await self.drain()
            clocks = await self.registers("control").read(Register.CYCLES) - counted
            counted += clocks
            self.figures[f"{kind}_latency"] = clocks
            if clocks > allowed:
                self.fail("too slow", f"{frame.name} took {clocks} clocks, not {allowed}")


class SlowResults(FastTest):
    """The prediction runs ahead of the results, until their queue is full."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(1, 400), "result")
        xs, ys = self.cases.anywhere()
        await self.run([self.cases.drawn("slow results", (160, 16), 2, xs, ys)])
        await self.wait_for_beats("result", 40)
        self.set_stalls(Stalls.NONE)


class Backlog(FastTest):
    """While no prediction leaves, the smallest blocks of both lists fill every queue."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(1, 500), "prediction")
        shape = 1, 12
        vectors = self.rng.integers(-12, 13, (2, *shape, 9, 2))
        ways = np.full(shape, 3), vectors, self.rng.integers(2, size=(*shape, 9))
        await self.run([self.cases.planted("backlog", (192, 16), *ways)])
        await self.wait(24 * self.macroblock_clocks())
        self.set_stalls(Stalls.NONE)
