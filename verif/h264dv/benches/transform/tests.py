"""The tests of the `transform` bench."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any, cast

import numpy as np

from h264dv.benches.shared.stages import base
from h264dv.benches.shared.stages.cells import ALL_CELLS, NUMBERS
from h264dv.benches.shared.stages.coding import GIVEN, NOWHERE, QUANTISER, Coding
from h264dv.benches.shared.stages.pictures import Tapped
from h264dv.benches.shared.stages.streams import video_stream
from h264dv.benches.transform import sequences
from h264dv.benches.transform.coverage import TransformCoverage
from h264dv.benches.transform.work import Transforms
from h264dv.kit import Stalls
from h264model.bitstream.macroblock import Kind, Macroblock
from h264model.bitstream.scaling import Matrices
from h264model.decoder.picture_decoder import TappedSlice


def _tables_of(tapped: TappedSlice) -> tuple[Matrices, tuple[int, int]]:
    header = tapped.header
    return header.pps.matrices(header.sps), header.pps.chroma_qp_offsets


class TransformTest(base.StageTest):
    coverage = TransformCoverage

    def latency(self) -> int:
        return 300

    def work_of(self, picture: Tapped) -> Iterator[Transforms]:
        """From the stream's levels. Under stalls, its samples are then quantised anew too."""
        start = 0
        for (matrices, _), group in groupby(picture.slices, _tables_of):
            slices = list(group)
            end = start + sum(len(each.steps) for each in slices)
            syntax, steps = picture.syntax[start:end], cast(Any, picture.steps[start:end])
            has_levels = (syntax["kind"] != Kind.pcm) & (syntax["kind"] != Kind.skipped)
            coding = Coding(
                name=f"{picture.name} from macroblock {start}",
                scaling=slices[0].settings.scaling,
                has_chroma=picture.has_chroma,
                syntax=syntax,
                sources=steps["unfiltered"],
                predictions=steps["prediction"],
                levels_from=np.where(has_levels, GIVEN, NOWHERE)[:, None].repeat(ALL_CELLS, 1),
                prices=np.full(len(syntax), 8),
                order=np.tile(NUMBERS, (len(syntax), 1)),
            )
            coding.reconstruct()
            yield Transforms(coding, matrices)
            if not self.is_measuring:
                yield self._requantised(coding, matrices)
            start = end

    def _requantised(self, given: Coding, matrices: Matrices) -> Transforms:
        syntax, kinds = Macroblock.table(len(given.syntax)), given.syntax["kind"]
        syntax["kind"][:] = np.where(kinds == Kind.pcm, Kind.inter, kinds)
        syntax["transform_8x8"][:] = given.syntax["transform_8x8"]
        syntax["qp"][:] = (given.syntax["qp"] - 3).clip(0)
        levels_from = np.full_like(given.levels_from, QUANTISER)
        coding = replace(given, syntax=syntax, levels_from=levels_from)
        return sequences.finished(coding, matrices)

    def random_work(self, columns: int, rows: int) -> Transforms:
        return sequences.random_work(self.rng, columns * rows)

    def least_work(self) -> Transforms:
        coding = sequences.blank(self.rng, 1)
        coding.syntax[0].kind, coding.syntax[0].transform_8x8 = Kind.inter.value, False
        coding.order[0], coding.levels_from[0] = NUMBERS, NOWHERE
        work = sequences.finished(coding)
        work.sent, work.due = (
            {"cells": work.sent["cells"][:1]},
            {"samples": work.due["samples"][:1]},
        )
        return work


class Smoke(TransformTest, base.Smoke): ...


class RandomWork(TransformTest, base.RandomWork): ...


class SlowStreams(TransformTest, base.SlowStreams): ...


class RandomStreams(TransformTest, base.RandomStreams): ...


class Video(TransformTest, base.Video): ...


class Resets(TransformTest, base.Resets): ...


class File(TransformTest, base.File): ...


class ManyBlocks(TransformTest):
    """Each size at each QP and with each diagonal as its last, and then many random ones."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        for kind in (Kind.intra_4x4, Kind.intra_8x8, Kind.intra_16x16):
            await self.give([sequences.every_qp(self.rng, kind)])
            await self.give([sequences.every_diagonal(self.rng, kind)])
        await self.give(self.random_work(6, 5) for _ in range(20 * self.effort))


class FullSwings(TransformTest):
    async def stimulus(self) -> None:
        await self.give([sequences.full_swings(self.rng, 150 * self.effort)])


class Overflows(TransformTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.LIGHT)
        await self.give([sequences.at_the_limit(self.rng)])
        for _ in range(2 * self.effort):
            await self.give([sequences.near_the_limit(self.rng, 100)])
            await self.give([sequences.huge_levels(self.rng, 20)])


class Throughput(TransformTest):
    async def stimulus(self) -> None:
        await self.measure(video_stream(24, 3))
        self.require_pace(109)
