"""The tests of the `sad` bench. core.toml says which feature each one is for."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from h264dv.benches.sad.coverage import SadCoverage
from h264dv.benches.sad.dump import SAD_LINE
from h264dv.benches.sad.sequences import Cases, pictures
from h264dv.benches.shared.dump import Dump
from h264dv.exchange import DUMP_FILE, PICTURE_FILE
from h264dv.kit import BaseTest, Stalls
from h264dv.kit.stalls import LONGEST_PAUSE
from h264model.blocks import BLOCKS, Samples, tiles
from h264model.sad import window_size
from h264model.video import open_clip, sample_clip

CUR_BEATS = 64
PIPELINE_CLOCKS = 5


class SadTest(BaseTest):
    coverage = SadCoverage

    def build_phase(self) -> None:
        super().build_phase()
        self.range = self.parameters["Range"]
        self.cases = Cases(self.rng, self.range)

    def search_clocks(self) -> int:
        """A core that does not say whether it is serial may take the longer time."""
        return (2 * self.parameters["Range"]) ** 2 * (9 if self.parameters.get("Serial", 1) else 1)

    def window_beats(self) -> int:
        size = window_size(self.range)
        return size * -(-size // 4)

    def latency(self) -> int:
        return self.parameters.get("Latency", self.search_clocks() + 100)


class Smoke(SadTest):
    async def stimulus(self) -> None:
        await self.play([self.cases.noise(2)])


class Extremes(SadTest):
    async def stimulus(self) -> None:
        await self.play(self.cases.extremes())


class PaperTable(SadTest):
    async def stimulus(self) -> None:
        await self.play(self.cases.table_1())


class Ties(SadTest):
    async def stimulus(self) -> None:
        await self.play(self.cases.ties())


class Corners(SadTest):
    async def stimulus(self) -> None:
        await self.play(self.cases.corners())


class OwnWinners(SadTest):
    async def stimulus(self) -> None:
        await self.play(self.cases.each_block_alone())


class EveryPosition(SadTest):
    async def stimulus(self) -> None:
        await self.play(self.cases.every_position())


class Random(SadTest):
    async def stimulus(self) -> None:
        for burst in range(4 * self.effort):
            self.shuffle_stalls()
            count = int(self.rng.integers(1, 5))
            await self.play([self.cases.constrained_random(count, f"burst {burst}")])
            if self.rng.random() < 0.25:
                await self.drain()


class SlowStreams(SadTest):
    """Each stream in turn is what the core waits for."""

    async def stimulus(self) -> None:
        for stream in ("cur", "ref", "result"):
            self.set_stalls(Stalls.NONE)
            self.set_stalls(Stalls(0.9, 12), stream)
            await self.play([self.cases.noise(3, f"slow {stream}")])
            await self.drain()


class Resets(SadTest):
    """After a reset at any moment, the next search is right and nothing old comes out."""

    async def stimulus(self) -> None:
        await self.cut_short(1, "cur", CUR_BEATS // 2)
        await self.cut_short(1, "ref", self.window_beats(), then=self.search_clocks() // 2)
        await self.cut_short(3, "result", len(BLOCKS) // 2)
        await self.cut_with_a_backlog()
        await self.reset()
        await self.reset_in_each_state(lambda: self.play([self.cases.noise(1)]))
        for _ in range(2 * self.effort):
            moment = self.rng.integers(2 * (self.window_beats() + self.search_clocks()))
            await self.cut_short(3, "cur", 0, then=int(moment), stalls=Stalls.LIGHT)

    async def cut_with_a_backlog(self) -> None:
        """No result moves, so the next searches fill every buffer."""
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(1, LONGEST_PAUSE), "result")
        await self.play([self.cases.noise(4, "before a reset")])
        await self.wait_for_beats("result", 1)
        await self.wait(self.window_beats() + self.search_clocks() + CUR_BEATS)
        await self.reset()
        self.set_stalls(Stalls.NONE)
        await self.play([self.cases.noise(2, "after a reset")])
        await self.drain()

    async def cut_short(
        self, searches: int, stream: str, beats: int, then: int = 0, stalls: Stalls = Stalls.NONE
    ) -> None:
        self.set_stalls(stalls)
        await self.play([self.cases.noise(searches, "before a reset")])
        await self.wait_for_beats(stream, beats)
        await self.wait(then)
        await self.reset()
        await self.play([self.cases.noise(1, "after a reset")])
        await self.drain()


class Throughput(SadTest):
    """Nine clocks a candidate, or one, with the next window loading meanwhile."""

    async def stimulus(self) -> None:
        cycles: list[int] = []
        self.watch(lambda observed: cycles.extend(observed.cycles.tolist()))
        self.set_stalls(Stalls.NONE)
        await self.play([self.cases.noise(5)])
        await self.drain()
        period = int(np.diff(cycles[:: len(BLOCKS)]).max())
        self.figures["clocks_per_macroblock"] = period
        allowed = max(self.search_clocks() + CUR_BEATS + PIPELINE_CLOCKS, self.window_beats())
        if period > allowed:
            self.fail("too slow", f"a macroblock took {period} clocks; {allowed} are allowed")


class _Footage(SadTest):
    async def search(self, frames: Iterator[Samples]) -> None:
        first, second = next(frames), next(frames)
        np.save(PICTURE_FILE, second)
        rows, columns = tiles(first).shape[:2]
        with Path(DUMP_FILE).open("w") as file:
            dump = Dump(file, columns, rows, SAD_LINE)
            self.watch(dump.write)
            self.watch(lambda _: self.report_progress(dump.macroblocks))
            for row in pictures(chain([first, second], frames), self.range):
                await self.allow_split()
                await self.play([row])
            await self.drain()
        self.figures["cycles"] = self.busy_cycles()
        self.figures["bytes_read"] = 4 * sum(self.peer(name).beats() for name in ("cur", "ref"))


class Video(_Footage):
    """Whole frames of Carphone, or the clip that `h264dv estimate` was given."""

    async def stimulus(self) -> None:
        self.figures["search_range"] = [-self.range, self.range - 1] * 2
        if "video" in self.options:
            self.set_stalls(Stalls.NONE)
            clip = open_clip(self.options["video"], self.options["size"], self.options["frames"])
            await self.search(clip.luma())
        else:
            frames = list(open_clip(sample_clip("carphone_pristine")).luma())
            start = self.rng.integers(len(frames) - 3 * self.effort)
            await self.search(iter(frames[start::3][: self.effort + 1]))


class VideoDetail(_Footage):
    """A piece of a street scene, small enough for Icarus and no multiple of 16."""

    async def stimulus(self) -> None:
        clip = open_clip(sample_clip("bikes"), frames=int(self.rng.integers(2, 30)))
        pair = np.stack(list(clip.luma())[-2:])
        corners = self.rng.integers((clip.width - 43, clip.height - 37), size=(20, 2))
        pieces = [pair[:, y : y + 37, x : x + 43] for x, y in corners]
        await self.search(iter(max(pieces, key=lambda piece: piece.std())))  # not bare asphalt


class Speed(SadTest):
    """The stimulus of `h264dv bench`: about as many clocks as it asks for, with no stalls."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        row = 22  # macroblocks, as in a CIF picture
        clocks = row * max(self.search_clocks() + CUR_BEATS, self.window_beats())
        await self.play(self.cases.noise(row) for _ in range(-(-self.options["cycles"] // clocks)))
