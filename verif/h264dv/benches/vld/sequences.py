"""Byte streams for the `vld` bench: generated, directed and damaged."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from random import Random

from h264model.bitstream import Element as E
from h264model.bitstream import Fault, Item, Stream, Value, byte_stream, tables
from h264model.bitstream.bits import codeword, rbsp_of
from h264model.bitstream.parameter_sets import HIGH_PROFILES
from h264model.stimulus.generator import Generator
from h264model.stimulus.random_blocks import every_code, random_block
from h264model.stimulus.recipe import Given, Recipe
from h264model.stimulus.script import Script

# SEI, a delimiter, the ends of a sequence and of a stream, filler, and types of other profiles.
SKIPPED_UNITS = (
    b"\6\5\1\0\x80",
    b"\x09\x10",
    b"\x0a",
    b"\x0b",
    b"\x0c\xff\xff\x80",
    b"\x74\xaa",
    b"\0\1",
)
_TWO_GROUPS: Given = {E.num_slice_groups_minus1: 1}
HIGH: Given = {
    E.profile_idc: 100,
    E.constraint_set_flags: 0,
    E.chroma_format_idc: 1,
    E.bit_depth_luma_minus8: 0,
    E.bit_depth_chroma_minus8: 0,
    E.seq_scaling_matrix_present_flag: 1,
}


def bits_of(unit: bytes) -> str:
    return f"{int.from_bytes(unit):0{8 * len(unit)}b}".rstrip("0")[:-1]


def placed_items(model: Stream, unit: bytes) -> Iterator[tuple[int, Item]]:
    """Each item, after the number of its first bit."""
    position = 0
    for item in model.parse(unit):
        yield position, item
        position += 0 if isinstance(item, Fault) else item.bits


class Streams:
    def __init__(self, rng: Random) -> None:
        self.rng = rng

    def units(self, recipe: Recipe) -> list[bytes]:
        return list(Generator(self.rng, recipe).nal_units())

    def any_recipe(self, pictures: int = 3, slice_groups: bool = True) -> Recipe:
        rng = self.rng
        given = rng.choice([{}, HIGH, {**HIGH, E.transform_8x8_mode_flag: 0}])
        map_type = rng.choice([None, rng.randrange(7)]) if slice_groups else None
        any_order, redundant = rng.random() < 0.5, rng.random() < 0.2
        return Recipe(pictures, None, map_type, any_order, redundant, extreme=True, given=given)

    def framed(self, units: Iterable[bytes]) -> bytes:
        """With start codes of any length, and now and then a unit to skip."""
        rng, stream = self.rng, b""
        for unit in units:
            if rng.random() < 0.1:
                stream += byte_stream(rng.choice(SKIPPED_UNITS))
            stream += bytes(rng.choice([0, 0, 1, 1, 2, 5])) + byte_stream(unit)
        return stream + bytes(rng.choice([0, 0, 1, 3]))

    def byte_soup(self) -> bytes:
        """Start codes, escapes and short units in any order, behind sound parameter sets."""
        words = [b"\0", b"\0", b"\0\0\1", b"\0\0\3", b"\3", b"\2", b"\xff", b"\x80", b"\0\0\1\x65"]
        words += [b"\0\0\1\x67", b"\0\0\1\x68", b"\0\0\1\x41", b"\x88", b"\x42"]
        return b"".join(self.rng.choices(words, k=self.rng.randint(1, 150)))

    def with_longer_pps(self) -> list[bytes]:
        """Parameter sets, with bits that mean nothing behind the last field of each PPS."""
        sps, *others = self.units(Recipe(pictures=0))
        return [sps, *(pps + self.rng.randbytes(12) + b"\x80" for pps in others)]

    def every_code(self) -> Iterator[list[bytes]]:
        """Streams that hold every CAVLC codeword between them."""
        waiting: dict[tuple[str, int], list[list[int]]] = defaultdict(list)
        for n_c, block in every_code(self.rng):
            waiting[tables.COEFF_TOKEN[n_c].name, len(block)].append(block)

        def choose(n_c: int, size: int) -> list[int]:
            if blocks := waiting[tables.COEFF_TOKEN[n_c].name, size]:
                return blocks.pop()
            # Steers the neighbours' nC towards a table that still has blocks waiting.
            wanted = (n for n in (0, 3, 6, 12) if waiting[tables.COEFF_TOKEN[n].name, 16])
            return random_block(self.rng, size, min(size, next(wanted, 0)))

        while any(waiting.values()):
            yield self.units(Recipe(pictures=2, size=(3, 2), blocks=choose))

    def at_the_limits(self, elements: Iterable[E]) -> Iterator[list[bytes]]:
        """Each element at both ends of its range, just past them, cut short, and invalid."""
        wanted = set(elements)
        while wanted:
            units, model, before = [], Stream(), len(wanted)
            for unit in self.units(replace(self.any_recipe(6), size=(2, 1))):
                bits = bits_of(unit)
                for position, item in placed_items(model, unit):
                    if isinstance(item, Value) and item.element in wanted:
                        wanted.remove(item.element)
                        endings = _endings(item.element)
                        units += [rbsp_of(bits[:position] + ending) for ending in endings]
                units.append(unit)
            if len(wanted) < before:
                yield units

    def lacking_tools(self) -> Iterator[list[bytes]]:
        """Sound streams in which one element is changed. The stream then comes again, whole."""
        changes: list[tuple[Given, E, int]] = [
            ({}, E.entropy_coding_mode_flag, 1),
            ({}, E.frame_mbs_only_flag, 0),
            ({}, E.weighted_pred_flag, 1),
            ({**HIGH, E.transform_8x8_mode_flag: 0}, E.transform_8x8_mode_flag, 1),
            ({E.transform_8x8_mode_flag: 0}, E.transform_8x8_mode_flag, 1),
            *((HIGH, element, 2) for element in (E.chroma_format_idc, E.bit_depth_luma_minus8)),
            (HIGH, E.bit_depth_chroma_minus8, 2),
            *(({}, E.slice_type, value) for value in (1, 3, 4, 6, 8, 9)),
            *(({}, E.nal_unit_header, value) for value in (0x22, 0x23, 0x24)),
            ({}, E.pic_width_in_mbs_minus1, 256),
            ({}, E.pic_height_in_map_units_minus1, 256),
            ({}, E.first_mb_in_slice, 2),
            ({}, E.first_mb_in_slice, 8192),
        ]
        for given, element, value in changes:
            units = self.units(
                Recipe(
                    pictures=8 if element is E.weighted_pred_flag else 2, size=(2, 1), given=given
                )
            )
            yield [*_changed(units, element, value), *units]
        units = self.units(Recipe(pictures=1, size=(3, 3)))
        yield [*units[3:], *units[1:], *units]  # a capture that starts in mid-stream
        yield _changed(units, E.pic_height_in_map_units_minus1, 1)  # slices run past the end
        wide = _changed(units, E.pic_width_in_mbs_minus1, 99)
        yield _changed(wide, E.pic_height_in_map_units_minus1, 81)

    def bad_maps(self) -> Iterator[list[bytes]]:
        for map_type, element, value in (
            (2, E.bottom_right, 12),
            (2, E.top_left, 11),
            (2, E.top_left, 3),
            (3, E.slice_group_change_cycle, 15),
            (6, E.pic_width_in_mbs_minus1, 2),
        ):
            given = {E.slice_group_change_rate_minus1: 0, E.top_left: 0, E.bottom_right: 9}
            units = self.units(Recipe(1, (4, 3), map_type, given=given))
            yield [*_changed(units, element, value), *units]
        # More explicit maps than the core holds; then one is given up, which makes room.
        sps, pps, own, *slices = self.units(Recipe(1, (2, 2), 6, given={E.pic_parameter_set_id: 0}))
        others = [_changed([pps], E.pic_parameter_set_id, number)[0] for number in range(1, 5)]
        cabac = _changed(others[:1], E.entropy_coding_mode_flag, 1)
        yield [sps, *others, own, *slices, *cabac, own, *slices]

    def largest_pictures(self) -> Iterator[list[bytes]]:
        """8,192 macroblocks, of which a slice skips all, or the last few of its group."""
        given = {E.num_slice_groups_minus1: 1, E.slice_group_change_rate_minus1: 0}
        for map_type in (None, *range(7)):
            recipe = Recipe(0, (32, 256), map_type, given={} if map_type is None else given)
            units = list((generator := Generator(self.rng, recipe)).nal_units())
            yield [*units, generator.skipped_slice(0 if map_type is None else 8000)]

    def _probed(self, size: tuple[int, int], map_type: int | None, given: Given) -> list[bytes]:
        """An SPS, a PPS and a few short slices, all in as few elements as may be."""
        terse = {E.pic_parameter_set_id: self.rng.randrange(256), E.pic_order_cnt_type: 2}
        terse |= dict.fromkeys([E.frame_cropping_flag, E.deblocking_filter_control_present_flag], 0)
        generator = Generator(self.rng, Recipe(0, size, map_type, given={**terse, **given}))
        sps, _, pps = generator.nal_units()
        return [sps, pps, *generator.probing_slices(2 if map_type == 3 else 1)]

    def probed_map(self, map_type: int) -> list[bytes]:
        """A picture of any shape, of which a few slices show the map of slice groups."""
        rng = self.rng
        width = rng.randint(2, 120)
        height = rng.randint(1, min(256, rng.choice([2048, 8192]) // width))
        given = {E.slice_group_change_rate_minus1: int((width * height) ** rng.random()) - 1}
        given |= {E.num_slice_groups_minus1: rng.randint(1, 2)} if map_type == 2 else {}
        units = self._probed((width, height), map_type, given)
        # The same map again, with one value that may not fit the picture.
        element = {2: rng.choice([E.top_left, E.bottom_right])}.get(
            map_type, E.slice_group_change_rate_minus1
        )
        return [*units, *_changed(units[:2], element, rng.randrange(8192))[1:], units[-1]]

    def twin_sets(self, bit: int) -> list[bytes]:
        """Two explicit maps whose PPS ids differ in this bit, then one map too many."""
        first = self.rng.randrange(256)
        same = dict.fromkeys([E.seq_parameter_set_id, E.log2_max_frame_num_minus4], bit)
        one, other, third = (
            self._probed((3, 2), 6, same | {E.pic_parameter_set_id: number})
            for number in (first, first ^ 1 << bit, first ^ 255)
        )
        return [*one[:2], other[1], third[1], one[2], other[2], one[1], other[1], one[-1]]

    def full_store(self) -> list[bytes]:
        """Two explicit maps, other PPS that must leave them alone, and then their slices."""
        same = dict.fromkeys([E.seq_parameter_set_id, E.log2_max_frame_num_minus4], 0)
        striped: Given = {E.num_slice_groups_minus1: 2, E.slice_group_id: [2, 0, 2, 1, 2, 0]}
        one, other, plain = (
            self._probed((3, 2), map_type, {**same, **given, E.pic_parameter_set_id: number})
            for number, (map_type, given) in enumerate([(6, striped), (6, striped), (None, {})])
        )
        other_types = [
            Script().pps({E.pic_parameter_set_id: 3, **_TWO_GROUPS, E.slice_group_map_type: each})
            for each in range(8)
        ]
        return [*one[:2], other[1], plain[1], *other_types, *one[2:], *other[2:]]

    def one_map(self, size: tuple[int, int]) -> list[bytes]:
        """Several slices with the shortest of headers, in two groups that take turns."""
        return self._probed(size, 0, {E.num_slice_groups_minus1: 1, E.run_length_minus1: 0})

    def sparse(self, map_type: int | None) -> list[bytes]:
        """One small picture with few coefficients, so that its headers and neighbours count."""

        def few(_n_c: int, size: int) -> list[int]:
            return random_block(self.rng, size, self.rng.choice([0, 0, 0, 1, 3]))

        return self.units(Recipe(1, (3, 3), map_type, any_slice_order=True, blocks=few))

    def any_size(self, count: int) -> list[bytes]:
        """Pictures that may be too large, each with a slice at its very end, and odd profiles."""
        rng, (sps, pps, *_, last) = self.rng, self._probed((1, 1), None, {})
        units = [sps, pps]
        for _ in range(count):
            width, height = rng.randint(1, 124), int(2 ** rng.uniform(3, 8.1))
            sized = _changed([sps], E.pic_width_in_mbs_minus1, width - 1)
            sized = _changed(sized, E.pic_height_in_map_units_minus1, height - 1)
            first = max(0, width * height - rng.randint(0, 1))
            units += _changed([*sized, pps, last], E.first_mb_in_slice, first)[::2]
            profile = rng.choice(sorted(HIGH_PROFILES)) ^ rng.choice([0, 1 << rng.randrange(8)])
            units += _changed([sps], E.profile_idc, profile)
        return units

    def damaged(self, units: list[bytes]) -> bytes:
        """Cuts, flipped bits and lost units."""
        rng, kept = self.rng, []
        for number, unit in enumerate(units):
            damage = rng.choice(["cut", "flip", "flip", "lose"])
            if rng.random() > (0.1 if number < 3 else 0.6):
                kept.append(unit)
            elif damage == "cut":
                kept.append(unit[: rng.randint(1, len(unit))])
            elif damage == "flip":
                flipped = int.from_bytes(unit) ^ 1 << rng.randrange(8 * len(unit))
                kept.append(flipped.to_bytes(len(unit)))
        return self.framed(kept) or b"\0"


def _endings(element: E) -> Iterator[str]:
    for value in {element.lowest - 1, element.lowest, element.highest, element.highest + 1}:
        if abs(value) < 2**31 and (value >= 0 or element.descriptor == "se"):
            yield codeword("se" if element.descriptor == "se" else "ue", value)
    yield from ("", "00", "0" * 40)


def _changed(units: list[bytes], element: E, value: int) -> list[bytes]:
    """Rewrites the element where it first stands in each unit, and keeps the bits around it."""
    model, changed = Stream(), []
    for unit in units:
        bits = bits_of(unit)
        for position, item in placed_items(model, unit):
            if isinstance(item, Value) and item.element is element:
                code = codeword(element.descriptor, value, item.bits)
                bits = bits[:position] + code + bits[position + item.bits :]
                break
        changed.append(rbsp_of(bits))
    return changed
