"""The parameter sets, the slice headers and the SEI messages."""

from h264model.bitstream import Element as E
from h264model.bitstream import Item, Value
from h264model.bitstream.parameter_sets import BASELINE, HIGH, MAIN
from h264model.bitstream.slice_header import B_SLICE, BOTTOM, I_SLICE, P_SLICE
from h264model.bitstream.stream import IDR_SLICE, PPS, REFERENCE, SLICE, SPS
from h264model.blocks import MB_SIZE
from h264model.enc.order import B, Task
from h264model.enc.settings import Layout, Settings

_ALSO_BASELINE, _ALSO_MAIN = 0x80, 0x40  # both make Constrained Baseline
_PROFILES = {
    "baseline": (BASELINE, _ALSO_BASELINE | _ALSO_MAIN),
    "main": (MAIN, _ALSO_MAIN),
    "high": (HIGH, 0),
}
_FRAME_NUM_BITS, _ORDER_BITS = 4, 6


def _items(*pairs: tuple[E, int]) -> list[Item]:
    return [Value(element, int(value)) for element, value in pairs]


def sequence_set(size: tuple[int, int], layout: Layout, s: Settings, level_idc: int) -> list[Item]:
    profile_idc, constraints = _PROFILES[s.profile]
    items = _items(
        (E.nal_unit_header, REFERENCE | SPS),
        (E.profile_idc, profile_idc),
        (E.constraint_set_flags, constraints),
        (E.level_idc, level_idc),
        (E.seq_parameter_set_id, 0),
    )
    if s.is_high:
        items += _items(
            (E.chroma_format_idc, 1),
            (E.bit_depth_luma_minus8, 0),
            (E.bit_depth_chroma_minus8, 0),
            (E.qpprime_y_zero_transform_bypass_flag, 0),
            (E.seq_scaling_matrix_present_flag, 0),
        )
    items += _items(
        (E.log2_max_frame_num_minus4, _FRAME_NUM_BITS - 4),
        (E.pic_order_cnt_type, 0),
        (E.log2_max_pic_order_cnt_lsb_minus4, _ORDER_BITS - 4),
        (E.max_num_ref_frames, 2 if s.with_b or s.interlaced else 1),
        (E.gaps_in_frame_num_value_allowed_flag, 0),
        (E.pic_width_in_mbs_minus1, layout.columns - 1),
        (E.pic_height_in_map_units_minus1, layout.rows - 1),
        (E.frame_mbs_only_flag, not s.interlaced),
    )
    if s.interlaced:
        items += _items((E.mb_adaptive_frame_field_flag, 0))
    right = (MB_SIZE * layout.columns - size[0]) // 2
    bottom = (MB_SIZE * layout.rows - size[1] // s.fields) // 2
    items += _items((E.direct_8x8_inference_flag, 1), (E.frame_cropping_flag, right + bottom > 0))
    if right or bottom:
        items += _items(*((E.frame_crop_offset, offset) for offset in (0, right, 0, bottom)))
    return items


def picture_set(s: Settings) -> list[Item]:
    items = _items(
        (E.nal_unit_header, REFERENCE | PPS),
        (E.pic_parameter_set_id, 0),
        (E.seq_parameter_set_id, 0),
        (E.entropy_coding_mode_flag, s.is_cabac),
        (E.bottom_field_pic_order_in_frame_present_flag, 0),
        (E.num_slice_groups_minus1, 0),
        (E.num_ref_idx_l0_default_active_minus1, s.fields - 1),
        (E.num_ref_idx_l1_default_active_minus1, s.fields - 1),
        (E.weighted_pred_flag, 0),
        (E.weighted_bipred_idc, 0),
        (E.pic_init_qp_minus26, s.constant_qp - 26),
        (E.pic_init_qs_minus26, 0),
        (E.chroma_qp_index_offset, 0),
        (E.deblocking_filter_control_present_flag, 0),
        (E.constrained_intra_pred_flag, 0),
        (E.redundant_pic_cnt_present_flag, 0),
    )
    if s.is_high:
        items += _items(
            (E.transform_8x8_mode_flag, 1),
            (E.pic_scaling_matrix_present_flag, 0),
            (E.second_chroma_qp_index_offset, 0),
        )
    return items


def slice_header(task: Task, s: Settings, first: int, qp: int) -> list[Item]:
    unit = SLICE if task.kind == B else REFERENCE | (IDR_SLICE if task.is_idr else SLICE)
    items = _items(
        (E.nal_unit_header, unit),
        (E.first_mb_in_slice, first),
        (E.slice_type, (I_SLICE, P_SLICE, B_SLICE)[task.kind]),
        (E.pic_parameter_set_id, 0),
        (E.frame_num, task.frame_num % 2**_FRAME_NUM_BITS),
    )
    if s.interlaced:
        items += _items((E.field_pic_flag, 1), (E.bottom_field_flag, task.structure == BOTTOM))
    if task.is_idr:
        items += _items((E.idr_pic_id, task.idr_count % 2))
    items += _items((E.pic_order_cnt_lsb, task.order % 2**_ORDER_BITS))
    items += _references(task, s)
    if task.is_idr:
        items += _items((E.no_output_of_prior_pics_flag, 0), (E.long_term_reference_flag, 0))
    elif task.kind != B:
        items += _items((E.adaptive_ref_pic_marking_mode_flag, 0))
    if s.is_cabac and task.references:
        items += _items((E.cabac_init_idc, 0))
    return items + _items((E.slice_qp_delta, qp - s.constant_qp))


def _references(task: Task, s: Settings) -> list[Item]:
    if task.kind == B:
        return _items(
            (E.direct_spatial_mv_pred_flag, 1),
            (E.num_ref_idx_active_override_flag, 0),
            (E.ref_pic_list_modification_flag_l0, 0),
            (E.ref_pic_list_modification_flag_l1, 0),
        )
    if not task.references:
        return []
    is_short = len(task.references[0]) < s.fields
    items = _items((E.num_ref_idx_active_override_flag, is_short))
    if is_short:
        items += _items((E.num_ref_idx_l0_active_minus1, 0))
    return items + _items((E.ref_pic_list_modification_flag_l0, 0))
