"""SPS and PPS, H.264 clauses 7.3.2.1 and 7.3.2.2, up to the last field that parsing needs.

A set that asks for a tool outside Baseline is read no further. It is kept as the cause,
which a slice that uses the set then reports.
"""

from dataclasses import dataclass, field

from h264model.bitstream.coder import Coder, require
from h264model.bitstream.elements import MOST_MACROBLOCKS
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause, StreamError

# The profiles whose SPS has chroma_format_idc.
HIGH_PROFILES = {44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244}
TALLEST = 256  # macroblocks, at level 4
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
    """What a decoder was built for."""

    widest: int = 120  # macroblocks
    slice_groups: bool = True
    explicit_maps: int = 2
    b_slices: bool = False


@dataclass
class Sps:
    is_high: bool = False
    level: int = 0
    frame_num_bits: int = 0
    order_type: int = 0
    order_lsb_bits: int = 0
    order_always_zero: int = 0
    max_frames: int = 0  # max_num_ref_frames
    width: int = 0  # macroblocks
    height: int = 0

    @property
    def size(self) -> int:
        return self.width * self.height


@dataclass
class SliceGroups:
    count: int = 1
    map_type: int | None = None
    run_lengths: list[int] = field(default_factory=list)
    rectangles: list[tuple[int, int]] = field(default_factory=list)
    direction: int = 0
    rate: int = 0
    ids: list[int] = field(default_factory=list)


@dataclass
class Pps:
    sps_id: int
    bottom_order_present: int = 0
    groups: SliceGroups = field(default_factory=SliceGroups)
    last_references: tuple[int, int] = (0, 0)
    weighted: int = 0
    weighted_bipred: int = 0
    qp: int = 0
    deblocking_control: int = 0
    redundant_present: int = 0
    transform_8x8: int = 0
    # It was read no further: this asks for deeper samples or a larger picture than we take.
    # Only the SPS in force at a slice tells whether that is unsupported, or damage.
    beyond_our_sps: E | None = None


class ParameterSets:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.vui = "0"  # what a writer puts from vui_parameters_present_flag on
        self.sps: list[Sps | Cause] = [Cause.missing_sps] * 32
        self.pps: list[Pps | Cause] = [Cause.missing_pps] * 256

    def seq_parameter_set(self, code: Coder) -> None:
        profile, set3 = code(E.profile_idc), code(E.constraint_set_flags) & _CONSTRAINT_SET3
        require(set3 or profile != _INTRA_PROFILE)
        sps = Sps(is_high=profile in HIGH_PROFILES, level=code(E.level_idc))
        if sps.level == _LEVEL_1_1 and set3 and not sps.is_high:
            sps.level = _LEVEL_1B
        number = code(E.seq_parameter_set_id)
        self.sps[number] = Cause.missing_sps  # a damaged set must not leave the old one in force
        self.sps[number] = self._rest_of_sps(code, sps)

    def pic_parameter_set(self, code: Coder) -> None:
        number = code(E.pic_parameter_set_id)
        self.pps[number] = Cause.missing_pps
        self.pps[number] = self._rest_of_pps(code, Pps(code(E.seq_parameter_set_id)))

    def _rest_of_sps(self, code: Coder, sps: Sps) -> Sps | Cause:
        if sps.is_high:
            depths = E.bit_depth_luma_minus8, E.bit_depth_chroma_minus8
            if code(E.chroma_format_idc) != 1 or any(map(code, depths)):
                return Cause.not_8_bit_420
            code(E.qpprime_y_zero_transform_bypass_flag)
            if code(E.seq_scaling_matrix_present_flag):
                for size in [16] * 6 + [64] * 2:
                    _scaling_list(code, size)
        sps.frame_num_bits = code(E.log2_max_frame_num_minus4) + 4
        sps.order_type = code(E.pic_order_cnt_type)
        if sps.order_type == 0:
            sps.order_lsb_bits = code(E.log2_max_pic_order_cnt_lsb_minus4) + 4
        elif sps.order_type == 1:
            sps.order_always_zero = code(E.delta_pic_order_always_zero_flag)
            code(E.offset_for_non_ref_pic)
            code(E.offset_for_top_to_bottom_field)
            for _ in range(code(E.num_ref_frames_in_pic_order_cnt_cycle)):
                code(E.offset_for_ref_frame)
        sps.max_frames = code(E.max_num_ref_frames)
        code(E.gaps_in_frame_num_value_allowed_flag)
        sps.width = code(E.pic_width_in_mbs_minus1) + 1
        sps.height = code(E.pic_height_in_map_units_minus1) + 1
        if not code(E.frame_mbs_only_flag):
            return Cause.fields
        if sps.width > self.limits.widest or sps.height > TALLEST or sps.size > MOST_MACROBLOCKS:
            return Cause.picture_too_large
        if sps.max_frames * sps.size > BUFFER_MACROBLOCKS.get(sps.level, 16 * MOST_MACROBLOCKS):
            raise StreamError(Cause.out_of_range, E.max_num_ref_frames)
        code(E.direct_8x8_inference_flag)
        if code(E.frame_cropping_flag):
            _cropping(code, sps.width)
            _cropping(code, sps.height)
        code.unneeded(self.vui)
        return sps

    def _rest_of_pps(self, code: Coder, pps: Pps) -> Pps | Cause:
        if code(E.entropy_coding_mode_flag):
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
        code(E.chroma_qp_index_offset)
        pps.deblocking_control = code(E.deblocking_filter_control_present_flag)
        code(E.constrained_intra_pred_flag)
        pps.redundant_present = code(E.redundant_pic_cnt_present_flag)
        if code.more_rbsp_data():
            pps.transform_8x8 = code(E.transform_8x8_mode_flag)
            code.unneeded("01")  # no scaling matrix, and a second chroma offset of 0
        return pps

    def _slice_groups(self, code: Coder, groups: SliceGroups) -> None:
        last = groups.count - 1
        groups.map_type = code(E.slice_group_map_type)
        if groups.map_type == 0:
            groups.run_lengths = [_units(code, E.run_length_minus1) + 1 for _ in range(last + 1)]
        elif groups.map_type == 2:
            groups.rectangles = [
                (_units(code, E.top_left), _units(code, E.bottom_right)) for _ in range(last)
            ]
        elif groups.map_type in (3, 4, 5):
            require(groups.count == 2)
            groups.direction = code(E.slice_group_change_direction_flag)
            groups.rate = _units(code, E.slice_group_change_rate_minus1) + 1
        elif groups.map_type == 6:
            held = sum(isinstance(pps, Pps) and pps.groups.map_type == 6 for pps in self.pps)
            require(held < self.limits.explicit_maps, Cause.too_many_explicit_maps)
            size = _units(code, E.pic_size_in_map_units_minus1) + 1
            groups.ids = [code(E.slice_group_id, last.bit_length(), last) for _ in range(size)]


class _PastOurLargestPictureError(Exception):
    pass


def _units(code: Coder, element: E) -> int:
    """An address in a map of slice groups, or a length less one."""
    if (value := code(element)) >= MOST_MACROBLOCKS:
        raise _PastOurLargestPictureError
    return value


def _cropping(code: Coder, macroblocks: int) -> None:
    """Two opposite offsets, which must leave a pair of samples."""
    pairs = 8 * macroblocks
    for _ in range(2):
        pairs -= code(E.frame_crop_offset)
        require(pairs > 0)


def _scaling_list(code: Coder, size: int) -> None:
    if code(E.seq_scaling_list_present_flag):
        scale = 8
        for _ in range(size):
            if not (scale := (scale + code(E.delta_scale)) % 256):
                break
