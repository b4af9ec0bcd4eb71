"""Short NAL units of chosen values, legal or not, for directed tests."""

from contextlib import suppress

from h264model.bitstream.coder import Writer
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import COEFFICIENTS, BlockKind, StreamError
from h264model.bitstream.parameter_sets import Limits
from h264model.bitstream.slice_header import I_SLICE
from h264model.bitstream.stream import IDR_SLICE, PPS, REFERENCE, SLICE, SPS, Stream
from h264model.stimulus.recipe import Given

IDR: Given = {E.nal_unit_header: REFERENCE | IDR_SLICE, E.slice_type: I_SLICE, E.mb_type: 3}
HIGH: Given = {E.profile_idc: 100, E.chroma_format_idc: 1}

# 4 by 3 macroblocks, and a P slice that skips the first. All else is 0.
_PLAIN: Given = {
    E.profile_idc: 66,
    E.level_idc: 51,
    E.pic_order_cnt_type: 2,
    E.max_num_ref_frames: 4,
    E.pic_width_in_mbs_minus1: 3,
    E.pic_height_in_map_units_minus1: 2,
    E.frame_mbs_only_flag: 1,
    E.mb_skip_run: 1,
    E.modification_of_pic_nums_idc: 3,
}


def size_of(width: int, height: int) -> Given:
    return {E.pic_width_in_mbs_minus1: width - 1, E.pic_height_in_map_units_minus1: height - 1}


class Script:
    """Writes the units of one stream. A unit ends behind the first element that is refused."""

    def __init__(self) -> None:
        self._stream = Stream(Limits(widest=256, explicit_maps=256))

    def sps(self, given: Given) -> bytes:
        return self._unit({**given, E.nal_unit_header: REFERENCE | SPS})

    def pps(self, given: Given) -> bytes:
        return self._unit({**given, E.nal_unit_header: REFERENCE | PPS})

    def slice(self, given: Given) -> bytes:
        return self._unit({E.nal_unit_header: REFERENCE | SLICE, **given})

    def all_three(self, given: Given) -> list[bytes]:
        return [self.sps(given), self.pps(given), self.slice(given)]

    def _unit(self, given: Given) -> bytes:
        writer = Writer(_Chosen(given))
        with suppress(StreamError):
            self._stream.write_unit(writer)
        return writer.nal_unit()


class _Chosen:
    """The given values, and the plain ones where those give out. A slice has one coded or
    skipped run of macroblocks, or a coded macroblock for each mb_type of a list."""

    def __init__(self, given: Given) -> None:
        self._given = given
        self._turns = {e: list(each) for e, each in given.items() if not isinstance(each, int)}
        self._in_slice = False
        self._blocks = 0

    def value(self, element: E, most: int) -> int:
        self._in_slice |= element is E.first_mb_in_slice
        if turns := self._turns.get(element):
            return turns.pop(0)
        values = self._given.get(element), _PLAIN.get(element)
        return next((each for each in values if isinstance(each, int)), 0)

    def levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]:
        """Ever other numbers of them, so that a wrong neighbour gives a wrong nC."""
        self._blocks += 1
        total = self._blocks * self._blocks % 11
        return [int(place < total) for place in range(COEFFICIENTS[kind])]

    def more_rbsp_data(self) -> bool:
        if self._in_slice:
            return bool(self._turns.get(E.mb_type))
        return E.transform_8x8_mode_flag in self._given
