"""The tests of the `intra` bench."""

from collections.abc import Iterator
from functools import partial
from typing import Any, cast

import numpy as np

from h264dv.benches.intra.coverage import IntraCoverage
from h264dv.benches.intra.sequences import painted, steps
from h264dv.benches.intra.work import IntraPicture, Predictions
from h264dv.benches.shared.stages import base
from h264dv.benches.shared.stages.cells import NUMBERS, random_samples
from h264dv.benches.shared.stages.intra_order import BEGIN, OP_4X4
from h264dv.benches.shared.stages.layouts import CELL, INTRA_REQUEST
from h264dv.benches.shared.stages.pictures import Tapped
from h264dv.benches.shared.stages.random_intra import allowed_modes, random_modes, set_mode
from h264dv.benches.shared.stages.streams import video_stream
from h264dv.kit import Beats
from h264model.bitstream.macroblock import Kind
from h264model.picture import GREY
from h264model.stages.intra import DC

_INTRA_KINDS = [Kind.intra_4x4, Kind.intra_8x8, Kind.intra_16x16]


class IntraTest(base.StageTest):
    coverage = IntraCoverage
    output = "predictions"

    def latency(self) -> int:
        return 100

    def work_of(self, picture: Tapped) -> Iterator[Predictions]:
        modes, steps = picture.tables.modes, cast(Any, picture.steps)
        samples = steps["prediction"], steps["unfiltered"]
        own = IntraPicture(picture.name, picture.columns, picture.has_chroma, modes, *samples)
        yield Predictions(own, np.tile(NUMBERS, (len(modes), 1)))

    def noise(self, side: int) -> Any:
        return random_samples(self.rng, side, side)

    def random_work(self, columns: int, rows: int) -> Predictions:
        modes = random_modes(self.rng, columns, rows, [*_INTRA_KINDS, *_INTRA_KINDS, Kind.inter])
        return painted(self.rng, modes, columns, self.noise)

    def least_work(self) -> Predictions:
        """One trial with no neighbour, in a picture that coverage finds empty."""
        work = painted(self.rng, random_modes(self.rng, 1, 1, [Kind.inter]), 1, self.noise)
        fields = dict.fromkeys(INTRA_REQUEST.fields, 0)
        asked: dict[str, Any] = fields | {"op": [BEGIN, OP_4X4], "mode": DC, "is_trial": 1}
        work.sent = {"requests": Beats.from_fields(INTRA_REQUEST, **asked)}
        work.due = {"predictions": Beats.from_fields(CELL, samples=[[GREY] * 16], number=0)}
        return work


class Smoke(IntraTest, base.Smoke): ...


class RandomWork(IntraTest, base.RandomWork): ...


class SlowStreams(IntraTest, base.SlowStreams): ...


class RandomStreams(IntraTest, base.RandomStreams): ...


class Video(IntraTest, base.Video): ...


class Widest(IntraTest, base.Widest): ...


class Resets(IntraTest, base.Resets): ...


class File(IntraTest, base.File): ...


class EveryNeighbourhood(IntraTest):
    """Each kind of macroblock with each set of neighbours, and its blocks in each mode in turn."""

    async def stimulus(self) -> None:
        for kind, cells in zip(_INTRA_KINDS, (1, 4, 16), strict=True):
            turns = 4 if kind == Kind.intra_16x16 else 9
            modes = random_modes(self.rng, 18, 1 + turns, [kind])
            for turn, available in np.ndindex(turns, 16):
                own = modes[18 * (1 + turn) + 1 + available]
                own.available = available
                for number in range(0, 17, cells):
                    allowed = allowed_modes(own, number)
                    set_mode(own, number, allowed[turn % len(allowed)])
            self.shuffle_stalls()
            work = painted(self.rng, modes, 18, self.noise)
            while not work.picture.has_chroma:
                work = painted(self.rng, modes, 18, self.noise)
            await self.give([work])


class SteepPlanes(IntraTest):
    async def stimulus(self) -> None:
        for _ in range(self.effort):
            modes = random_modes(self.rng, 8, 8, [Kind.inter])
            for row, column in np.ndindex(4, 4):
                own = modes[8 * (2 * row + 1) + 2 * column + 1]
                own.kind, own.square_mode, own.chroma_mode = Kind.intra_16x16.value, 3, 3
                own.available = 0b1011
            await self.give([painted(self.rng, modes, 8, partial(steps, self.rng))])


class Throughput(IntraTest):
    async def stimulus(self) -> None:
        await self.measure(video_stream(24, 3, settings="keyint=1"))
        self.require_pace(48)
