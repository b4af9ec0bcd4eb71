"""The tests of the `mc` bench."""

from collections.abc import Iterable, Iterator
from typing import Any, cast

import numpy as np

from h264dv.benches.mc import sequences
from h264dv.benches.mc.blocks import blocks_of
from h264dv.benches.mc.coverage import McCoverage
from h264dv.benches.mc.memory import WORD_BYTES, Pictures
from h264dv.benches.mc.work import Compensations, InterMacroblocks
from h264dv.benches.shared.stages import base
from h264dv.benches.shared.stages.pictures import Tapped
from h264dv.benches.shared.stages.streams import video_stream
from h264dv.kit import Stalls
from h264model.bitstream.macroblock import FIRST_INTRA_KIND
from h264model.records import Array, Table
from h264model.stages.references import EXPLICIT_WEIGHTS, IMPLICIT_WEIGHTS, Motion


def _by_cell(motions: Table[Motion]) -> Array:
    """[macroblock, y, x, the references and the vectors of both lists]."""
    references = motions["references"].reshape(-1, 2, 2, 2, 1).repeat(2, 2).repeat(2, 3)
    both = np.concatenate([references, motions["vectors"]], axis=-1)
    return np.asarray(np.moveaxis(both, 1, 3).reshape(-1, 4, 4, 6))


class McTest(base.StageTest):
    coverage = McCoverage
    _pictures: Pictures | None = None

    def latency(self) -> int:
        return 1000

    async def give(self, works: Iterable[base.Work]) -> None:
        self._pictures = pictures = self._pictures or Pictures(self.memory("frames"), self.rng)
        for work in works:
            assert isinstance(work, Compensations)
            if not pictures.has_room_for(list(work.pictures.values())):
                await self.drain()
                pictures.forget()
            work.place(pictures)
            await super().give([work])

    def work_of(self, picture: Tapped) -> Iterator[Compensations]:
        for each in picture.slices:
            is_inter = each.macroblocks["kind"] < FIRST_INTRA_KIND
            if is_inter.any():
                syntax = each.macroblocks[is_inter]
                motions = picture.tables.motions[syntax["address"]]
                own = InterMacroblocks(
                    name=picture.name,
                    columns=picture.columns,
                    rows=picture.rows,
                    has_chroma=picture.has_chroma,
                    lists=each.settings.lists,
                    addresses=syntax["address"],
                    motions=motions,
                    blocks=list(map(blocks_of, syntax, _by_cell(motions))),
                    predictions=cast(Any, each.steps["prediction"][is_inter]),
                )
                yield Compensations(own, picture.references)

    def random_work(self, columns: int, rows: int) -> Compensations:
        return sequences.random_work(self.rng, columns, rows)

    def least_work(self) -> Compensations:
        return sequences.still_work(self.rng, 1)

    def note_figures(self) -> None:
        super().note_figures()
        self.figures["bytes_read"] = self.memory("frames").bytes_read


class Smoke(McTest, base.Smoke): ...


class RandomWork(McTest, base.RandomWork): ...


class SlowStreams(McTest, base.SlowStreams): ...


class RandomStreams(McTest, base.RandomStreams): ...


class Video(McTest, base.Video): ...


class Resets(McTest, base.Resets): ...


class File(McTest, base.File): ...


class Largest(McTest):
    async def stimulus(self) -> None:
        await self.give([sequences.random_work(self.rng, 120, 68, count=30 * self.effort)])


class Weights(McTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        for weighting in [EXPLICIT_WEIGHTS, IMPLICIT_WEIGHTS, IMPLICIT_WEIGHTS] * 8 * self.effort:
            lists = sequences.random_lists(self.rng, weighting)
            await self.give([sequences.random_work(self.rng, 2, 2, lists, count=8)])


class Latencies(McTest):
    async def stimulus(self) -> None:
        for clocks in (1, 2, 100):
            self.shuffle_stalls()
            self.memory("frames").set_latency(clocks)
            await self.give([self.random_work(4, 2)])
            await self.drain()


class BusErrors(McTest):
    """A failed word marks its own macroblock, and no other."""

    async def stimulus(self) -> None:
        for plane, last_row in [("luma_address", 15), ("chroma_address", 7)] * 2 * self.effort:
            self.shuffle_stalls()
            work, column = sequences.still_work(self.rng, 5), self.random.randrange(4)
            await self.give([work])
            await self.drain()
            row, word = self.random.choice([(0, 0), (last_row, 1), (3, 0)])
            address = work.fields[plane][0] + row * work.fields["stride"][0] + 2 * column + word
            self.memory("frames").fail_at(WORD_BYTES * int(address))
            work.expect_errors(np.arange(5) == column)
            await self.give([work])
            await self.drain()
        self.memory("frames").fail_at(None)


class ResetsAfterErrors(McTest):
    """A failed word is forgotten, wherever the reset finds it."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        for clocks in range(30, 170, 14):
            work = sequences.still_work(self.rng, 1)
            await self.give([work])
            await self.drain()
            self.memory("frames").fail_at(WORD_BYTES * int(work.fields["luma_address"][0]))
            work.expect_errors(np.ones(1, bool))
            await self.give([work])
            await self.wait(clocks)
            await self.reset()
            self.memory("frames").fail_at(None)
        await self.give([sequences.still_work(self.rng, 1)])


class FullRing(McTest):
    """Behind a slow output the ring fills, now and then to its last word."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(0.2, 250), "samples")
        await self.give(
            [sequences.random_work(self.rng, 12, 12, count=150 * self.effort, partitions=2)]
        )


class Throughput(McTest):
    async def stimulus(self) -> None:
        await self.measure(video_stream(24, 7))
        self.require_pace(150)
