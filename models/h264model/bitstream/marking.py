"""Decoded reference picture marking: H.264 clause 7.3.3.3, with the rules of 7.4.3.3.

The parser does not know which frames are held. It refuses what would be wrong with any.
"""

from collections import Counter
from typing import NamedTuple

from h264model.bitstream.coder import Coder, require
from h264model.bitstream.elements import Element as E
from h264model.bitstream.parameter_sets import Sps

# Table 7-9.
FREE_SHORT, FREE_LONG, MAKE_LONG, LIMIT_LONG, FREE_ALL, KEEP_LONG = range(1, 7)


class Operation(NamedTuple):
    kind: int
    distance: int = 0  # from the current picture's number back to a short-term picture's
    long_term: int = 0  # a number or an index, or how many indices there may be


class Marking(NamedTuple):
    is_long_idr: bool = False
    operations: tuple[Operation, ...] | None = None  # None for the sliding window

    @property
    def frees_all(self) -> bool:
        return Operation(FREE_ALL) in (self.operations or ())


def picture_number(code: Coder, element: E, is_field: bool) -> int:
    """Fields have twice the range of frames."""
    return code(element, most=(element.highest + 1 << is_field) - 1)


def dec_ref_pic_marking(
    code: Coder, sps: Sps, is_idr: bool, is_field: bool, bottom_order: int
) -> Marking:
    """`bottom_order` is the slice's delta_pic_order_cnt_bottom."""
    if is_idr:
        code(E.no_output_of_prior_pics_flag)
        is_long = code(E.long_term_reference_flag)
        require(is_long <= sps.max_frames)
        return Marking(is_long_idr=bool(is_long))
    if code(E.adaptive_ref_pic_marking_mode_flag):
        return Marking(operations=tuple(_operations(code, sps, is_field, bottom_order)))
    return Marking()


def _operations(code: Coder, sps: Sps, is_field: bool, bottom_order: int) -> list[Operation]:
    operations, counts = [], Counter[int]()
    indices = sps.max_frames  # MaxLongTermFrameIdx + 1 is at most this
    own_index = -1  # of the current picture, which no later operation may free
    while kind := code(E.memory_management_control_operation):
        counts[kind] += 1
        _check_counts(counts, max(1, sps.max_frames) << is_field)
        distance = index = 0
        if kind in (FREE_SHORT, MAKE_LONG):
            distance = picture_number(code, E.difference_of_pic_nums_minus1, is_field) + 1
            require(distance < 2**sps.frame_num_bits << is_field)
        if kind == FREE_LONG:
            index = picture_number(code, E.long_term_pic_num, is_field)
            require(index >> is_field < indices and index >> is_field != own_index)
        elif kind in (MAKE_LONG, KEEP_LONG):
            index = code(E.long_term_frame_idx)
            # A second field may give its index to the first.
            require(index < indices and (index != own_index or is_field))
            if kind == KEEP_LONG:
                own_index = index
        elif kind == LIMIT_LONG:
            index = indices = code(E.max_long_term_frame_idx_plus1)
            require(own_index < indices <= sps.max_frames)
        elif kind == FREE_ALL:
            require(not counts[KEEP_LONG] and bottom_order > -(2**sps.order_lsb_bits))
            indices = 0
        operations.append(Operation(kind, distance, index))
    return operations


def _check_counts(counts: Counter[int], pictures: int) -> None:
    require(max(counts[LIMIT_LONG], counts[FREE_ALL], counts[KEEP_LONG]) <= 1)
    # A picture stops being a short-term reference once, and is freed once.
    most = 0 if counts[FREE_ALL] else pictures
    require(counts[FREE_SHORT] + max(counts[MAKE_LONG], counts[FREE_LONG]) <= most)
