"""The tests that aim at the integer or at the fractional stage."""

from collections.abc import Iterator

import numpy as np

from h264dv.benches.shared.estimators.base import EstimatorTest
from h264dv.benches.shared.estimators.common_tests import Resets
from h264dv.benches.shared.estimators.coverage import of_steering
from h264dv.benches.shared.estimators.frame import Frame
from h264dv.benches.shared.estimators.frames import SearchFrame
from h264dv.benches.shared.estimators.sequences import UNIFORM_MODES
from h264dv.kit import Stalls
from h264model.blocks import BLOCKS, MB_SIZE, Integers
from h264model.motion import MODES

PAPER_FME_CLOCKS = 862
DECISION_CLOCKS = 310
_MOST_DRAWS = 2000
_RING_PLACES = 16
_QUIET_CLOCKS = 500


class WholeRange(EstimatorTest):
    """Each block size wins in each corner of the range, and noise wins everywhere else."""

    async def stimulus(self) -> None:
        await self.run(
            [self.cases.corners(), self.cases.noise(16 * MB_SIZE, 12 * MB_SIZE, weight=0)]
        )


class SearchThroughput(EstimatorTest):
    """Inside a row, a macroblock in the time of sixteen columns of candidates."""

    async def stimulus(self) -> None:
        columns = 12
        periods = await self.periods(self.cases.noise(MB_SIZE * columns, 5 * MB_SIZE))
        self.figures["clocks_per_macroblock"] = period = int(
            np.reshape(periods, (-1, columns))[:, 1:].max()
        )
        if period > (allowed := MB_SIZE * self.column_clocks()):
            self.fail("too slow", f"a macroblock took {period} clocks; {allowed} are allowed")


class ResetInEveryColumn(Resets):
    """Whichever column an engine was in, it stays quiet in a frame that does not use it."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        clocks = sum(await self.periods(self.cases.noise(2 * MB_SIZE, MB_SIZE)))
        step = self.column_clocks()
        for wait in range(int(self.rng.integers(step)), clocks, step):
            await self.cut_short(2, clocks=wait)


class SharedCells(EstimatorTest):
    """Blocks with one vector share their cells, whether its bits are all 0 or all 1."""

    async def stimulus(self) -> None:
        modes, periods = np.zeros((1, 12), int), []
        for value in (0, -1):
            vectors = np.full((*modes.shape, len(BLOCKS), 2), value)
            picture = self.cases.texture(MB_SIZE * modes.size, MB_SIZE)
            frame = self.cases.moved(f"moved by {value}", picture, modes, vectors)
            periods.append(int(np.median(await self.periods(frame))))
        if max(periods) > 1.1 * min(periods):
            self.fail("too slow", "a macroblock took {} clocks at rest, {} moved".format(*periods))


class LateVectors(EstimatorTest):
    """In a picture one macroblock wide, the whole ring is loaded before the first vector comes."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.set_up(frame := self.cases.noise(MB_SIZE, (_RING_PLACES + 1) * MB_SIZE))
        await self.start_frame(frame)
        loaded = -1
        while loaded < (loaded := self.memory("frames").bytes_read):
            await self.wait(_QUIET_CLOCKS)
        await self.play([frame])


class EveryPosition(EstimatorTest):
    async def stimulus(self) -> None:
        await self.run(self.every_image() if self.core.steered else [self.cases.every_offset()])

    def every_image(self) -> Iterator[Frame]:
        """The mirror rests on earlier results, so of many frames those run that show a new bin."""
        seen: set[str] = set()
        for _ in range(_MOST_DRAWS):
            frame = self.cases.scattered()
            assert isinstance(frame, SearchFrame)
            bins = of_steering(frame)
            if new := {name for name, mask in bins.items() if mask.any()} - seen:
                seen |= new
                yield frame
            if len(seen) == len(bins):
                return


class EveryMode(EstimatorTest):
    """Random modes as they come, then macroblocks of 4x4 blocks under each cap."""

    async def stimulus(self) -> None:
        modes = np.r_[UNIFORM_MODES, self.rng.integers(len(MODES), size=23)].reshape(5, 6)
        await self.run([self.planted("every mode", modes, weight=1)])
        small = np.full((1, 3), UNIFORM_MODES[-1])
        await self.run(self.planted(f"at most {n} vectors", small, 0, n) for n in range(1, 17))

    def planted(self, name: str, modes: Integers, weight: int, max_vectors: int = 16) -> Frame:
        reference = self.cases.texture(*(MB_SIZE * side for side in reversed(modes.shape)))
        vectors = self.rng.integers(-2, 3, (*modes.shape, len(BLOCKS), 2))
        return self.cases.moved(name, reference, modes, vectors, 0, weight, max_vectors)


class RefinementThroughput(EstimatorTest):
    """With no two vectors alike, and with all alike."""

    async def stimulus(self) -> None:
        picture = self.cases.texture(8 * MB_SIZE, MB_SIZE)
        by_size = [(block.w // 8 - 1, block.h // 8 - 1) for block in BLOCKS]
        apart = np.broadcast_to(by_size, (1, 8, len(BLOCKS), 2))
        for name, vectors, allowed in (
            ("worst", apart, PAPER_FME_CLOCKS),
            ("best", 0 * apart, DECISION_CLOCKS),
        ):
            frame = self.cases.frame(f"the {name} case", picture, picture, 1, 16, vectors)
            self.figures[f"clocks_at_{name}"] = period = max((await self.periods(frame))[1:])
            if period > allowed:
                self.fail("too slow", f"{frame.name} took {period} clocks; {allowed} are allowed")
