"""The values of random parameter sets."""

from random import Random

from h264model.bitstream.elements import Element as E
from h264model.bitstream.parameter_sets import BASELINE, HIGH, MAIN, Sps
from h264model.bitstream.stream import PPS, REFERENCE, SPS
from h264model.stimulus.recipe import BASELINE_TOOLS, Given, Recipe

_ALSO_BASELINE = 0x80


def sequence_set(rng: Random, recipe: Recipe, number: int) -> Given:
    tools, is_baseline = recipe.tools, recipe.tools == BASELINE_TOOLS
    width, height = recipe.size or (rng.randint(1, 5), rng.randint(1, 4 >> tools.field_pictures))
    given: Given = {
        E.nal_unit_header: REFERENCE + SPS,
        E.profile_idc: BASELINE if is_baseline else HIGH if tools.are_high else MAIN,
        E.constraint_set_flags: _ALSO_BASELINE * is_baseline,
        E.level_idc: 40 if is_baseline else 21,  # from level 3 on, B slices have fewer small blocks
        E.seq_parameter_set_id: number,
        E.pic_order_cnt_type: rng.choice([0, 0, 1, 2] if tools.b_slices else [0, 1, 2]),
        E.num_ref_frames_in_pic_order_cnt_cycle: rng.randint(1, 3) - recipe.extreme,
        E.max_num_ref_frames: rng.randint(1, 4 if is_baseline else 6),
        E.pic_width_in_mbs_minus1: width - 1,
        E.pic_height_in_map_units_minus1: height - 1,
        E.frame_mbs_only_flag: int(not tools.field_pictures),
        E.mb_adaptive_frame_field_flag: 0,
        E.direct_8x8_inference_flag: int(tools.field_pictures or rng.random() < 0.5),
        E.frame_crop_offset: [*_crop(rng, recipe, width), *_crop(rng, recipe, height)],
    }
    high: Given = {
        E.chroma_format_idc: int(not tools.monochrome),
        E.bit_depth_luma_minus8: 0,
        E.bit_depth_chroma_minus8: 0,
        E.qpprime_y_zero_transform_bypass_flag: 0,
        E.seq_scaling_matrix_present_flag: int(tools.matrices and rng.random() < 0.6),
        E.delta_scale: _scale_steps(rng),
    }
    # The orders of frames lie at least 3 apart, and a picture's own deltas add at most 2.
    tame: Given = {
        E.log2_max_frame_num_minus4: rng.choice([0, 0, rng.randint(0, 12)]),
        E.log2_max_pic_order_cnt_lsb_minus4: rng.choice([1, rng.randint(1, 12)])
        + tools.b_slices
        - 1,
        E.gaps_in_frame_num_value_allowed_flag: int(recipe.gaps),
        E.offset_for_non_ref_pic: rng.choice([3, -3 if tools.b_slices else 3]),
        E.offset_for_top_to_bottom_field: int(tools.field_pictures),
        E.offset_for_ref_frame: rng.choices([9, 10, 14], k=3),
    }
    gaps: Given = {E.gaps_in_frame_num_value_allowed_flag: 1} if recipe.gaps else {}
    return {**given, **(high if tools.are_high else {}), **(gaps if recipe.extreme else tame)}


def _crop(rng: Random, recipe: Recipe, macroblocks: int) -> list[int]:
    most = 8 * macroblocks - 1 if recipe.extreme else 3
    first, both = sorted(rng.choice([0, most, rng.randint(0, most)]) for _ in "ab")
    return [first, both - first]


def _scale_steps(rng: Random) -> list[int]:
    """A step of -8 at a list's start asks for the default one."""
    wild = rng.random() < 0.2
    steps = [-8, -1, 0, 0, 1, 2, 3, 3]
    return [rng.randint(-128, 127) if wild else rng.choice(steps) for _ in range(6 * 16 + 2 * 64)]


def picture_set(rng: Random, recipe: Recipe, number: int, sps_id: int, sps: Sps) -> Given:
    tools, map_type = recipe.tools, recipe.map_type
    last = 0 if map_type is None else 1 if map_type in (3, 4, 5) else rng.randint(1, 7)
    if isinstance(fixed := recipe.given.get(E.num_slice_groups_minus1), int):
        last = fixed
    corners = [_corners(rng, sps) for _ in range(last)]
    given: Given = {
        E.nal_unit_header: REFERENCE + PPS,
        E.pic_parameter_set_id: number,
        E.seq_parameter_set_id: sps_id,
        E.entropy_coding_mode_flag: int(tools.cabac),
        E.num_slice_groups_minus1: last,
        E.slice_group_map_type: map_type or 0,
        E.run_length_minus1: rng.choices(range(sps.size // 3 + 1), k=8),
        E.top_left: [first for first, _ in corners],
        E.bottom_right: [second for _, second in corners],
        E.slice_group_change_rate_minus1: rng.choice([0, rng.randrange(sps.size)]),
        E.pic_size_in_map_units_minus1: sps.size - 1,
        E.num_ref_idx_l0_default_active_minus1: rng.randrange(sps.max_frames),
        E.weighted_pred_flag: int(tools.weights and rng.random() < 0.7),
        E.weighted_bipred_idc: rng.choice([0, 1, 1, 2, 2]) * tools.weights,
        E.pic_init_qp_minus26: rng.choice([-26, 25, rng.randint(-26, 25)]),
        E.constrained_intra_pred_flag: rng.randint(0, 1),
        E.redundant_pic_cnt_present_flag: int(recipe.redundant),
    }
    second_list: Given = {E.num_ref_idx_l1_default_active_minus1: rng.randrange(sps.max_frames)}
    high: Given = {
        E.transform_8x8_mode_flag: int(tools.transform_8x8 and rng.random() < 0.9),
        E.pic_scaling_matrix_present_flag: int(tools.matrices and rng.random() < 0.6),
        E.delta_scale: _scale_steps(rng),
    }
    return {**given, **(second_list if tools.b_slices else {}), **(high if tools.are_high else {})}


def _corners(rng: Random, sps: Sps) -> list[int]:
    columns, rows = (sorted(rng.choices(range(side), k=2)) for side in (sps.width, sps.height))
    return [row * sps.width + column for column, row in zip(columns, rows, strict=True)]
