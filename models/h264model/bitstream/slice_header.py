"""The header of an I, P or B slice: H.264 clause 7.3.3."""

from dataclasses import dataclass

from h264model.bitstream.coder import Coder, require
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause, StreamError
from h264model.bitstream.marking import dec_ref_pic_marking
from h264model.bitstream.parameter_sets import ParameterSets, Pps, Sps

P_SLICE, B_SLICE, I_SLICE, _SI_SLICE = 0, 1, 2, 4
_LISTS = {P_SLICE: 1, B_SLICE: 2, I_SLICE: 0}
_LAST_REFERENCE = E.num_ref_idx_l0_active_minus1, E.num_ref_idx_l1_active_minus1
_MODIFIED = E.ref_pic_list_modification_flag_l0, E.ref_pic_list_modification_flag_l1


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
    require(not is_idr or slice_type in (I_SLICE, _SI_SLICE))
    sps, pps = _parameter_sets(sets, code(E.pic_parameter_set_id))
    # Below the High profiles, bits after the PPS's last field mean nothing.
    require(not (pps.transform_8x8 and sps.is_high), Cause.transform_8x8)
    is_b = slice_type == B_SLICE
    require(slice_type in _LISTS and (sets.limits.b_slices or not is_b), Cause.b_sp_or_si_slice)
    has_weights = pps.weighted_bipred == 1 if is_b else pps.weighted and slice_type == P_SLICE
    require(not has_weights, Cause.weighted_prediction)
    if slice_type != I_SLICE and not sps.max_frames:
        raise StreamError(Cause.out_of_range, E.slice_type)
    if first_mb >= sps.size:
        raise StreamError(Cause.out_of_range, E.mb_address)
    lists = _LISTS[slice_type]
    header = SliceHeader(sps, pps, first_mb, list(pps.last_references[:lists]))

    frame_num = code(E.frame_num, sps.frame_num_bits)
    if is_idr:
        require(frame_num == 0)
        code(E.idr_pic_id)
    bottom_order = _picture_order(code, sps, pps)
    if pps.redundant_present:
        code(E.redundant_pic_cnt)
    if is_b:
        code(E.direct_spatial_mv_pred_flag)
    if lists and code(E.num_ref_idx_active_override_flag):
        header.last_references = [code(element) for element in _LAST_REFERENCE[:lists]]
    require(all(last <= _LAST_REFERENCE[0].highest for last in header.last_references))
    for flag, last in zip(_MODIFIED, header.last_references, strict=False):
        if code(flag):
            _ref_pic_list_modification(code, sps, last)
    if is_reference:
        dec_ref_pic_marking(code, sps, is_idr, bottom_order)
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


def _parameter_sets(sets: ParameterSets, pps_id: int) -> tuple[Sps, Pps]:
    pps = sets.pps[pps_id]
    if isinstance(pps, Cause):
        raise StreamError(pps)
    sps = sets.sps[pps.sps_id]
    if isinstance(sps, Cause):
        raise StreamError(sps)
    if pps.beyond_our_sps:
        raise StreamError(Cause.out_of_range, pps.beyond_our_sps)
    return sps, pps


def _picture_order(code: Coder, sps: Sps, pps: Pps) -> int:
    """Returns delta_pic_order_cnt_bottom."""
    if sps.order_type == 0:
        code(E.pic_order_cnt_lsb, sps.order_lsb_bits)
        if pps.bottom_order_present:
            return code(E.delta_pic_order_cnt_bottom)
    elif sps.order_type == 1 and not sps.order_always_zero:
        code(E.delta_pic_order_cnt_0)
        if pps.bottom_order_present:
            code(E.delta_pic_order_cnt_1)
    return 0


def _ref_pic_list_modification(code: Coder, sps: Sps, last_reference: int) -> None:
    moves = 0
    while (operation := code(E.modification_of_pic_nums_idc)) != 3:
        require(moves <= last_reference)
        moves += 1
        if operation == 2:
            require(code(E.long_term_pic_num) < sps.max_frames)
        else:
            require(code(E.abs_diff_pic_num_minus1) < 2**sps.frame_num_bits)
    require(moves)
