"""The header of an I, P or B slice: H.264 clause 7.3.3."""

from dataclasses import dataclass, field

from h264model.bitstream.coder import Coder, require
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause, StreamError
from h264model.bitstream.marking import Marking, dec_ref_pic_marking, picture_number
from h264model.bitstream.parameter_sets import Limits, ParameterSets, Pps, Sps
from h264model.bitstream.weights import WeightTable, pred_weight_table

P_SLICE, B_SLICE, I_SLICE, _SI_SLICE = 0, 1, 2, 4
TOP, BOTTOM, FRAME = 1, 2, 3  # the fields that a picture has, as bits
EXPLICIT, IMPLICIT = 1, 2  # weighted_bipred_idc
# modification_of_pic_nums_idc
MOVE_EARLIER, MOVE_LATER, MOVE_LONG, END_OF_MOVES = range(4)

_LISTS = {P_SLICE: 1, B_SLICE: 2, I_SLICE: 0}
_LAST_REFERENCE = E.num_ref_idx_l0_active_minus1, E.num_ref_idx_l1_active_minus1
_MODIFIED = E.ref_pic_list_modification_flag_l0, E.ref_pic_list_modification_flag_l1

Move = tuple[int, int]  # the operation, and the distance or the long-term number


@dataclass
class SliceHeader:
    sps: Sps
    pps: Pps
    is_idr: bool
    is_reference: bool
    first_mb: int = 0
    lists: int = 0  # none in an I slice, one in a P slice, two in a B slice
    frame_num: int = 0
    structure: int = FRAME
    idr_pic_id: int = 0
    order_lsb: int = 0
    order_delta: int = 0  # delta_pic_order_cnt[0]
    bottom_order_delta: int = 0  # delta_pic_order_cnt_bottom, or delta_pic_order_cnt[1]
    redundant: int = 0
    spatial_direct: bool = False
    last_references: list[int] = field(default_factory=list)  # of each list
    moves: list[list[Move]] = field(default_factory=list)  # likewise
    weights: WeightTable | None = None
    marking: Marking = field(default_factory=Marking)
    cabac_init_idc: int = 0
    qp: int = 0
    filter_mode: int = 0  # disable_deblocking_filter_idc
    alpha_offset: int = 0  # FilterOffsetA
    beta_offset: int = 0
    change_cycle: int = 0

    @property
    def is_field(self) -> bool:
        return self.structure != FRAME

    @property
    def rows(self) -> int:
        """Of macroblocks, in this picture."""
        return self.sps.frame_rows >> self.is_field

    @property
    def size(self) -> int:
        return self.sps.width * self.rows

    @property
    def picture_marks(self) -> tuple[object, ...]:
        """What all slices of a picture share, and the next picture's do not: clause 7.4.1.2.4."""
        order = self.order_lsb, self.order_delta, self.bottom_order_delta
        kind = self.is_idr, self.idr_pic_id, self.is_reference
        return self.frame_num, self.structure, order, kind, self.sps


def slice_header(code: Coder, sets: ParameterSets, is_idr: bool, is_reference: bool) -> SliceHeader:
    first_mb, slice_type = code(E.first_mb_in_slice), code(E.slice_type) % 5
    require(not is_idr or slice_type in (I_SLICE, _SI_SLICE))
    sps, pps = sets.in_force(code(E.pic_parameter_set_id))
    _check_tools(sets.limits, sps, pps, slice_type)
    if slice_type != I_SLICE and not sps.max_frames:
        raise StreamError(Cause.out_of_range, E.slice_type)
    header = SliceHeader(sps, pps, is_idr, is_reference, first_mb, _LISTS[slice_type])
    _check_first_macroblock(header)

    _picture(code, header)
    if pps.redundant_present:
        header.redundant = code(E.redundant_pic_cnt)
    if header.lists:
        _references(code, header)
    if is_reference:
        bottom_order = header.bottom_order_delta if sps.order_type == 0 else 0
        header.marking = dec_ref_pic_marking(code, sps, is_idr, header.is_field, bottom_order)
    if pps.is_cabac and header.lists:
        header.cabac_init_idc = code(E.cabac_init_idc)
    header.qp = pps.qp + code(E.slice_qp_delta)
    require(0 <= header.qp <= 51)
    if pps.deblocking_control:
        header.filter_mode = code(E.disable_deblocking_filter_idc)
        if header.filter_mode != 1:
            header.alpha_offset = 2 * code(E.slice_alpha_c0_offset_div2)
            header.beta_offset = 2 * code(E.slice_beta_offset_div2)
    if pps.groups.map_type in (3, 4, 5):
        cycles = -(-sps.size // pps.groups.rate)
        most = max(cycles, E.slice_group_change_cycle.highest)
        header.change_cycle = code(E.slice_group_change_cycle, cycles.bit_length(), most)
        require(header.change_cycle <= cycles)
    return header


def _check_tools(limits: Limits, sps: Sps, pps: Pps, slice_type: int) -> None:
    if limits.all_tools:
        require(slice_type in _LISTS, Cause.sp_or_si_slice)
        return
    require(not pps.transform_8x8, Cause.transform_8x8)
    is_known = slice_type in _LISTS and (limits.b_slices or slice_type != B_SLICE)
    require(is_known, Cause.b_sp_or_si_slice)
    require(not _has_weights(pps, _LISTS[slice_type]), Cause.weighted_prediction)


def _has_weights(pps: Pps, lists: int) -> bool:
    return pps.weighted_bipred == EXPLICIT if lists == 2 else bool(pps.weighted and lists)


def _check_first_macroblock(header: SliceHeader) -> None:
    if header.first_mb >= header.size:
        raise StreamError(Cause.out_of_range, E.mb_address)


def _picture(code: Coder, header: SliceHeader) -> None:
    sps = header.sps
    header.frame_num = code(E.frame_num, sps.frame_num_bits)
    require(not (header.is_idr and header.frame_num))
    if sps.has_fields and code(E.field_pic_flag):
        header.structure = BOTTOM if code(E.bottom_field_flag) else TOP
        _check_first_macroblock(header)
    require(header.is_field or not sps.mbaff, Cause.mbaff)
    if header.is_idr:
        header.idr_pic_id = code(E.idr_pic_id)

    has_bottom_order = header.pps.bottom_order_present and not header.is_field
    if sps.order_type == 0:
        header.order_lsb = code(E.pic_order_cnt_lsb, sps.order_lsb_bits)
        if has_bottom_order:
            header.bottom_order_delta = code(E.delta_pic_order_cnt_bottom)
    elif sps.order_type == 1 and not sps.order_always_zero:
        header.order_delta = code(E.delta_pic_order_cnt_0)
        if has_bottom_order:
            header.bottom_order_delta = code(E.delta_pic_order_cnt_1)


def _references(code: Coder, header: SliceHeader) -> None:
    pps, lists, most = header.pps, header.lists, 31 if header.is_field else 15
    if lists == 2:
        header.spatial_direct = bool(code(E.direct_spatial_mv_pred_flag))
    header.last_references = list(pps.last_references[:lists])
    if code(E.num_ref_idx_active_override_flag):
        header.last_references = [code(each, most=most) for each in _LAST_REFERENCE[:lists]]
    require(max(header.last_references) <= most)
    for flag, last in zip(_MODIFIED, header.last_references, strict=False):
        header.moves.append(_ref_pic_list_modification(code, header, last) if code(flag) else [])
    if _has_weights(pps, lists):
        header.weights = pred_weight_table(code, header.last_references, header.sps.has_chroma)


def _ref_pic_list_modification(code: Coder, header: SliceHeader, last: int) -> list[Move]:
    sps, moves = header.sps, list[Move]()
    while (operation := code(E.modification_of_pic_nums_idc)) != END_OF_MOVES:
        require(len(moves) <= last)
        if operation == MOVE_LONG:
            number = picture_number(code, E.long_term_pic_num, header.is_field)
            require(number < sps.max_frames << header.is_field)
        else:
            number = picture_number(code, E.abs_diff_pic_num_minus1, header.is_field) + 1
            require(number <= 2**sps.frame_num_bits << header.is_field)
        moves.append((operation, number))
    require(moves)
    return moves
