"""The tests of the `vld` bench. core.toml says which feature each one is for."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import ClassVar

from h264dv.benches.shared.block_clocks import block_clocks
from h264dv.benches.shared.decoder_base import DecoderTest
from h264dv.benches.vld import limit_sequences, set_sequences
from h264dv.benches.vld.bad_blocks import bad_blocks, fixed_length_tokens
from h264dv.benches.vld.costs import Costs
from h264dv.benches.vld.coverage import OF_GROUPS, VARIABLE, Labeller, VldCoverage, bins
from h264dv.benches.vld.dump import Dump
from h264dv.benches.vld.rebuild import Rebuilder
from h264dv.benches.vld.sequences import Streams
from h264dv.benches.vld.units import Units, transactions
from h264dv.exchange import DUMP_FILE, REBUILT_FILE
from h264dv.kit import Coverage, Stalls
from h264model.bitstream import Element as E
from h264model.bitstream import Limits, Stream
from h264model.bitstream.files import read_pieces
from h264model.stimulus.random_blocks import many_runs
from h264model.stimulus.recipe import Blocks, Recipe
from h264model.stimulus.x264 import x264_baseline
from h264model.video import sample_clip

# The longest silence is while a map of slice groups is built.
SMALL_PICTURE_CLOCKS, ANY_PICTURE_CLOCKS = 1000, 400_000
ERASE_CLOCKS = 256


class VldTest(DecoderTest):
    coverage: ClassVar[type[Coverage]] = VldCoverage

    def build_phase(self) -> None:
        super().build_phase()
        given = self.parameters
        self.limits = Limits(given["MaxWidth"], bool(given["Fmo"]), given["ExplicitMaps"])
        self.streams = Streams(self.random)
        Stream().slice_data.load_kernels()

    def latency(self) -> int:
        return SMALL_PICTURE_CLOCKS

    async def decode(self, streams: Iterable[bytes | list[bytes]]) -> None:
        """Each is a byte stream, or a list of NAL units."""
        for number, each in enumerate(streams):
            data = each if isinstance(each, bytes) else self.streams.framed(each)
            await self.play(transactions(f"stream {number}", [data], self.limits))

    def generated(self, recipes: Iterable[Recipe]) -> Iterator[list[bytes]]:
        for recipe in recipes:
            self.shuffle_stalls()
            yield self.streams.units(recipe)


class Smoke(VldTest):
    async def stimulus(self) -> None:
        await self.decode([self.streams.units(Recipe(pictures=2, size=(2, 2)))])


class RandomStreams(VldTest):
    async def stimulus(self) -> None:
        await self.decode(self.generated(self.streams.any_recipe() for _ in range(2 * self.effort)))


class EveryBin(VldTest):
    """Draws streams, and plays those that hit a bin which is still open."""

    async def stimulus(self) -> None:
        fmo = self.limits.slice_groups
        wanted = {(n, label) for n, each in bins(fmo).items() if n != "vld.error" for label in each}
        for number in range(5000):
            data = self.streams.framed(self.streams.units(self.streams.any_recipe(6, fmo)))
            (units,) = transactions(f"stream {number}", [data], self.limits)
            if hit := wanted & Labeller(fmo).labels(units):
                wanted -= hit
                await self.play([units])
            if not wanted:
                return


class SliceGroups(VldTest):
    async def stimulus(self) -> None:
        types = [*range(7)] * self.effort
        recipes = [Recipe(2, None, each, True) for each in types]
        for direction in (0, 1):  # a box-out map shows its spiral only when it is partly grown
            spiral = {
                E.slice_group_change_direction_flag: direction,
                E.slice_group_change_rate_minus1: 0,
            }
            recipes.append(Recipe(2, (4, 3), 3, given=spiral))
        await self.decode(self.generated(recipes))
        await self.decode(self.streams.bad_maps())


class EveryCode(VldTest):
    async def stimulus(self) -> None:
        await self.decode(self.streams.every_code())


class Framing(VldTest):
    async def stimulus(self) -> None:
        await self.decode(
            [b"\1", b"\0\0\1", *(self.streams.byte_soup() for _ in range(10 * self.effort))]
        )


class Ranges(VldTest):
    """Both sides of each element's range, and commands at random."""

    async def stimulus(self) -> None:
        await self.decode([limit_sequences.longest_headers()])
        await self.decode([limit_sequences.any_commands(self.random, 200 * self.effort)])
        elements = [each for each in VARIABLE if self.limits.slice_groups or each not in OF_GROUPS]
        await self.decode(self.streams.at_the_limits(elements))


class HeaderRules(VldTest):
    """Both sides of each rule of clause 7.4 that ties one element to another."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.decode([limit_sequences.every_unit_header(), limit_sequences.header_rules()])
        await self.decode([limit_sequences.reference_frames()])


class MissingTools(VldTest):
    async def stimulus(self) -> None:
        await self.decode(self.streams.lacking_tools())


class SlowStreams(VldTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(0.9, 20), "records")
        full: list[Blocks] = [lambda _, size: many_runs(size), lambda _, size: [2] * size]
        await self.decode(self.streams.units(Recipe(1, (3, 3), blocks=each)) for each in full)
        await self.drain()
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(1, 20), "stream")
        await self.decode(self.streams.with_longer_pps() for _ in range(100))


class Resets(VldTest):
    """Nothing survives a reset: neither half a unit, nor the parameter sets."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.reset()
        await self.decode([b"\1"])
        await self.wait(20)
        await self.reset()
        for stream, beats in [("stream", 1), *[("records", 45)] * 2 * self.effort]:
            units = self.streams.units(Recipe(2, (3, 2)))
            await self.decode([units])
            await self.wait_for_beats(stream, beats)
            await self.wait(int(self.rng.integers(beats * 4)))
            await self.reset()
            await self.decode([[*units[3:], *units[:4]]])
            await self.drain()
        before, after = (
            next(transactions(name, [self.streams.framed(units)], self.limits))
            for name, units in zip(
                ("the stream before a reset", "the stream after a reset"),
                set_sequences.around_a_reset(self.limits.slice_groups),
                strict=True,
            )
        )
        await self.reset_at_each_clock("records", before.again, after.again, ERASE_CLOCKS - 4)


class _LargeTest(VldTest):
    def latency(self) -> int:
        return ANY_PICTURE_CLOCKS


class Damage(_LargeTest):
    """A flipped bit may make a picture of any size."""

    async def stimulus(self) -> None:
        recipes = (self.streams.any_recipe() for _ in range(8 * self.effort))
        await self.decode(map(self.streams.damaged, self.generated(recipes)))


class LargePictures(_LargeTest):
    """The widest, the tallest and the largest picture."""

    async def stimulus(self) -> None:
        widest = self.limits.widest
        recipes = [Recipe(2, (widest, 2)), Recipe(1, (1, 256), 3), Recipe(1, (2, 256), 5)]
        await self.decode(self.generated(recipes))
        await self.decode(self.streams.largest_pictures())
        await self.decode(limit_sequences.largest_sizes(widest))


class LargestGroups(_LargeTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.decode(limit_sequences.largest_groups())
        await self.decode([set_sequences.changing_cycles()])


class LargeMaps(_LargeTest):
    """The arithmetic of slice groups at full width, in few records."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        types = [0, 1, 2, 2, 2, 3, 3, 4, 5] * self.effort
        await self.decode([[unit for each in types for unit in self.streams.probed_map(each)]])


class ParameterSets(VldTest):
    """Ids and sizes that nearly match."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.decode([*map(self.streams.twin_sets, range(8))])
        await self.decode([self.streams.any_size(30 * self.effort)])


class TwinMaps(VldTest):
    """To and fro between two maps or parameter sets that differ in one bit, or in one field."""

    async def stimulus(self) -> None:
        twins = map(self.streams.twin_sets, range(8))
        await self.decode([*units[:6], units[4]] for units in twins)
        await self.decode(set_sequences.replaced_fields(self.random))


class FullMapStore(VldTest):
    """All the maps and parameter sets that the core holds. None outlives its stream or a reset."""

    async def stimulus(self) -> None:
        await self.decode([self.streams.full_store()])
        await self.decode([set_sequences.every_set(self.random), set_sequences.no_set()])
        every_set = self.streams.framed(set_sequences.every_set(self.random)) + b"\0\0\1"
        (unended,) = transactions("the stream before a reset", [every_set], self.limits)
        unended.ends_stream = False
        await self.play([unended])
        await self.drain()
        await self.reset()
        await self.decode([set_sequences.no_set()])


class MapIsBuiltOnce(_LargeTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.decode([units := self.streams.one_map((32, 256))])
        await self.drain()
        if self.parameters.get("Fmo"):
            self.require_within(ERASE_CLOCKS + 2 * 32 * 256 + 100 * len(units))


class BadBlocks(VldTest):
    async def stimulus(self) -> None:
        await self.decode([list(bad_blocks(self.streams)), list(fixed_length_tokens())])


class ByteRate(VldTest):
    """A unit that is skipped goes by at a byte a clock, and there may be any number of them."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.decode([data := b"\0\0\1\x0c" + b"\xff" * 4000 + b"\x80"])
        await self.drain()
        self.require_within(len(data) + ERASE_CLOCKS + 16)
        await self.decode([limit_sequences.most_units()])


class SmallMaps(VldTest):
    """Much of `slice_groups` in few clocks, for a tester."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.decode(
            [[unit for each in (0, 1, 2, 6, 6) for unit in self.streams.sparse(each)]]
        )
        await self.decode(units[:5] for units in self.streams.bad_maps())


class Video(VldTest):
    """Real clips through x264, and no clock lost but at the end of a macroblock."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        clips = [("carphone_pristine", None, "ref=3"), ("bikes", (200, 90), "slices=3")]
        allowed = 0
        for qp in (1, 12, 20, 28, 40, 51):
            for name, size, settings in clips:
                data = x264_baseline(sample_clip(name), qp, 1 + self.effort, size, settings)
                (units,) = transactions(f"{name} at QP {qp}", [data], self.limits)
                allowed += _clocks_allowed(units)
                await self.play([units])
        await self.drain()
        self.require_within(allowed)


def _clocks_allowed(units: Units) -> int:
    """One for each code, some for each macroblock and unit, and x264's SEI at a byte a clock."""
    counts = Counter(units.trace["element"].tolist())
    codes = sum(count for element, count in counts.items() if element <= E.mb_qp_delta)
    codes += block_clocks(units.trace) - counts[E.rem_intra4x4_pred_mode] - counts[E.skipped]
    return codes + 10 * counts[E.mb_type] + 30 * len(units.units) + 700


class File(_LargeTest):
    """A file of `h264dv decode` or of `--streams`."""

    coverage = Coverage  # it would double the time, and the other tests close every bin

    async def stimulus(self) -> None:
        path, costs, self.bytes_sent = Path(self.options["stream"]), Costs(), 0
        stream = transactions(
            path.name, read_pieces(path), self.limits, self.options.get("pictures")
        )
        with ExitStack() as files:
            lines = (
                files.enter_context(Path(DUMP_FILE).open("w")) if self.options.get("dump") else None
            )
            self.watch((dump := Dump(lines)).write)
            if self.options.get("rebuild"):
                rebuilt = files.enter_context(Path(REBUILT_FILE).open("wb"))
                self.watch(Rebuilder(rebuilt, self.limits).write)
            if self.options.get("measure"):
                self.set_stalls(Stalls.NONE)
                self.watch(costs.add_clocks)
                stream = map(costs.add_bits, stream)
            await self.play(map(self._count, stream))
            await self.drain()
        if self.options.get("measure"):
            costs.save()
        self.figures.update(
            macroblocks=dump.macroblocks, cycles=self.busy_cycles(), bytes=self.bytes_sent
        )
        self.figures.update(errors=dump.errors, first_errors=dump.first_errors)

    def _count(self, units: Units) -> Units:
        self.bytes_sent += len(units.data)
        self.report_progress(self.bytes_sent)
        return units


class Speed(VldTest):
    """The stimulus of `h264dv bench`: Carphone at QP 28, again and again."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        data = x264_baseline(sample_clip("carphone_pristine"), 28, 30)
        await self.decode([data] * -(-self.options["cycles"] // (4 * len(data))))
