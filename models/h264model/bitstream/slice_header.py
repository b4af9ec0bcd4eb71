"""The header of an I, P or B slice: H.264 clause 7.3.3."""

from dataclasses import dataclass
from typing import TypeVar

from h264model.bitstream.coder import Coder, require
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause, StreamError
from h264model.bitstream.parameter_sets import ParameterSets, Pps, Sps
from h264model.errors import InputError

P_SLICE, B_SLICE, I_SLICE = 0, 1, 2
_LISTS = {P_SLICE: 1, B_SLICE: 2, I_SLICE: 0}
_LAST_REFERENCE = E.num_ref_idx_l0_active_minus1, E.num_ref_idx_l1_active_minus1
_MODIFIED = E.ref_pic_list_modification_flag_l0, E.ref_pic_list_modification_flag_l1

# The syntax puts no end to a header's commands, and each bit of them may become an item.
MOST_ELEMENTS = 100_000

_Set = TypeVar("_Set", Sps, Pps)

_MARKING_FIELDS = {
    1: [E.difference_of_pic_nums_minus1],
    2: [E.long_term_pic_num],
    3: [E.difference_of_pic_nums_minus1, E.long_term_frame_idx],
    4: [E.max_long_term_frame_idx_plus1],
    5: [],
    6: [E.long_term_frame_idx],
}


@dataclass
class SliceHeader:
    sps: Sps
    pps: Pps
    first_mb: int
    last_references: list[int]  # of each list that the slice has
    qp: int = 0
    change_cycle: int = 0


def slice_header(code: Coder, sets: ParameterSets, is_idr: bool, is_reference: bool) -> SliceHeader:
    first_mb, slice_type = code(E.first_mb_in_slice), code(E.slice_type) % 5
    pps = _usable(sets.pps[code(E.pic_parameter_set_id)])
    sps = _usable(sets.sps[pps.sps_id])
    # Below the High profiles, bits after the PPS's last field mean nothing.
    require(not (pps.transform_8x8 and sps.is_high), Cause.transform_8x8)
    is_b = slice_type == B_SLICE
    require(slice_type in _LISTS and (sets.limits.b_slices or not is_b), Cause.b_sp_or_si_slice)
    has_weights = pps.weighted_bipred == 1 if is_b else pps.weighted and slice_type == P_SLICE
    require(not has_weights, Cause.weighted_prediction)
    if first_mb >= sps.size:
        raise StreamError(Cause.out_of_range, E.mb_address)
    lists = _LISTS[slice_type]
    header = SliceHeader(sps, pps, first_mb, list(pps.last_references[:lists]))

    code(E.frame_num, sps.frame_num_bits)
    if is_idr:
        code(E.idr_pic_id)
    _picture_order(code, sps, pps)
    if pps.redundant_present:
        code(E.redundant_pic_cnt)
    if is_b:
        code(E.direct_spatial_mv_pred_flag)
    if lists and code(E.num_ref_idx_active_override_flag):
        header.last_references = [code(element) for element in _LAST_REFERENCE[:lists]]
    for flag in _MODIFIED[:lists]:
        _ref_pic_list_modification(code, flag)
    if is_reference:
        _dec_ref_pic_marking(code, is_idr)
    header.qp = pps.qp + code(E.slice_qp_delta)
    require(0 <= header.qp <= 51)
    if pps.deblocking_control and code(E.disable_deblocking_filter_idc) != 1:
        code(E.slice_alpha_c0_offset_div2)
        code(E.slice_beta_offset_div2)
    if pps.groups.map_type in (3, 4, 5):
        cycles = -(-sps.size // pps.groups.rate)
        header.change_cycle = code(E.slice_group_change_cycle, cycles.bit_length())
        require(header.change_cycle <= cycles)
    return header


def _usable(parameter_set: _Set | Cause) -> _Set:
    if isinstance(parameter_set, Cause):
        raise StreamError(parameter_set)
    return parameter_set


def _picture_order(code: Coder, sps: Sps, pps: Pps) -> None:
    if sps.order_type == 0:
        code(E.pic_order_cnt_lsb, sps.order_lsb_bits)
        if pps.bottom_order_present:
            code(E.delta_pic_order_cnt_bottom)
    elif sps.order_type == 1 and not sps.order_always_zero:
        code(E.delta_pic_order_cnt_0)
        if pps.bottom_order_present:
            code(E.delta_pic_order_cnt_1)


def _check_length(code: Coder) -> None:
    if len(code.items) > MOST_ELEMENTS:
        raise InputError(f"a slice header is past the limit of {MOST_ELEMENTS:,} syntax elements")


def _ref_pic_list_modification(code: Coder, flag: E) -> None:
    if code(flag):
        while (operation := code(E.modification_of_pic_nums_idc)) != 3:
            _check_length(code)
            code(E.long_term_pic_num if operation == 2 else E.abs_diff_pic_num_minus1)


def _dec_ref_pic_marking(code: Coder, is_idr: bool) -> None:
    if is_idr:
        code(E.no_output_of_prior_pics_flag)
        code(E.long_term_reference_flag)
    elif code(E.adaptive_ref_pic_marking_mode_flag):
        while operation := code(E.memory_management_control_operation):
            _check_length(code)
            for element in _MARKING_FIELDS[operation]:
                code(element)
