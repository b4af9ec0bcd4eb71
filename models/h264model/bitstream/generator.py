"""Constrained-random Baseline streams, made by the writer.

They keep the rules of the syntax, of prediction and of reference frames. Levels are as large
as CAVLC allows, which may be more than the transform's range.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random

from h264model.bitstream.elements import Element as E
from h264model.bitstream.marking import FREE_ALL
from h264model.bitstream.parameter_sets import Limits, Pps, Sps
from h264model.bitstream.random_references import References
from h264model.bitstream.random_source import Blocks, Given, RandomSource, SliceSource
from h264model.bitstream.slice_groups import slice_group_map
from h264model.bitstream.stream import IDR_SLICE, PPS, REFERENCE, SLICE, SPS, Stream


@dataclass(frozen=True)
class Recipe:
    pictures: int = 4  # at most 15
    size: tuple[int, int] | None = None  # macroblocks; by default small and random
    map_type: int | None = None
    any_slice_order: bool = False
    redundant: bool = False
    # Picture order counts, vectors and the like take any value that the syntax allows.
    extreme: bool = False
    given: Given = field(default_factory=dict)
    blocks: Blocks | None = None


class Generator:
    def __init__(self, rng: Random, recipe: Recipe) -> None:
        self._rng, self._recipe = rng, recipe
        self._stream = Stream(Limits(widest=256, explicit_maps=256))
        self._sps_id, self._capacity = rng.randrange(32), rng.randint(1, 4)
        if isinstance(fixed := recipe.given.get(E.seq_parameter_set_id), int):
            self._sps_id = fixed
        self._constrained = rng.randint(0, 1)

    def nal_units(self) -> Iterator[bytes]:
        rng = self._rng
        yield self._sps()
        fixed = self._recipe.given.get(E.pic_parameter_set_id)
        pps_ids = [fixed] * 2 if isinstance(fixed, int) else rng.sample(range(256), 2)
        yield from map(self._pps, pps_ids)
        references, is_reference, order = References(rng, self._capacity), True, 0
        for picture in range(self._recipe.pictures):
            pps_id = rng.choice(pps_ids)
            if picture and rng.random() < 0.3:
                yield self._pps(pps_id)
            is_reference = not (picture and is_reference and rng.random() < 0.2)
            header = REFERENCE * is_reference + (SLICE if picture else IDR_SLICE)
            given: dict[E, int | Sequence[int]] = {
                E.nal_unit_header: header,
                E.frame_num: references.frame_num if picture else 0,
                E.pic_order_cnt_lsb: order % 16,
                E.idr_pic_id: rng.randrange(65536),
            }
            slices = list(self._slices(pps_id, references if picture else None))
            marking = references.mark() if picture and is_reference else {}
            order = 2 if marking and references.frame_num == 1 else order + 2
            for addresses, own in slices:
                yield self._slice(addresses, {**given, **own}, marking)

    def skipped_slice(self, first: int) -> bytes:
        """A P slice that skips the rest of a group, for the parameter sets of `nal_units`."""
        number, cycle, groups = self._some_map()
        return self._skipping(number, cycle, first, groups[first:].count(groups[first]))

    def probing_slices(self, count: int) -> Iterator[bytes]:
        """Short skipped slices from the ends of runs in one map: their addresses show its shape."""
        number, cycle, groups = self._some_map()
        ends = [n for n, (a, b) in enumerate(pairwise([*groups, None])) if a != b]
        for end in sorted({*self._rng.sample(ends, min(count, len(ends))), ends[0], *ends[-2:]}):
            first = end - (end > 0 and groups[end - 1] == groups[end])
            yield self._skipping(number, cycle, first, min(4, groups[first:].count(groups[first])))

    def _some_map(self) -> tuple[int, int, list[int]]:
        """A PPS's id, a change cycle, and the group of each macroblock."""
        number, pps = next(
            (n, p) for n, p in enumerate(self._stream.sets.pps) if isinstance(p, Pps)
        )
        cycle = self._rng.randint(0, self._active_sps.size // (pps.groups.rate or 1))
        return number, cycle, slice_group_map(pps.groups, self._active_sps, cycle)

    def _skipping(self, pps_id: int, cycle: int, first: int, run: int) -> bytes:
        given = {
            E.nal_unit_header: SLICE,
            E.first_mb_in_slice: first,
            E.pic_parameter_set_id: pps_id,
            E.slice_group_change_cycle: cycle,
            E.mb_skip_run: run,
        }
        zeros = E.slice_type, E.slice_qp_delta, E.ref_pic_list_modification_flag_l0
        return self._write(given | dict.fromkeys(zeros, 0))

    def _write(self, given: Given) -> bytes:
        return self._stream.write_from(RandomSource(self._rng, {**given, **self._recipe.given}))

    def _tame(self, given: Given) -> Given:
        return {} if self._recipe.extreme else given

    def _sps(self) -> bytes:
        rng = self._rng
        width, height = self._recipe.size or (rng.randint(1, 5), rng.randint(1, 4))
        cycle = rng.randint(1, 3)
        tame: Given = {
            E.offset_for_non_ref_pic: 1,
            E.offset_for_top_to_bottom_field: 0,
            E.offset_for_ref_frame: 2,
        }
        crop = [*self._crop(width), *self._crop(height)]
        return self._write(
            {
                E.nal_unit_header: REFERENCE + SPS,
                E.profile_idc: 66,
                E.constraint_set_flags: 0x80,
                E.level_idc: 40,
                E.seq_parameter_set_id: self._sps_id,
                E.pic_order_cnt_type: rng.randint(0, 2),
                E.num_ref_frames_in_pic_order_cnt_cycle: cycle - self._recipe.extreme,
                E.max_num_ref_frames: self._capacity,
                E.pic_width_in_mbs_minus1: width - 1,
                E.pic_height_in_map_units_minus1: height - 1,
                E.frame_mbs_only_flag: 1,
                E.frame_crop_offset: crop,
                **self._tame(tame),
            }
        )

    def _crop(self, macroblocks: int) -> list[int]:
        most = 8 * macroblocks - 1 if self._recipe.extreme else 3
        first, both = sorted(self._rng.choice([0, most, self._rng.randint(0, most)]) for _ in "ab")
        return [first, both - first]

    @property
    def _active_sps(self) -> Sps:
        sps = self._stream.sets.sps[self._sps_id]
        assert isinstance(sps, Sps)
        return sps

    def _pps(self, number: int) -> bytes:
        rng, sps, map_type = self._rng, self._active_sps, self._recipe.map_type
        last = 0 if map_type is None else 1 if map_type in (3, 4, 5) else rng.randint(1, 7)
        if isinstance(fixed := self._recipe.given.get(E.num_slice_groups_minus1), int):
            last = fixed
        corners = [
            [
                y * sps.width + x
                for x, y in zip(self._span(sps.width), self._span(sps.height), strict=True)
            ]
            for _ in range(last)
        ]
        return self._write(
            {
                E.nal_unit_header: REFERENCE + PPS,
                E.pic_parameter_set_id: number,
                E.seq_parameter_set_id: self._sps_id,
                E.entropy_coding_mode_flag: 0,
                E.num_slice_groups_minus1: last,
                E.slice_group_map_type: map_type or 0,
                E.run_length_minus1: rng.choices(range(sps.size // 3 + 1), k=8),
                E.top_left: [first for first, _ in corners],
                E.bottom_right: [second for _, second in corners],
                E.slice_group_change_rate_minus1: rng.choice([0, rng.randrange(sps.size)]),
                E.pic_size_in_map_units_minus1: sps.size - 1,
                E.num_ref_idx_l0_default_active_minus1: rng.randrange(self._capacity),
                E.weighted_pred_flag: 0,
                E.weighted_bipred_idc: 0,
                E.pic_init_qp_minus26: rng.choice([-26, 25, rng.randint(-26, 25)]),
                E.constrained_intra_pred_flag: self._constrained,
                E.redundant_pic_cnt_present_flag: int(self._recipe.redundant),
            }
        )

    def _span(self, side: int) -> list[int]:
        return sorted(self._rng.choices(range(side), k=2))

    def _slices(
        self, pps_id: int, references: References | None
    ) -> Iterator[tuple[list[int], Given]]:
        """The macroblocks of each slice of a picture, and what its header says."""
        rng, sps, pps = self._rng, self._active_sps, self._stream.sets.pps[pps_id]
        assert isinstance(pps, Pps)
        cycle = rng.randint(0, -(-sps.size // pps.groups.rate)) if pps.groups.rate else 0
        groups = slice_group_map(pps.groups, sps, cycle)
        for redundant in range(1 + self._recipe.redundant):
            slices = []
            for group in sorted(set(groups)):
                addresses = [address for address in range(sps.size) if groups[address] == group]
                cuts = {0, len(addresses), *rng.choices(range(len(addresses)), k=rng.randint(0, 2))}
                slices += [addresses[start:end] for start, end in pairwise(sorted(cuts))]
            if self._recipe.any_slice_order:
                rng.shuffle(slices)
            for addresses in slices:
                is_p = references is not None and rng.random() < 0.8
                lists = references.list_of_a_slice(pps.last_references[0] + 1) if references else {}
                own: Given = {
                    E.first_mb_in_slice: addresses[0],
                    E.slice_type: (0 if is_p else 2) + 5 * (len(slices) == 1),
                    E.pic_parameter_set_id: pps_id,
                    E.redundant_pic_cnt: redundant,
                    E.slice_qp_delta: rng.randint(0, 51) - pps.qp,
                    E.slice_group_change_cycle: cycle,
                    **(lists if is_p else {}),
                }
                yield addresses, own

    def _slice(self, addresses: list[int], given: Given, marking: Given) -> bytes:
        rng = self._rng
        # This element stands in the list's modification and in the marking.
        shared = [each.get(E.long_term_pic_num, []) for each in (given, marking)]
        numbers = [number for each in shared if not isinstance(each, int) for number in each]
        tame: Given = {
            **dict.fromkeys([E.delta_pic_order_cnt_0, E.delta_pic_order_cnt_1], 0),
            **dict.fromkeys([E.delta_pic_order_cnt_bottom, E.long_term_reference_flag], 0),
            E.no_output_of_prior_pics_flag: 0,
            E.mvd_l0: rng.choices(range(-6, 7), k=32 * len(addresses)),
        }
        if _frees_all(marking):
            given = {**given, E.delta_pic_order_cnt_bottom: rng.randint(-15, 15)}
        given = {**given, **marking, E.long_term_pic_num: numbers, **self._tame(tame)}
        source = SliceSource(
            rng,
            {**given, **self._recipe.given},
            addresses,
            self._active_sps.width,
            bool(self._constrained),
            self._recipe.blocks,
        )
        return self._stream.write_from(source)


def _frees_all(marking: Given) -> bool:
    return marking.get(E.memory_management_control_operation) == [FREE_ALL, 0]
