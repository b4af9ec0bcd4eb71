"""The tests of the `deblock` bench."""

from collections.abc import Iterator
from typing import Any, cast

from h264dv.benches.deblock import sequences
from h264dv.benches.deblock.coverage import DeblockCoverage
from h264dv.benches.deblock.work import FilteredPicture, Filterings
from h264dv.benches.shared.stages import base
from h264dv.benches.shared.stages.cells import NUMBERS
from h264dv.benches.shared.stages.pictures import Tapped
from h264dv.benches.shared.stages.streams import video_stream
from h264dv.kit import Stalls


class DeblockTest(base.StageTest):
    coverage = DeblockCoverage

    def latency(self) -> int:
        return 200

    def work_of(self, picture: Tapped) -> Iterator[Filterings]:
        tables = picture.tables
        filtered = FilteredPicture(
            name=picture.name,
            has_chroma=picture.has_chroma,
            inputs=tables.filter_inputs,
            motions=tables.motions,
            unfiltered=cast(Any, picture.steps)["unfiltered"],
            strengths=picture.strengths,
            luma=tables.luma,
            chroma=tables.chroma,
        )
        yield Filterings(filtered, NUMBERS)

    def random_work(self, columns: int, rows: int) -> Filterings:
        return sequences.random_work(self.rng, columns, rows)

    def least_work(self) -> Filterings:
        return self.random_work(1, 1)


class Smoke(DeblockTest, base.Smoke): ...


class RandomWork(DeblockTest, base.RandomWork): ...


class SlowStreams(DeblockTest, base.SlowStreams): ...


class RandomStreams(DeblockTest, base.RandomStreams): ...


class Video(DeblockTest, base.Video): ...


class Widest(DeblockTest, base.Widest): ...


class Resets(DeblockTest, base.Resets): ...


class File(DeblockTest, base.File): ...


class EveryQp(DeblockTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        for _ in range(self.effort):
            await self.give(map(self._with_each_strength, range(10, 52)))

    def _with_each_strength(self, qp: int) -> Filterings:
        while True:
            work = sequences.random_work(self.rng, 5, 4, qp)
            inputs, strengths = work.picture.inputs, work.picture.strengths["edges"]
            is_at_qp = inputs["qp"] + inputs["settings"]["alpha_offset"] == qp
            if set(strengths[is_at_qp].ravel()) == set(range(5)):
                return work


class LateSettings(DeblockTest):
    """The cells wait for their macroblock's settings, which say how many there are."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(1, 250), "macroblocks")
        for has_chroma in (False, True) * 3:
            picture = sequences.random_work(self.rng, 2, 1).picture
            await self.give([Filterings(picture._replace(has_chroma=has_chroma), NUMBERS)])


class Throughput(DeblockTest):
    async def stimulus(self) -> None:
        await self.measure(video_stream(28, 4))
        self.require_pace(98)
