"""SPS and PPS: H.264 clauses 7.3.2.1 and 7.3.2.2.

A set that asks for a tool past the decoder's `Limits` is read no further. It is kept as the
cause, which a slice that uses the set then reports.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from h264model.bitstream.coder import Coder, require
from h264model.bitstream.elements import MOST_MACROBLOCKS
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause, StreamError
from h264model.bitstream.scaling import FLAT, Matrices, Weights, filled_in, scaling_lists

# The profiles whose SPS has chroma_format_idc.
HIGH_PROFILES = {44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244}
TALLEST = 256  # macroblocks, at level 4
BASELINE, MAIN, EXTENDED, HIGH = 66, 77, 88, 100
_INTRA_PROFILE, _CONSTRAINT_SET3 = 44, 0x10

# MaxDpbMbs by level_idc, from table A-1. Any other level has room for 16 of our largest pictures.
_LEVEL_1B, _LEVEL_1_1 = 9, 11
BUFFER_MACROBLOCKS = {
    **dict.fromkeys([_LEVEL_1B, 10], 396),
    _LEVEL_1_1: 900,
    **dict.fromkeys([12, 13, 20], 2376),
    21: 4752,
    **dict.fromkeys([22, 30], 8100),
    31: 18_000,
    32: 20_480,
    **dict.fromkeys([40, 41], 32_768),
    42: 34_816,
    50: 110_400,
}


@dataclass(frozen=True)
class Limits:
    """What a decoder was built for. The defaults are those of `vld`."""

    widest: int = 120  # macroblocks
    slice_groups: bool = True
    explicit_maps: int = 2
    b_slices: bool = False  # without weights
    tallest: int = TALLEST
    largest: int = MOST_MACROBLOCKS
    all_tools: bool = False  # of the Main and High profiles, but for MBAFF


# The golden decoder's. The largest picture is that of level 5.2, such as 4096x2304.
ALL_TOOLS = Limits(widest=1024, explicit_maps=256, tallest=1024, largest=36_864, all_tools=True)


@dataclass
class Sps:
    profile: int = 0
    level: int = 0
    has_chroma: bool = True
    matrices: Matrices | None = None
    frame_num_bits: int = 0
    order_type: int = 0
    order_lsb_bits: int = 0
    order_always_zero: int = 0
    non_reference_offset: int = 0
    bottom_offset: int = 0
    reference_offsets: list[int] = field(default_factory=list)
    max_frames: int = 0  # max_num_ref_frames
    allows_gaps: int = 0
    width: int = 0  # macroblocks
    height: int = 0  # map units: macroblocks, or with `has_fields` pairs of them
    has_fields: bool = False
    mbaff: int = 0
    infers_8x8: int = 0  # direct_8x8_inference_flag
    crop: tuple[int, ...] = (0, 0, 0, 0)  # luma samples: left, right, top, bottom
    vui: str = field(default="0", compare=False)  # the bits from vui_parameters_present_flag on

    @property
    def is_high(self) -> bool:
        return self.profile in HIGH_PROFILES

    @property
    def size(self) -> int:
        """In map units."""
        return self.width * self.height

    @property
    def frame_rows(self) -> int:
        return self.height << self.has_fields


@dataclass
class SliceGroups:
    count: int = 1
    map_type: int | None = None
    run_lengths: list[int] = field(default_factory=list)
    rectangles: list[tuple[int, int]] = field(default_factory=list)
    direction: int = 0
    rate: int = 0
    ids: list[int] = field(default_factory=list)


class HighFields(NamedTuple):
    """The end of a PPS. Below the High profiles its bits mean nothing."""

    transform_8x8: int = 0
    scaling_lists: list[Weights | None] | None = None
    cr_qp_offset: int | None = None
    damage: StreamError | None = None


@dataclass
class Pps:
    sps_id: int
    is_cabac: int = 0
    bottom_order_present: int = 0
    groups: SliceGroups = field(default_factory=SliceGroups)
    last_references: tuple[int, int] = (0, 0)
    weighted: int = 0
    weighted_bipred: int = 0
    qp: int = 0
    cb_qp_offset: int = 0
    deblocking_control: int = 0
    constrained_intra: int = 0
    redundant_present: int = 0
    high: HighFields = field(default_factory=HighFields)
    # It was read no further: this asks for deeper samples or a larger picture than we take.
    # Only the SPS in force at a slice tells whether that is unsupported, or damage.
    beyond_our_sps: E | None = None

    @property
    def transform_8x8(self) -> int:
        return self.high.transform_8x8

    @property
    def chroma_qp_offsets(self) -> tuple[int, int]:
        second = self.high.cr_qp_offset
        return self.cb_qp_offset, self.cb_qp_offset if second is None else second

    def matrices(self, sps: Sps) -> Matrices:
        if self.high.scaling_lists:
            return filled_in(self.high.scaling_lists, sps.matrices)
        return sps.matrices or FLAT


class ParameterSets:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.vui = "0"  # what a writer puts from vui_parameters_present_flag on
        self.sps: list[Sps | Cause] = [Cause.missing_sps] * 32
        self.pps: list[Pps | Cause] = [Cause.missing_pps] * 256
        self.refused_profile = 0  # the last profile_idc that gave `Cause.higher_profile`

    def seq_parameter_set(self, code: Coder) -> None:
        profile, set3 = code(E.profile_idc), code(E.constraint_set_flags) & _CONSTRAINT_SET3
        require(set3 or profile != _INTRA_PROFILE)
        sps = Sps(profile, level=code(E.level_idc))
        if sps.level == _LEVEL_1_1 and set3 and not sps.is_high:
            sps.level = _LEVEL_1B
        number = code(E.seq_parameter_set_id)
        self.sps[number] = Cause.missing_sps  # a damaged set must not leave the old one in force
        self.sps[number] = self._rest_of_sps(code, sps)

    def pic_parameter_set(self, code: Coder) -> None:
        number = code(E.pic_parameter_set_id)
        self.pps[number] = Cause.missing_pps
        self.pps[number] = self._rest_of_pps(code, Pps(code(E.seq_parameter_set_id)))

    def in_force(self, pps_id: int) -> tuple[Sps, Pps]:
        pps = self.pps[pps_id]
        if isinstance(pps, Cause):
            raise StreamError(pps)
        sps = self.sps[pps.sps_id]
        if isinstance(sps, Cause):
            raise StreamError(sps)
        if pps.beyond_our_sps:
            raise StreamError(Cause.out_of_range, pps.beyond_our_sps)
        if not sps.is_high and pps.high != HighFields():
            return sps, replace(pps, high=HighFields())
        if pps.high.damage:
            raise StreamError(pps.high.damage.cause, pps.high.damage.element)
        return sps, pps

    def _rest_of_sps(self, code: Coder, sps: Sps) -> Sps | Cause:
        limits = self.limits
        if limits.all_tools and sps.profile not in (BASELINE, MAIN, EXTENDED, HIGH):
            self.refused_profile = sps.profile
            return Cause.higher_profile
        if sps.is_high and not self._high_fields_of_sps(code, sps):
            return Cause.not_8_bit_420
        sps.frame_num_bits = code(E.log2_max_frame_num_minus4) + 4
        _picture_order(code, sps)
        sps.max_frames = code(E.max_num_ref_frames)
        sps.allows_gaps = code(E.gaps_in_frame_num_value_allowed_flag)
        sps.width = code(E.pic_width_in_mbs_minus1) + 1
        sps.height = code(E.pic_height_in_map_units_minus1) + 1
        if not code(E.frame_mbs_only_flag):
            if not limits.all_tools:
                return Cause.fields
            sps.has_fields, sps.mbaff = True, code(E.mb_adaptive_frame_field_flag)
        size = sps.width * sps.frame_rows
        if sps.width > limits.widest or sps.frame_rows > limits.tallest or size > limits.largest:
            return Cause.picture_too_large
        # Many real files claim too low a level, and the golden decoder has room for them.
        room = BUFFER_MACROBLOCKS.get(sps.level, 16 * MOST_MACROBLOCKS)
        if sps.max_frames * size > room and not limits.all_tools:
            raise StreamError(Cause.out_of_range, E.max_num_ref_frames)
        sps.infers_8x8 = code(E.direct_8x8_inference_flag)
        require(sps.infers_8x8 or not sps.has_fields)
        if code(E.frame_cropping_flag):
            step = 2 if sps.has_chroma else 1
            across = _cropping(code, sps.width, step)
            sps.crop = *across, *_cropping(code, sps.frame_rows, step << sps.has_fields)
        sps.vui = code.rest(self.vui)
        return sps

    def _high_fields_of_sps(self, code: Coder, sps: Sps) -> bool:
        """False for samples of a kind that the decoder lacks."""
        chroma_format = code(E.chroma_format_idc)
        if chroma_format not in ((0, 1) if self.limits.all_tools else (1,)):
            return False
        if code(E.bit_depth_luma_minus8) or code(E.bit_depth_chroma_minus8):
            return False
        sps.has_chroma = bool(chroma_format)
        is_lossless = code(E.qpprime_y_zero_transform_bypass_flag)
        require(not (is_lossless and self.limits.all_tools))
        if code(E.seq_scaling_matrix_present_flag):
            sps.matrices = filled_in(scaling_lists(code, E.seq_scaling_list_present_flag, 8))
        return True

    def _rest_of_pps(self, code: Coder, pps: Pps) -> Pps | Cause:
        pps.is_cabac = code(E.entropy_coding_mode_flag)
        if pps.is_cabac and not self.limits.all_tools:
            return Cause.cabac
        pps.bottom_order_present = code(E.bottom_field_pic_order_in_frame_present_flag)
        pps.groups.count = code(E.num_slice_groups_minus1) + 1
        if pps.groups.count > 1:
            if not self.limits.slice_groups:
                return Cause.slice_groups
            try:
                self._slice_groups(code, pps.groups)
            except _PastOurLargestPictureError:
                return Pps(pps.sps_id, beyond_our_sps=E.slice_group_map_type)
        last_of_list_0 = code(E.num_ref_idx_l0_default_active_minus1)
        pps.last_references = last_of_list_0, code(E.num_ref_idx_l1_default_active_minus1)
        pps.weighted = code(E.weighted_pred_flag)
        pps.weighted_bipred = code(E.weighted_bipred_idc)
        pps.qp = code(E.pic_init_qp_minus26) + 26
        if pps.qp < 0:
            return Pps(pps.sps_id, beyond_our_sps=E.pic_init_qp_minus26)
        code(E.pic_init_qs_minus26)
        pps.cb_qp_offset = code(E.chroma_qp_index_offset)
        pps.deblocking_control = code(E.deblocking_filter_control_present_flag)
        pps.constrained_intra = code(E.constrained_intra_pred_flag)
        pps.redundant_present = code(E.redundant_pic_cnt_present_flag)
        if code.more_rbsp_data():
            pps.high = self._high_fields_of_pps(code)
        return pps

    def _high_fields_of_pps(self, code: Coder) -> HighFields:
        transform_8x8, lists = code(E.transform_8x8_mode_flag), None
        if not self.limits.all_tools:
            code.rest("01")  # no scaling matrix, and a second chroma offset of 0
            return HighFields(transform_8x8)
        try:
            if code(E.pic_scaling_matrix_present_flag):
                lists = scaling_lists(code, E.pic_scaling_list_present_flag, 6 + 2 * transform_8x8)
            return HighFields(transform_8x8, lists, code(E.second_chroma_qp_index_offset))
        except StreamError as error:
            return HighFields(damage=StreamError(error.cause, code.last))

    def _slice_groups(self, code: Coder, groups: SliceGroups) -> None:
        def units(element: E) -> int:
            """An address in the map, or a length less one."""
            if (value := code(element)) >= self.limits.largest:
                raise _PastOurLargestPictureError
            return value

        last = groups.count - 1
        groups.map_type = code(E.slice_group_map_type)
        if groups.map_type == 0:
            groups.run_lengths = [units(E.run_length_minus1) + 1 for _ in range(last + 1)]
        elif groups.map_type == 2:
            groups.rectangles = [(units(E.top_left), units(E.bottom_right)) for _ in range(last)]
        elif groups.map_type in (3, 4, 5):
            require(groups.count == 2)
            groups.direction = code(E.slice_group_change_direction_flag)
            groups.rate = units(E.slice_group_change_rate_minus1) + 1
        elif groups.map_type == 6:
            held = sum(isinstance(pps, Pps) and pps.groups.map_type == 6 for pps in self.pps)
            require(held < self.limits.explicit_maps, Cause.too_many_explicit_maps)
            size = units(E.pic_size_in_map_units_minus1) + 1
            groups.ids = [code(E.slice_group_id, last.bit_length(), last) for _ in range(size)]


class _PastOurLargestPictureError(Exception):
    pass


def _picture_order(code: Coder, sps: Sps) -> None:
    sps.order_type = code(E.pic_order_cnt_type)
    if sps.order_type == 0:
        sps.order_lsb_bits = code(E.log2_max_pic_order_cnt_lsb_minus4) + 4
    elif sps.order_type == 1:
        sps.order_always_zero = code(E.delta_pic_order_always_zero_flag)
        sps.non_reference_offset = code(E.offset_for_non_ref_pic)
        sps.bottom_offset = code(E.offset_for_top_to_bottom_field)
        cycle = code(E.num_ref_frames_in_pic_order_cnt_cycle)
        sps.reference_offsets = [code(E.offset_for_ref_frame) for _ in range(cycle)]


def _cropping(code: Coder, macroblocks: int, step: int) -> list[int]:
    """Two opposite offsets, in samples. They must leave something."""
    offsets = []
    for _ in range(2):
        offsets.append(step * code(E.frame_crop_offset))
        require(sum(offsets) < 16 * macroblocks)
    return offsets
