"""The tests that only `fastme` has."""

import numpy as np

from h264dv.benches.fastme.base import FastTest
from h264dv.benches.me.frame import FILTER_MARGIN
from h264model.blocks import MB_SIZE
from h264model.motion import Direction

# The most for a macroblock of a P picture, with the default range; a B picture may take twice that.
ALLOWED_CLOCKS = 550


class Smoke(FastTest):
    async def stimulus(self) -> None:
        xs, ys = self.cases.anywhere()
        await self.run(self.cases.planted("smoke", (27, 16), n, xs, ys) for n in (1, 2))


class Motion(FastTest):
    """Blocks of every partition and direction, anywhere in the range and just past it."""

    async def stimulus(self) -> None:
        xs, ys = self.cases.anywhere()
        ends = [np.r_[each[:4], each[-4:], -2:3] for each in (xs, ys)]
        for lists in (1, 2) * self.effort:
            self.shuffle_stalls()
            await self.run(
                self.cases.planted(name, (14 * MB_SIZE, 9 * MB_SIZE), lists, *vectors)
                for name, vectors in (("anywhere", (xs, ys)), ("the range's ends", ends))
            )


class Boundaries(FastTest):
    """The last hit and the first miss on each side, and both out of each side of the picture."""

    async def stimulus(self) -> None:
        left, right, top, bottom = self.bounds
        inner = np.add([(left, right + 1), (top, bottom + 1)], (FILTER_MARGIN, -FILTER_MARGIN))
        xs, ys = (4 * np.array([low - 1, low, high, high + 1]) for low, high in inner)
        for lists in (1, 2):
            await self.run([self.cases.planted("boundaries", (224, 144), lists, xs, ys)])
        for x in (*xs, 0):
            await self.run(self.cases.planted("outside", (32, 32), 1, [x], [y]) for y in (*ys, 0))


class Throughput(FastTest):
    """Still blocks go at the pace of the coarse stage; the worst ones stay within the budget."""

    async def stimulus(self) -> None:
        size = 12 * MB_SIZE, 4 * MB_SIZE
        # Every 8x8 block misses, in three words a row, and has the most chroma to fetch.
        xs, ys = [4 * x + 1 for x in (-6, 2, 10)], [4 * self.bounds.top + 1, 4 * self.bounds.bottom]
        for lists, kind in enumerate("PB", start=1):
            still = self.cases.planted(f"a still {kind} picture", size, lists, [0], [0], [0])
            worst = self.cases.planted("the worst case", size, lists, xs, ys, [3], [Direction.BOTH])
            for name, frame, allowed in (
                ("best", still, lists * self.macroblock_clocks()),
                ("worst", worst, lists * ALLOWED_CLOCKS),
            ):
                # The two inner rows, with both their starts.
                period = float(np.mean((await self.periods(frame))[12:36]))
                self.figures[f"{kind}_clocks_at_{name}"] = round(period, 1)
                if period > allowed + 1:
                    self.fail("too slow", f"{frame.name} took {period} clocks, not {allowed}")
