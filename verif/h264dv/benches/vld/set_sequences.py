"""Streams for the `vld` bench in which parameter sets live side by side, change and end."""

from collections.abc import Iterator, Sequence
from random import Random

from h264model.bitstream import Element as E
from h264model.stimulus.recipe import Given
from h264model.stimulus.script import HIGH, IDR, Script, size_of

_SPS_ID, _PPS_ID = E.seq_parameter_set_id, E.pic_parameter_set_id
_GROUPS, _MAP_TYPE = E.num_slice_groups_minus1, E.slice_group_map_type
_WIDTH, _HEIGHT = E.pic_width_in_mbs_minus1, E.pic_height_in_map_units_minus1
_INTRA_16X16, _INTER_16X16 = 8, 0  # in a P slice

# Values that show how long each field of a header is.
_HEADER: Given = {
    E.frame_num: 9,
    E.pic_order_cnt_lsb: 11,
    E.delta_pic_order_cnt_bottom: 3,
    E.delta_pic_order_cnt_0: -2,
    E.delta_pic_order_cnt_1: 5,
    E.redundant_pic_cnt: 1,
    E.disable_deblocking_filter_idc: 2,
    E.slice_group_change_cycle: 1,
}
_SHAPES: Given = {
    E.run_length_minus1: [1, 2],
    E.top_left: 1,
    E.bottom_right: 6,
    E.slice_group_change_rate_minus1: 4,
    E.pic_size_in_map_units_minus1: 11,
    E.slice_group_id: [0, 1, 1, 0, 1, 0, 0, 0, 1, 1, 1, 0],
}

_Change = tuple[E, int | Sequence[int]]

_RESIZED: list[_Change] = [(_WIDTH, 2), (_HEIGHT, 3)]

# What both sets have in common, and the fields of which one at a time is replaced.
_SPS_CHANGES: list[tuple[Given, list[_Change]]] = [
    ({}, [(E.log2_max_frame_num_minus4, 12), (E.max_num_ref_frames, 3), (E.max_num_ref_frames, 0)]),
    ({}, [(E.pic_order_cnt_type, 0), (E.pic_order_cnt_type, 1), (_WIDTH, 2), (_HEIGHT, 1)]),
    ({}, [(E.frame_mbs_only_flag, 0), (_WIDTH, 256), (E.pic_order_cnt_type, 3)]),
    ({E.pic_order_cnt_type: 0}, [(E.log2_max_pic_order_cnt_lsb_minus4, 12)]),
    ({E.pic_order_cnt_type: 1}, [(E.delta_pic_order_always_zero_flag, 1)]),
    ({**HIGH, E.transform_8x8_mode_flag: 1}, [(E.profile_idc, 77), (E.chroma_format_idc, 2)]),
    *(({_GROUPS: 1, _MAP_TYPE: each}, _RESIZED) for each in range(7)),
]
_PPS_CHANGES: list[tuple[Given, list[_Change]]] = [
    ({}, [(E.entropy_coding_mode_flag, 1), (E.weighted_pred_flag, 1), (E.weighted_bipred_idc, 3)]),
    ({}, [(E.pic_init_qp_minus26, 25), (E.pic_init_qp_minus26, -27), (_SPS_ID, 31)]),
    ({}, [(E.deblocking_filter_control_present_flag, 1), (E.redundant_pic_cnt_present_flag, 1)]),
    ({}, [(E.num_ref_idx_l0_default_active_minus1, each) for each in (1, 3, 16)]),
    ({E.pic_order_cnt_type: 0}, [(E.bottom_field_pic_order_in_frame_present_flag, 1)]),
    (HIGH, [(E.transform_8x8_mode_flag, 1)]),
    ({_GROUPS: 1, _MAP_TYPE: 1}, [(_GROUPS, 0), (_GROUPS, 2), (_SPS_ID, 31)]),
    ({_GROUPS: 1}, [(E.run_length_minus1, [1, 3]), *((_MAP_TYPE, each) for each in range(1, 7))]),
    ({_GROUPS: 1, _MAP_TYPE: 2}, [(E.top_left, 2), (E.bottom_right, 7)]),
    ({_GROUPS: 1, _MAP_TYPE: 3}, [(E.slice_group_change_direction_flag, 1), (_GROUPS, 0)]),
    ({_GROUPS: 1, _MAP_TYPE: 5}, [(E.slice_group_change_rate_minus1, 5)]),
    ({_GROUPS: 1, _MAP_TYPE: 6}, [(E.slice_group_id, [0, 0, 1]), (E.pic_init_qp_minus26, -27)]),
]


def _telling_slices(script: Script, ids: Given) -> list[bytes]:
    """Between them they show every field that the core keeps of their parameter sets."""
    coded: Given = {E.mb_skip_run: 0, E.mb_type: [_INTER_16X16, *[_INTRA_16X16 + 12] * 4]}
    marking: Given = {
        E.adaptive_ref_pic_marking_mode_flag: 1,
        E.memory_management_control_operation: [4],
        E.max_long_term_frame_idx_plus1: 4,
    }
    kinds: list[Given] = [{E.mb_skip_run: 100}, {**coded, **marking}]
    return [script.slice({**_HEADER, **ids, **own}) for own in kinds]


def replaced_fields(rng: Random) -> Iterator[list[bytes]]:
    """Between slices, one set comes again with one other field, and then as it was."""
    for is_sps, table in ((True, _SPS_CHANGES), (False, _PPS_CHANGES)):
        for common, changes in table:
            script, ids = Script(), {_SPS_ID: rng.randrange(31), _PPS_ID: rng.randrange(256)}
            given, write = {**_SHAPES, **ids, **common}, script.sps if is_sps else script.pps
            other_sps = script.sps({_SPS_ID: 31, **size_of(3, 4)})
            units = [script.sps(given), script.pps(given), other_sps, *_telling_slices(script, ids)]
            for element, value in changes:
                for each in ({**given, element: value}, given):
                    units += [write(each), *_telling_slices(script, ids)]
            yield units


def changing_cycles() -> list[bytes]:
    """Slices that differ only in one bit of slice_group_change_cycle, and so in their map."""
    script, given = Script(), {**size_of(16, 16), _GROUPS: 1, _MAP_TYPE: 4, E.mb_skip_run: 257}
    cycles = [each for bit in range(9) for each in (1 << bit, 0)][:-1]
    units = script.all_three({**given, E.slice_group_change_cycle: 255})
    return units + [script.slice({**given, E.slice_group_change_cycle: each}) for each in cycles]


def every_set(rng: Random) -> list[bytes]:
    """All 32 SPS and all 256 PPS at once, in any order, and then a slice of each PPS."""
    script, units = Script(), []
    sizes = rng.sample([(width, height) for width in range(2, 10) for height in range(3, 7)], 32)
    for number, size in enumerate(sizes):
        sps = {
            _SPS_ID: number,
            E.log2_max_frame_num_minus4: rng.randint(0, 12),
            E.pic_order_cnt_type: rng.randint(0, 2),
            E.log2_max_pic_order_cnt_lsb_minus4: rng.randint(0, 12),
            E.delta_pic_order_always_zero_flag: rng.randint(0, 1),
            E.max_num_ref_frames: rng.randint(1, 16),
        }
        units.append(script.sps({**sps, **size_of(*size)}))
    for number, sps_id in enumerate(rng.sample([*range(32)] * 8, 256)):
        pps: Given = {
            _PPS_ID: number,
            _SPS_ID: sps_id,
            E.bottom_field_pic_order_in_frame_present_flag: rng.randint(0, 1),
            _GROUPS: int(rng.random() < 0.5),
            _MAP_TYPE: rng.randrange(6),
            E.run_length_minus1: rng.choices(range(6), k=2),
            E.bottom_right: rng.randrange(6),
            E.slice_group_change_rate_minus1: rng.randrange(6),
            E.pic_init_qp_minus26: rng.randint(-26, 25),
            E.deblocking_filter_control_present_flag: rng.randint(0, 1),
            E.redundant_pic_cnt_present_flag: rng.randint(0, 1),
        }
        units.append(script.pps(pps))
    rng.shuffle(units)
    for number in rng.sample(range(256), 256):
        marking: Given = {
            E.adaptive_ref_pic_marking_mode_flag: int(rng.random() < 0.3),
            E.memory_management_control_operation: [4],
            E.max_long_term_frame_idx_plus1: rng.randint(1, 16),
        }
        units.append(script.slice({**_HEADER, **marking, _PPS_ID: number, E.mb_skip_run: 100}))
    return units


def no_set() -> list[bytes]:
    """Slices that name each PPS, and then each SPS, in a stream that has not sent it."""
    script = Script()
    units = [script.slice({**IDR, _PPS_ID: number}) for number in range(256)]
    for number in range(32):
        units += [script.pps({_SPS_ID: number}), script.slice(IDR)]
    return units


def around_a_reset(slice_groups: bool) -> tuple[list[bytes], list[bytes]]:
    """A short stream that takes every parser far from rest, and another for after a reset."""
    script = Script()
    busy: Given = {
        **_HEADER,
        **_SHAPES,
        **HIGH,
        E.seq_scaling_matrix_present_flag: 1,
        E.seq_scaling_list_present_flag: [1],
        E.delta_scale: [5, -13],
        E.pic_order_cnt_type: 1,
        E.offset_for_non_ref_pic: 2**30,
        E.frame_cropping_flag: 1,
        _GROUPS: int(slice_groups),
        _MAP_TYPE: 6,
        E.adaptive_ref_pic_marking_mode_flag: 1,
        E.memory_management_control_operation: [1, 6],
        E.mb_skip_run: [2, 50],
        E.mb_type: [_INTRA_16X16 + 8, _INTER_16X16],
        E.mb_qp_delta: 7,
    }
    before = [*script.all_three(busy), b"\x0c" + b"\xff" * 12 + b"\x80"]
    script, units = Script(), []
    units += [script.slice({}), script.pps({}), script.slice({}), script.sps(size_of(6, 2))]
    for number in (1, 2):  # these need both places for explicit maps
        units.append(script.pps({**_SHAPES, _PPS_ID: number, _GROUPS: 1, _MAP_TYPE: 6}))
    return before, [*units, script.slice({_PPS_ID: 2}), script.slice({**IDR, E.mb_type: [3, 3]})]
