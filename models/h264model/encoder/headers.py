"""The parameter sets and the slice headers of the encoder's streams."""

from h264model.bitstream import Element as E
from h264model.bitstream import Item, Value
from h264model.bitstream.slice_header import B_SLICE, I_SLICE, P_SLICE
from h264model.bitstream.stream import IDR_SLICE, PPS, SLICE, SPS
from h264model.blocks import MB_SIZE

_BASELINE, _MAIN = 66, 77
_ALSO_BASELINE, _ALSO_MAIN = 0x80, 0x40  # both make Constrained Baseline
_REFERENCE = 3 << 5
_COUNTER_BITS = 8  # of frame_num and pic_order_cnt_lsb


def _items(*pairs: tuple[E, int]) -> list[Item]:
    return [Value(element, value) for element, value in pairs]


def sequence_set(width: int, height: int, with_b: bool, level_idc: int) -> list[Item]:
    """The size is even."""
    crop = [0, -width % MB_SIZE // 2, 0, -height % MB_SIZE // 2]
    return _items(
        (E.nal_unit_header, _REFERENCE | SPS),
        (E.profile_idc, _MAIN if with_b else _BASELINE),
        (E.constraint_set_flags, _ALSO_MAIN if with_b else _ALSO_MAIN | _ALSO_BASELINE),
        (E.level_idc, level_idc),
        (E.seq_parameter_set_id, 0),
        (E.log2_max_frame_num_minus4, _COUNTER_BITS - 4),
        (E.pic_order_cnt_type, 0),
        (E.log2_max_pic_order_cnt_lsb_minus4, _COUNTER_BITS - 4),
        (E.max_num_ref_frames, 1 + with_b),
        (E.gaps_in_frame_num_value_allowed_flag, 0),
        (E.pic_width_in_mbs_minus1, (width - 1) // MB_SIZE),
        (E.pic_height_in_map_units_minus1, (height - 1) // MB_SIZE),
        (E.frame_mbs_only_flag, 1),
        (E.direct_8x8_inference_flag, 1),
        (E.frame_cropping_flag, int(any(crop))),
        *((E.frame_crop_offset, offset) for offset in crop * any(crop)),
    )


def picture_set(qp: int) -> list[Item]:
    return _items(
        (E.nal_unit_header, _REFERENCE | PPS),
        (E.pic_parameter_set_id, 0),
        (E.seq_parameter_set_id, 0),
        (E.entropy_coding_mode_flag, 0),
        (E.bottom_field_pic_order_in_frame_present_flag, 0),
        (E.num_slice_groups_minus1, 0),
        (E.num_ref_idx_l0_default_active_minus1, 0),
        (E.num_ref_idx_l1_default_active_minus1, 0),
        (E.weighted_pred_flag, 0),
        (E.weighted_bipred_idc, 0),
        (E.pic_init_qp_minus26, qp - 26),
        (E.pic_init_qs_minus26, 0),
        (E.chroma_qp_index_offset, 0),
        (E.deblocking_filter_control_present_flag, 0),
        (E.constrained_intra_pred_flag, 0),
        (E.redundant_pic_cnt_present_flag, 0),
    )


def slice_header(lists: int, number: int, references_before: int) -> list[Item]:
    """The I picture is the IDR picture, and a B picture is no reference."""
    unit = (_REFERENCE | IDR_SLICE, _REFERENCE | SLICE, SLICE)[lists]
    no_override, unmodified = (
        (E.num_ref_idx_active_override_flag, 0),
        (E.ref_pic_list_modification_flag_l0, 0),
    )
    rest = (
        [(E.no_output_of_prior_pics_flag, 0), (E.long_term_reference_flag, 0)],
        [no_override, unmodified, (E.adaptive_ref_pic_marking_mode_flag, 0)],
        [
            (E.direct_spatial_mv_pred_flag, 1),
            no_override,
            unmodified,
            (E.ref_pic_list_modification_flag_l1, 0),
        ],
    )
    return _items(
        (E.nal_unit_header, unit),
        (E.first_mb_in_slice, 0),
        (E.slice_type, 5 + (I_SLICE, P_SLICE, B_SLICE)[lists]),
        (E.pic_parameter_set_id, 0),
        (E.frame_num, references_before % 2**_COUNTER_BITS),
        *[(E.idr_pic_id, 0)] * (not lists),
        (E.pic_order_cnt_lsb, 2 * number % 2**_COUNTER_BITS),
        *rest[lists],
        (E.slice_qp_delta, 0),
    )
