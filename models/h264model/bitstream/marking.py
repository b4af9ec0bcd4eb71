"""Decoded reference picture marking: H.264 clause 7.3.3.3, with the rules of 7.4.3.3.

The parser does not know which frames are held. It refuses what would be wrong with any.
"""

from collections import Counter

from h264model.bitstream.coder import Coder, require
from h264model.bitstream.elements import Element as E
from h264model.bitstream.parameter_sets import Sps

# Table 7-9.
FREE_SHORT, FREE_LONG, MAKE_LONG, LIMIT_LONG, FREE_ALL, KEEP_LONG = range(1, 7)


def dec_ref_pic_marking(code: Coder, sps: Sps, is_idr: bool, bottom_order: int) -> None:
    """`bottom_order` is the slice's delta_pic_order_cnt_bottom."""
    if is_idr:
        code(E.no_output_of_prior_pics_flag)
        require(code(E.long_term_reference_flag) <= sps.max_frames)
    elif code(E.adaptive_ref_pic_marking_mode_flag):
        _operations(code, sps, bottom_order)


def _operations(code: Coder, sps: Sps, bottom_order: int) -> None:
    counts = Counter[int]()
    indices = sps.max_frames  # MaxLongTermFrameIdx + 1 is at most this
    own_index = -1  # of the current picture, which no later operation may free
    while operation := code(E.memory_management_control_operation):
        counts[operation] += 1
        _check_counts(counts, max(1, sps.max_frames))
        if operation in (FREE_SHORT, MAKE_LONG):
            require(code(E.difference_of_pic_nums_minus1) + 1 < 2**sps.frame_num_bits)
        if operation in (FREE_LONG, MAKE_LONG, KEEP_LONG):
            index = code(E.long_term_pic_num if operation == FREE_LONG else E.long_term_frame_idx)
            require(index < indices and index != own_index)
            if operation == KEEP_LONG:
                own_index = index
        elif operation == LIMIT_LONG:
            indices = code(E.max_long_term_frame_idx_plus1)
            require(own_index < indices <= sps.max_frames)
        elif operation == FREE_ALL:
            require(not counts[KEEP_LONG] and bottom_order > -(2**sps.order_lsb_bits))
            indices = 0


def _check_counts(counts: Counter[int], frames: int) -> None:
    require(max(counts[LIMIT_LONG], counts[FREE_ALL], counts[KEEP_LONG]) <= 1)
    # A frame stops being a short-term reference once, and is freed once.
    most = 0 if counts[FREE_ALL] else frames
    require(counts[FREE_SHORT] + max(counts[MAKE_LONG], counts[FREE_LONG]) <= most)
