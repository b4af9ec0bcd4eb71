"""Constrained-random streams, made by the writer.

They keep the rules of the syntax, of prediction, of reference pictures and of the transform's
range, but not a level's limits on bits and vectors.
"""

from collections.abc import Iterator
from itertools import pairwise
from random import Random

from h264model.bitstream.elements import Element as E
from h264model.bitstream.marking import FREE_ALL
from h264model.bitstream.parameter_sets import ALL_TOOLS, Limits, Pps, Sps
from h264model.bitstream.slice_groups import macroblock_groups, slice_group_map
from h264model.bitstream.slice_header import (
    B_SLICE,
    BOTTOM,
    FRAME,
    I_SLICE,
    P_SLICE,
    TOP,
    SliceHeader,
)
from h264model.bitstream.stream import IDR_SLICE, REFERENCE, SLICE, Stream
from h264model.stimulus.random_references import References, random_weights
from h264model.stimulus.random_sets import picture_set, sequence_set
from h264model.stimulus.random_slices import SliceSource
from h264model.stimulus.random_source import Answers, RandomSource, in_turn
from h264model.stimulus.recipe import BASELINE_TOOLS, Given, Recipe

_SLICE_TYPES = I_SLICE, P_SLICE, B_SLICE  # by the number of lists
_LONGEST_GROUP = 4  # frames that are shown in another order than they are coded


class Generator:
    def __init__(self, rng: Random, recipe: Recipe) -> None:
        self._rng, self._recipe, self._references = rng, recipe, References(rng)
        is_baseline = recipe.tools == BASELINE_TOOLS
        self._stream = Stream(Limits(widest=256, explicit_maps=256) if is_baseline else ALL_TOOLS)
        fixed = recipe.given.get(E.seq_parameter_set_id)
        self._sps_id = fixed if isinstance(fixed, int) else rng.randrange(32)
        self._idr_pic_id, self._was_reference = rng.randrange(65536), True
        self._next_order = 0  # under picture order type 0

    def nal_units(self) -> Iterator[bytes]:
        rng, recipe = self._rng, self._recipe
        yield self._write(sequence_set(rng, recipe, self._sps_id))
        fixed = recipe.given.get(E.pic_parameter_set_id)
        self._pps_ids = [fixed] * 2 if isinstance(fixed, int) else rng.sample(range(256), 2)
        yield from map(self._pps, self._pps_ids)
        done = 0
        while done < recipe.pictures:
            is_idr = not done or rng.random() < 0.07
            can_reorder = recipe.tools.b_slices and self._active_sps.order_type == 0 and not is_idr
            count = min(
                rng.randint(1, _LONGEST_GROUP) if can_reorder else 1, recipe.pictures - done
            )
            first = 0 if is_idr else self._next_order
            self._next_order = first + 2 * count
            for order in rng.sample(range(first, self._next_order, 2), count):
                yield from self._frame(order, is_idr, is_alone=count == 1)
            done += count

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

    @property
    def _active_sps(self) -> Sps:
        sps = self._stream.sets.sps[self._sps_id]
        assert isinstance(sps, Sps)
        return sps

    def _pps(self, number: int) -> bytes:
        return self._write(
            picture_set(self._rng, self._recipe, number, self._sps_id, self._active_sps)
        )

    def _frame(self, order: int, is_idr: bool, is_alone: bool) -> Iterator[bytes]:
        """Its fields have this order and the next. It `is_alone` if no reordering spans it."""
        rng, sps, buffer = self._rng, self._active_sps, self._references.buffer
        is_reference = is_idr or not self._was_reference or rng.random() < 0.75
        structures = [FRAME]
        if sps.has_fields and rng.random() < 0.6:
            structures = rng.sample([TOP, BOTTOM], 2) if sps.order_type != 1 else [TOP, BOTTOM]
        frame_num, span = 0 if is_idr else (buffer.last_frame_num or 0) + 1, 1 << sps.frame_num_bits
        # FFmpeg gets a gap right only between a reference picture and a frame, and with no wrap.
        may_have_gap = self._was_reference and structures == [FRAME] and 0 < frame_num < span - 3
        if self._recipe.gaps and may_have_gap and self._references.can_leave_gap:
            frame_num += rng.choice([0, 0, 0, 0, 1, 2, 3])
        frame_num %= span
        self._was_reference, self._idr_pic_id = is_reference, (self._idr_pic_id + 1) % 65536
        for number, structure in enumerate(structures):
            pps_id = rng.choice(self._pps_ids)
            if not is_idr and rng.random() < 0.3:
                yield self._pps(pps_id)
            header = SliceHeader(
                *self._stream.sets.in_force(pps_id), is_idr and not number, is_reference
            )
            header.frame_num, header.structure = frame_num, structure
            header.order_lsb = (order + number) % 2**sps.order_lsb_bits
            if structure == FRAME and header.pps.bottom_order_present and sps.order_type == 0:
                header.bottom_order_delta = rng.randint(0, 1)
            if sps.order_type == 1 and not sps.order_always_zero and not is_idr:
                header.order_delta = order // 2 % 2
            # After operation 5 the next frame_num is 1, and that picture must not look the same.
            yield from self._picture(header, pps_id, may_free_all=is_alone and frame_num > 1)
            if buffer.current.frame_num != frame_num:
                frame_num, order, self._next_order = 0, 0, 2
                self._was_reference = (
                    False  # a reference follows, or FFmpeg would show it too early
                )

    def _picture(self, header: SliceHeader, pps_id: int, may_free_all: bool) -> Iterator[bytes]:
        rng, references = self._rng, self._references
        references.begin(header)
        rate = header.pps.groups.rate
        header.change_cycle = rng.randint(0, -(-header.sps.size // rate)) if rate else 0
        slices = list(self._slices(header))
        marking = references.mark(may_free_all)
        given: Given = {
            E.nal_unit_header: REFERENCE * header.is_reference
            + (IDR_SLICE if header.is_idr else SLICE),
            E.pic_parameter_set_id: pps_id,
            E.frame_num: header.frame_num,
            E.field_pic_flag: header.is_field,
            E.bottom_field_flag: header.structure == BOTTOM,
            E.idr_pic_id: self._idr_pic_id,
            E.pic_order_cnt_lsb: header.order_lsb,
            E.slice_group_change_cycle: header.change_cycle,
            **self._order_deltas(
                header, (E.memory_management_control_operation, FREE_ALL) in marking
            ),
        }
        for addresses, answers in slices:
            own = {**given, **in_turn([*answers, *marking]), **self._recipe.given}
            sets, recipe = (header.sps, header.pps), self._recipe
            source = SliceSource(rng, own, addresses, *sets, recipe.blocks, recipe.extreme)
            yield self._stream.write_from(source)

    def _order_deltas(self, header: SliceHeader, frees_all: bool) -> Given:
        if self._recipe.extreme:
            return {E.delta_pic_order_cnt_bottom: self._rng.randint(-15, 15)} if frees_all else {}
        return {
            E.delta_pic_order_cnt_0: header.order_delta,
            E.delta_pic_order_cnt_1: header.bottom_order_delta,
            E.delta_pic_order_cnt_bottom: header.bottom_order_delta,
            E.no_output_of_prior_pics_flag: 0,
        }

    def _slices(self, header: SliceHeader) -> Iterator[tuple[list[int], Answers]]:
        """The macroblocks of each slice of a picture, and what its header says."""
        rng, recipe = self._rng, self._recipe
        groups = macroblock_groups(header.pps.groups, header.sps, header.change_cycle, header.rows)
        # FFmpeg, which checks us, filters wrongly between a B slice and a later P slice.
        may_be_b = recipe.tools.b_slices and self._references.allows_b_slices
        most_lists = 2 if may_be_b and rng.random() < 0.6 else 1
        shared = self._prediction(header, most_lists) if rng.random() < 0.5 else None
        for redundant in range(1 + recipe.redundant):
            slices = []
            for group in sorted(set(groups)):
                addresses = [address for address, each in enumerate(groups) if each == group]
                cuts = {0, len(addresses), *rng.choices(range(len(addresses)), k=rng.randint(0, 2))}
                slices += [addresses[start:end] for start, end in pairwise(sorted(cuts))]
            if recipe.any_slice_order:
                rng.shuffle(slices)
            for addresses in slices:
                lists, answers = shared or self._prediction(header, most_lists)
                own = [
                    (E.first_mb_in_slice, addresses[0]),
                    (E.slice_type, _SLICE_TYPES[lists] + 5 * (len(slices) == 1)),
                    (E.redundant_pic_cnt, redundant),
                ]
                yield addresses, own + answers

    def _prediction(self, header: SliceHeader, lists: int) -> tuple[int, Answers]:
        """A slice has so many lists, or none. Returns that count, and what it says of them."""
        rng, tools = self._rng, self._recipe.tools
        if header.is_idr or not self._references.can_predict or rng.random() < 0.15:
            return 0, []
        return lists, self._references.lists(lists) + (
            random_weights(rng, lists) if tools.weights else []
        )
