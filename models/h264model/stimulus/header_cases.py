"""Headers on both sides of each rule of clause 7.4 that ties one element to another.

The verdicts are written from the standard, not taken from the parser.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause, Fault
from h264model.stimulus.recipe import Given
from h264model.stimulus.script import HIGH, IDR, size_of

_MMCO, _MOVE = E.memory_management_control_operation, E.modification_of_pic_nums_idc
_INDEX, _INDICES = E.long_term_frame_idx, E.max_long_term_frame_idx_plus1
_MARKING: Given = {E.adaptive_ref_pic_marking_mode_flag: 1}
_MOVING: Given = {E.ref_pic_list_modification_flag_l0: 1}
_INTRA: Given = {E.slice_type: 2, E.mb_type: 3}

# level_idc and MaxDpbMbs, then pictures that fill it exactly, and that just overfill it.
_BUFFERS = [
    (9, 396, (11, 9), (10, 10)),
    (10, 396, (22, 18), (2, 199)),
    (11, 900, (10, 10), (17, 53)),
    (12, 2376, (22, 18), (2, 149)),
    (13, 2376, (22, 18), (20, 20)),
    (20, 2376, (11, 18), (41, 58)),
    (21, 4752, (22, 36), (49, 97)),
    (22, 8100, (45, 36), (20, 28)),
    (30, 8100, (90, 90), (120, 68)),
    (31, 18_000, (80, 45), (41, 88)),
    (32, 20_480, (80, 64), (33, 207)),
    (40, 32_768, (64, 128), (11, 199)),
    (41, 32_768, (32, 64), (120, 67)),
    (42, 34_816, (64, 34), (43, 162)),
    (50, 110_400, (100, 69), (67, 103)),
]


class Case(NamedTuple):
    """An SPS, a PPS and a slice with these values, and the first fault in them."""

    given: Given
    fault: Fault | None


def _sides(
    element: E,
    legal: Sequence[int | list[int]],
    illegal: Sequence[int | list[int]],
    given: Given,
    place: E | None = None,
) -> Iterator[Case]:
    fault = Fault(Cause.out_of_range, place or element)
    yield from (Case({**given, element: value}, None) for value in legal)
    yield from (Case({**given, element: value}, fault) for value in illegal)


def header_cases() -> Iterator[Case]:
    """For a decoder with or without slice groups, and 120 macroblocks wide."""
    for cases in (_sequence, _buffer, _slice, _lists, _distances, _indices, _operations, _depths):
        yield from cases()


def _sequence() -> Iterator[Case]:
    yield from _sides(E.constraint_set_flags, [0x10], [0, 0xEF], {**HIGH, E.profile_idc: 44})
    for width, height in ((1, 1), (120, 2), (3, 256)):
        x, y = 8 * width - 1, 8 * height - 1  # the most pairs of samples that may go
        legal = [[x, 0, y, 0], [0, x, 0, y], [x - 3, 3, 5, y - 5]]
        illegal = [[x + 1], [0, x + 1], [x - 2, 3], [0, 0, y + 1], [0, 0, 5, y - 4], [4096]]
        given = {**size_of(width, height), E.frame_cropping_flag: 1}
        yield from _sides(E.frame_crop_offset, legal, illegal, given)


def _buffer() -> Iterator[Case]:
    for level, macroblocks, *sizes in _BUFFERS:
        for width, height in sizes:
            most = macroblocks // (width * height)
            given = {**_INTRA, **size_of(width, height), E.level_idc: level}
            yield from _sides(E.max_num_ref_frames, [most], [most + 1], given)
    for level in (51, 62, 0, 255):
        given = {**size_of(64, 128), E.level_idc: level}
        yield from _sides(E.max_num_ref_frames, [16], [17], given)
    level_1b = {**size_of(11, 9), E.level_idc: 11, E.constraint_set_flags: 0x10}
    yield from _sides(E.max_num_ref_frames, [4], [5], level_1b)
    yield from _sides(E.max_num_ref_frames, [9], [10], {**level_1b, **HIGH})


def _slice() -> Iterator[Case]:
    yield from _sides(E.slice_type, [2, 7], [0, 1, 3, 5, 6, 8], IDR)
    refused = Fault(Cause.b_sp_or_si_slice, E.pic_parameter_set_id)
    yield from (Case({**IDR, E.slice_type: si}, refused) for si in (4, 9))
    bits = [1 << n for n in range(16)]
    yield from _sides(E.frame_num, [0], bits, {**IDR, E.log2_max_frame_num_minus4: 12})
    yield from _sides(E.max_num_ref_frames, [1, 16], [0], {}, E.slice_type)
    yield from _sides(E.long_term_reference_flag, [0], [1], {**IDR, E.max_num_ref_frames: 0})
    yield from _sides(E.long_term_reference_flag, [1], [], {**IDR, E.max_num_ref_frames: 1})
    yield from _sides(
        E.first_mb_in_slice, [11], [12, *(8192 << n for n in range(5))], {}, E.mb_address
    )
    for initial in (-26, 0, 25):
        legal, illegal = [-26 - initial, 25 - initial], [-27 - initial, 26 - initial]
        yield from _sides(E.slice_qp_delta, legal, illegal, {E.pic_init_qp_minus26: initial})


def _lists() -> Iterator[Case]:
    default, active = E.num_ref_idx_l0_default_active_minus1, E.num_ref_idx_l0_active_minus1
    override, most_frames = E.num_ref_idx_active_override_flag, {E.max_num_ref_frames: 16}
    yield from _sides(default, [15], [16, 31], most_frames, override)
    yield from _sides(default, [31], [], _INTRA)
    yield from _sides(active, [0, 15], [16], {**most_frames, default: 31, override: 1})
    for count in (1, 2, 7, 16):
        moves = [*[0, 1, 2] * 6][:count]
        for length in ({default: count - 1}, {default: 3, override: 1, active: count - 1}):
            given = {**_MOVING, **most_frames, **length}
            yield from _sides(_MOVE, [moves], [[], [*moves, count % 3]], given)


def _distances() -> Iterator[Case]:
    for bits in range(4, 17):
        most, given = 2**bits, {E.log2_max_frame_num_minus4: bits - 4}
        moving = {**given, **_MOVING, _MOVE: [bits % 2]}
        yield from _sides(E.abs_diff_pic_num_minus1, [most - 1], [most], moving)
        marking = {**given, **_MARKING, _MMCO: [1 + 2 * (bits % 2)]}
        legal, illegal = [most - 2, most // 2 - 1], [most - 1, most]
        yield from _sides(E.difference_of_pic_nums_minus1, [*legal], [*illegal], marking)
        order = {
            **_MARKING,
            E.pic_order_cnt_type: 0,
            E.log2_max_pic_order_cnt_lsb_minus4: bits - 4,
            E.bottom_field_pic_order_in_frame_present_flag: 1,
        }
        bottom, far = E.delta_pic_order_cnt_bottom, 1 << bits + 14
        yield from _sides(bottom, [1 - most, far], [-most, -1 - far], {**order, _MMCO: [5]}, _MMCO)
        yield from _sides(bottom, [-most], [], {**order, _MMCO: [1]})


def _indices() -> Iterator[Case]:
    for frames in (1, 5, 16):
        given = {**_MARKING, E.max_num_ref_frames: frames}
        for element, commands in (
            (E.long_term_pic_num, {**_MOVING, _MOVE: [2]}),
            (E.long_term_pic_num, {_MMCO: [2]}),
            (_INDEX, {_MMCO: [3]}),
            (_INDEX, {_MMCO: [6]}),
        ):
            yield from _sides(element, [frames - 1], [frames], {**given, **commands})
        yield from _sides(_INDICES, [0, frames], [frames + 1], {**given, _MMCO: [4]})
    given = {**_MARKING, E.max_num_ref_frames: 16}
    yield from _sides(_INDEX, [6], [7], {**given, _MMCO: [4, 6], _INDICES: 7})
    yield from _sides(_INDEX, [], [0], {**given, _MMCO: [4, 3], _INDICES: 0})
    yield from _sides(_INDEX, [], [0], {**given, _MMCO: [5, 6]})
    yield from _sides(_INDEX, [0], [1], {**given, _MMCO: [5, 4, 6], _INDICES: 1})
    # Nothing may free the current picture once operation 6 has kept it.
    for own in (5, 10):
        others = [own ^ 1 << n for n in range(4)]
        kept = {**given, _INDEX: own}
        yield from _sides(E.long_term_pic_num, others, [own], {**kept, _MMCO: [6, 2]})
        yield from _sides(_INDICES, [own + 1, 16], [own, 0], {**kept, _MMCO: [6, 4]})
        yield from _sides(_INDEX, [[own, 3, 3]], [[own, 3, own]], {**given, _MMCO: [6, 3, 3]})
        yield from _sides(_INDEX, [[own] * 3], [], {**given, _MMCO: [3, 3, 6]})


def _operations() -> Iterator[Case]:
    given: Given = {**_MARKING, _INDICES: 2, _INDEX: [1, 0]}
    legal = [[], [1, 2, 3, 4, 6], [4, 5], [5, 4, 6], [6, 4, 3, 2, 1]]
    twice = [[4, 1, 4], [5, 4, 5], [6, 1, 6], [6, 5]]
    beside_5 = [each for other in (1, 2, 3) for each in ([other, 5], [5, other])]
    yield from _sides(_MMCO, legal, [*twice, *beside_5], given)
    for frames in (1, 3, 16):
        given = {**_MARKING, E.max_num_ref_frames: frames}
        legal = [[1] * frames, [3, 2] * frames]
        illegal = [[first] * frames + [last] for first, last in ((1, 2), (1, 3), (2, 1), (3, 1))]
        yield from _sides(_MMCO, legal, illegal, given)
    yield from _sides(_MMCO, [[1]], [[1, 1]], {**_MARKING, **_INTRA, E.max_num_ref_frames: 0})


def _depths() -> Iterator[Case]:
    """What only deeper samples or a larger picture allow is no damage beside their SPS."""
    qp = E.pic_init_qp_minus26
    yield from _sides(qp, [-26, 25], [-27, -62, -63, 26], {})
    yield from _sides(qp, [], [-27], {**HIGH, E.bit_depth_chroma_minus8: 0})
    other_format = Fault(Cause.not_8_bit_420, E.pic_parameter_set_id)
    for extra in (2, 6):
        deeper = {**HIGH, E.profile_idc: 244, E.bit_depth_luma_minus8: extra}
        yield Case({**deeper, qp: -26 - 6 * extra}, other_format)
    largest = {**size_of(512, 272), E.first_mb_in_slice: 139_263}
    yield Case(largest, Fault(Cause.picture_too_large, E.pic_parameter_set_id))


def slice_group_cases() -> Iterator[Case]:
    """Slice groups that do not fit the picture are found at the end of a slice's header."""
    count, kind, last = E.num_slice_groups_minus1, E.slice_group_map_type, E.slice_qp_delta
    rate, cycle = E.slice_group_change_rate_minus1, E.slice_group_change_cycle
    for changing in (3, 4, 5):
        yield from _sides(count, [1], [2, 3, 5], {kind: changing}, kind)
        yield from _sides(rate, [11], [12, 8191], {count: 1, kind: changing}, cycle)
        yield from _sides(cycle, [6], [7], {count: 1, kind: changing, rate: 1})
    for groups in (2, 8):
        too_long = [[11] * group + [12] for group in range(groups)]
        yield from _sides(E.run_length_minus1, [11], too_long, {count: groups - 1}, last)
    box = {count: 1, kind: 2, E.top_left: 6}
    yield from _sides(E.bottom_right, [6, 11], [5, 9, 14], box, last)
    yield from _sides(E.pic_size_in_map_units_minus1, [11], [10, 12], {count: 1, kind: 6}, last)
    for map_type, element in (
        (0, E.run_length_minus1),
        (2, E.top_left),
        (2, E.bottom_right),
        (4, rate),
        (6, E.pic_size_in_map_units_minus1),
    ):
        given = {count: 1, kind: map_type}
        yield from _sides(element, [], [8192 << n for n in range(5)], given, kind)
        too_large = Fault(Cause.picture_too_large, E.pic_parameter_set_id)
        yield Case({**given, **size_of(512, 272), element: 139_263}, too_large)
