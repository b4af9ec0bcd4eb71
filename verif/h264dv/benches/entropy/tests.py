"""The tests of the `entropy` bench."""

from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path

from h264dv.benches.entropy import sequences
from h264dv.benches.entropy.coverage import SYNTAX_BINS, EntropyCoverage, syntax_bins
from h264dv.benches.entropy.records import as_raw
from h264dv.benches.entropy.slices import Slice, written
from h264dv.benches.entropy.work import RawUnit, SliceUnit
from h264dv.benches.shared.stages import base
from h264dv.benches.shared.stages.pictures import Tapped, from_pictures
from h264dv.benches.shared.stages.streams import random_stream, video_stream
from h264dv.exchange import REBUILT_FILE
from h264dv.kit import Stalls
from h264dv.kit.clocks import this_cycle
from h264model.bitstream.bits import text_of
from h264model.bitstream.stream import PPS, SPS
from h264model.stimulus.recipe import BASELINE_TOOLS


class EntropyTest(base.StageTest):
    coverage = EntropyCoverage
    output = "stream"
    bins = levels = 0

    def latency(self) -> int:
        return 1000

    def counted(self, works: Iterable[base.Work]) -> Iterator[base.Work]:
        for work in super().counted(works):
            if isinstance(work, SliceUnit):
                self.bins += work.own.bins
                self.levels += work.levels
            yield work

    def note_figures(self) -> None:
        super().note_figures()
        self.figures.update(bins=self.bins, levels=self.levels)

    def work_of(self, picture: Tapped) -> Iterator[SliceUnit]:
        """The core must write the stream's own bits, but for any ones that x264 pads CABAC with."""
        for each in picture.slices:
            unit, position = each.unit.rstrip(b"\0"), each.data_position
            bits = text_of(unit[: position // 8 + 1])[:position]
            zero_words = (len(each.unit) - len(unit)) // 2
            own = written(each.header, bits, each.macroblocks.copy(), zero_words)
            if own.unit != unit and not _differs_in_padding(own, unit):
                self.fail("bench error", f"the model writes NAL unit {each.unit_number} otherwise")
            self.figures["padded_slices"] = self.figures.get("padded_slices", 0) + (
                own.unit != unit
            )
            yield SliceUnit(picture.name, own)

    def units(self, slices: Iterable[Slice]) -> Iterator[SliceUnit]:
        return (SliceUnit("a random picture", each, self.random.random() < 0.3) for each in slices)

    def random_units(self, columns: int, rows: int, **wanted: int) -> Iterator[SliceUnit]:
        return self.units(sequences.random_slices(self.rng, self.random, columns, rows, **wanted))

    def random_work(self, columns: int, rows: int) -> SliceUnit:
        return max(self.random_units(columns, rows), key=lambda each: each.macroblocks)

    def least_work(self) -> RawUnit:
        return sequences.raw_unit(self.random, 0)


def _differs_in_padding(own: Slice, unit: bytes) -> bool:
    """Only the lowest bit of a byte, behind a flush."""
    if not own.header.pps.is_cabac or len(unit) != len(own.unit):
        return False
    return all(theirs in (ours, ours | 1) for ours, theirs in zip(own.unit, unit, strict=True))


class RandomWork(EntropyTest, base.RandomWork): ...


class SlowStreams(EntropyTest, base.SlowStreams): ...


class RandomStreams(EntropyTest, base.RandomStreams): ...


class Video(EntropyTest, base.Video): ...


class Resets(EntropyTest, base.Resets): ...


class File(EntropyTest, base.File): ...


class Smoke(EntropyTest):
    async def stimulus(self) -> None:
        for is_cabac in (0, 1):
            await self.give(self.random_units(2, 1, is_cabac=is_cabac))


class Widest(EntropyTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        for is_cabac, size in product((0, 1), ((120, 3), (1, 20))):
            await self.give(self.random_units(*size, is_cabac=is_cabac))


class EverySyntax(EntropyTest):
    """Draws slices of each coder, kind and model, and plays those that hit a bin which is open."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        wanted = {(point, label) for point, labels in SYNTAX_BINS.items() for label in labels}
        kinds = [*product([0], range(3), [0]), (1, 0, 0), *product([1], (1, 2), range(3))]
        for is_cabac, lists, idc in kinds * 200:
            settings = {"is_cabac": is_cabac, "lists": lists, "cabac_init_idc": idc}
            qp = self.random.randint(20, 34)  # at the ends a context's state hides its m or its n
            for work in self.random_units(5, 4, qp=qp, **settings):
                bins = syntax_bins(work.own).items()
                if hit := wanted & {(point, label) for point, labels in bins for label in labels}:
                    wanted -= hit
                    await self.give([work])
            if not wanted:
                return


class EveryCode(EntropyTest):
    async def stimulus(self) -> None:
        await self.give(self.units(sequences.every_cavlc_code(self.random)))


class LargestValues(EntropyTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.LIGHT)
        slices = [sequences.largest_values(self.random, is_cabac) for is_cabac in (False, True)]
        await self.give(self.units(slices))


class SkipRuns(EntropyTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.give(
            self.units(sequences.skipped(self.random, n, is_cabac=0) for n in (1, 8160))
        )


class OutstandingBits(EntropyTest):
    async def stimulus(self) -> None:
        for carries, count in product((False, True), (1, 2, 3, 20, 275)):
            self.shuffle_stalls()
            await self.give(self.units([sequences.outstanding_bytes(self.random, count, carries)]))


class RawUnits(EntropyTest):
    async def stimulus(self) -> None:
        for _ in range(20 * self.effort):
            self.shuffle_stalls()
            await self.give([sequences.raw_unit(self.random, 60)])


class Baseline(EntropyTest):
    """A whole stream, parameter sets too. The job's folder keeps what the core wrote."""

    async def stimulus(self) -> None:
        units = list(random_stream(self.random, 6, (5, 4), BASELINE_TOOLS))
        slices = {
            each.unit_number: work
            for pairs in from_pictures(
                units, lambda p: list(zip(p.slices, self.work_of(p), strict=True))
            )
            for each, work in pairs
        }
        stream = bytearray()
        self.watch(lambda observed: stream.extend(observed.beats.data.tobytes()))
        for number, unit in enumerate(units):
            is_set = unit[0] % 32 in (SPS, PPS)
            await self.give([RawUnit(as_raw(text_of(unit)), unit) if is_set else slices[number]])
        await self.drain()
        Path(REBUILT_FILE).write_bytes(stream)


class ShortSlices(EntropyTest):
    """The clocks that the manual gives for a start of CABAC, and for a skipped macroblock."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.give(
            self.units(sequences.skipped(self.random, 10, is_cabac=1) for _ in range(10))
        )
        await self.drain()
        self.require_pace(40)


class Throughput(EntropyTest):
    """Real video at a fine QP, where the coders set the pace and not the macroblocks' headers."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        self.is_measuring = True
        cases = ("bins", "cabac=1", 20, 1.6), ("levels", "cabac=0:keyint=1", 8, 1.15)
        for name, settings, qp, least in cases:
            start, before = this_cycle(), getattr(self, name)
            await self.give_stream(video_stream(qp, 3, settings=settings))
            await self.drain()
            pace = (getattr(self, name) - before) / (this_cycle() - start)
            self.figures[f"{name}_a_clock"] = round(pace, 2)
            if pace < least:
                self.fail("too slow", f"{pace:.2f} {name} a clock, not {least}")
