"""The syntax elements up to the High profile: H.264 clause 7.3, with the ranges of 7.4."""

from enum import IntEnum
from typing import Self

MOST_MACROBLOCKS = 8192  # MaxFS of level 4

_WIDE, _LAST_MB = 2**31 - 1, MOST_MACROBLOCKS - 1

# What is read before its SPS is known has the range of any level and bit depth.
_ANY_ADDRESS, _ANY_QP = 139_264 - 1, -26 - 6 * 6


class Element(IntEnum):
    """The number is that of `vld`'s records, and never changes.

    A descriptor is that of clause 7.2. The length of u(n) is that of its highest value,
    unless the syntax gives another.
    """

    descriptor: str
    lowest: int
    highest: int

    def __new__(cls, number: int, descriptor: str = "", highest: int = 1, lowest: int = 0) -> Self:
        element = int.__new__(cls, number)
        element._value_ = number
        element.descriptor, element.lowest, element.highest = descriptor, lowest, highest
        return element

    nal_unit_header = 1, "u", 127

    profile_idc = 8, "u", 255
    constraint_set_flags = 9, "u", 255
    level_idc = 10, "u", 255
    seq_parameter_set_id = 11, "ue", 31
    chroma_format_idc = 12, "ue", 3
    bit_depth_luma_minus8 = 13, "ue", 6
    bit_depth_chroma_minus8 = 14, "ue", 6
    qpprime_y_zero_transform_bypass_flag = 15, "u"
    seq_scaling_matrix_present_flag = 16, "u"
    seq_scaling_list_present_flag = 17, "u"
    delta_scale = 18, "se", 127, -128
    log2_max_frame_num_minus4 = 19, "ue", 12
    pic_order_cnt_type = 20, "ue", 2
    log2_max_pic_order_cnt_lsb_minus4 = 21, "ue", 12
    delta_pic_order_always_zero_flag = 22, "u"
    offset_for_non_ref_pic = 23, "se", _WIDE, -_WIDE
    offset_for_top_to_bottom_field = 24, "se", _WIDE, -_WIDE
    num_ref_frames_in_pic_order_cnt_cycle = 25, "ue", 255
    offset_for_ref_frame = 26, "se", _WIDE, -_WIDE
    max_num_ref_frames = 27, "ue", 16
    gaps_in_frame_num_value_allowed_flag = 28, "u"
    pic_width_in_mbs_minus1 = 29, "ue", _LAST_MB
    pic_height_in_map_units_minus1 = 30, "ue", _LAST_MB
    frame_mbs_only_flag = 31, "u"
    direct_8x8_inference_flag = 32, "u"
    frame_cropping_flag = 33, "u"
    frame_crop_offset = 34, "ue", _LAST_MB  # left, right, top, bottom

    pic_parameter_set_id = 40, "ue", 255
    entropy_coding_mode_flag = 41, "u"
    bottom_field_pic_order_in_frame_present_flag = 42, "u"
    num_slice_groups_minus1 = 43, "ue", 7
    slice_group_map_type = 44, "ue", 6
    run_length_minus1 = 45, "ue", _ANY_ADDRESS
    top_left = 46, "ue", _ANY_ADDRESS
    bottom_right = 47, "ue", _ANY_ADDRESS
    slice_group_change_direction_flag = 48, "u"
    slice_group_change_rate_minus1 = 49, "ue", _ANY_ADDRESS
    pic_size_in_map_units_minus1 = 50, "ue", _ANY_ADDRESS
    slice_group_id = 51, "u", 7
    num_ref_idx_l0_default_active_minus1 = 52, "ue", 31
    num_ref_idx_l1_default_active_minus1 = 53, "ue", 31
    weighted_pred_flag = 54, "u"
    weighted_bipred_idc = 55, "u", 2
    pic_init_qp_minus26 = 56, "se", 25, _ANY_QP
    pic_init_qs_minus26 = 57, "se", 25, -26
    chroma_qp_index_offset = 58, "se", 12, -12
    deblocking_filter_control_present_flag = 59, "u"
    constrained_intra_pred_flag = 60, "u"
    redundant_pic_cnt_present_flag = 61, "u"
    transform_8x8_mode_flag = 62, "u"

    first_mb_in_slice = 64, "ue", _ANY_ADDRESS
    slice_type = 65, "ue", 9
    frame_num = 66, "u", 65535
    idr_pic_id = 67, "ue", 65535
    pic_order_cnt_lsb = 68, "u", 65535
    delta_pic_order_cnt_bottom = 69, "se", _WIDE, -_WIDE
    delta_pic_order_cnt_0 = 70, "se", _WIDE, -_WIDE
    delta_pic_order_cnt_1 = 71, "se", _WIDE, -_WIDE
    redundant_pic_cnt = 72, "ue", 127
    num_ref_idx_active_override_flag = 73, "u"
    num_ref_idx_l0_active_minus1 = 74, "ue", 15
    ref_pic_list_modification_flag_l0 = 75, "u"
    modification_of_pic_nums_idc = 76, "ue", 3
    abs_diff_pic_num_minus1 = 77, "ue", 65535
    long_term_pic_num = 78, "ue", 15
    no_output_of_prior_pics_flag = 79, "u"
    long_term_reference_flag = 80, "u"
    adaptive_ref_pic_marking_mode_flag = 81, "u"
    memory_management_control_operation = 82, "ue", 6
    difference_of_pic_nums_minus1 = 83, "ue", 65535
    long_term_frame_idx = 84, "ue", 15
    max_long_term_frame_idx_plus1 = 85, "ue", 16
    slice_qp_delta = 86, "se", 51, -51
    disable_deblocking_filter_idc = 87, "ue", 2
    slice_alpha_c0_offset_div2 = 88, "se", 6, -6
    slice_beta_offset_div2 = 89, "se", 6, -6
    slice_group_change_cycle = 90, "u", MOST_MACROBLOCKS

    mb_skip_run = 96, "ue", MOST_MACROBLOCKS
    skipped = 97, "u", 0  # no bits: it stands for each macroblock of a run
    mb_address = 98  # only as the place of an error
    mb_type = 99, "ue", 30
    pcm_alignment_zero_bits = 100, "u", 0
    pcm_sample = 101, "u", 255
    prev_intra4x4_pred_mode_flag = 102, "u"  # these two serve Intra 8x8 too
    rem_intra4x4_pred_mode = 103, "u", 7
    intra_chroma_pred_mode = 104, "ue", 3
    sub_mb_type = 105, "ue", 3
    ref_idx_l0 = 106, "te", 31
    mvd_l0 = 107, "se", 32767, -32768  # x, then y
    coded_block_pattern = 108, "me", 47
    mb_qp_delta = 109, "se", 25, -26

    # These make up a block, and are named only as the place of an error.
    coeff_token = 112
    level_prefix = 113
    total_zeros = 114
    run_before = 115

    # Only the Main and High profiles have these, and `vld` takes none.
    direct_spatial_mv_pred_flag = 128, "u"
    num_ref_idx_l1_active_minus1 = 129, "ue", 15
    ref_pic_list_modification_flag_l1 = 130, "u"
    ref_idx_l1 = 131, "te", 31
    mvd_l1 = 132, "se", 32767, -32768
    pic_scaling_list_present_flag = 133, "u"
    second_chroma_qp_index_offset = 134, "se", 12, -12
    field_pic_flag = 135, "u"
    bottom_field_flag = 136, "u"
    luma_log2_weight_denom = 137, "ue", 7
    chroma_log2_weight_denom = 138, "ue", 7
    luma_weight_flag = 139, "u"  # these six serve both lists
    luma_weight = 140, "se", 127, -128
    luma_offset = 141, "se", 127, -128
    chroma_weight_flag = 142, "u"
    chroma_weight = 143, "se", 127, -128
    chroma_offset = 144, "se", 127, -128
    cabac_init_idc = 145, "ue", 2
    mb_adaptive_frame_field_flag = 146, "u"
    pic_scaling_matrix_present_flag = 147, "u"

    cabac_alignment_one_bit = 160, "u"
    mb_skip_flag = 161, "u"
    transform_size_8x8_flag = 162, "u"
    end_of_slice_flag = 163
    # In a trace, a block is followed by each of its levels that is not 0.
    block = 164
    level = 165

    @property
    def in_slice_data(self) -> bool:
        return 96 <= self < 128 or self >= 160 or self in (Element.ref_idx_l1, Element.mvd_l1)
