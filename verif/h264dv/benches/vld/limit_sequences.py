"""Streams for the `vld` bench on both sides of the limits of clause 7.4 and of the core."""

from collections.abc import Iterator
from random import Random

from h264model.bitstream import Element as E
from h264model.stimulus.header_cases import header_cases, slice_group_cases
from h264model.stimulus.recipe import Given
from h264model.stimulus.script import HIGH, IDR, Script, size_of

_GROUPS, _MAP_TYPE = E.num_slice_groups_minus1, E.slice_group_map_type


def every_unit_header() -> list[bytes]:
    return [bytes([header, 0x80]) for header in range(1, 256)] + [b"\0\1"]


def header_rules() -> list[bytes]:
    """A parameter set comes only if it differs from the one before it."""
    script, units, before = Script(), [], [b"", b""]
    for case in [*header_cases(), *slice_group_cases()]:
        *sets, last = script.all_three(case.given)
        units += [new for new, old in zip(sets, before, strict=True) if new != old]
        units.append(last)
        before = sets
    return units


def reference_frames() -> list[bytes]:
    """Each SPS keeps a max_num_ref_frames of its own, with each bit at both levels."""
    script, ids = Script(), E.seq_parameter_set_id
    marking: Given = {
        E.adaptive_ref_pic_marking_mode_flag: 1,
        E.memory_management_control_operation: [4],
        E.max_long_term_frame_idx_plus1: 16,
    }
    units = [script.pps({E.pic_parameter_set_id: number, ids: number}) for number in range(32)]
    for turn, order in enumerate([range(32), range(31, -1, -1), range(32)]):
        frames = {number: (0, 15, 16)[(number + turn) % 3] for number in order}
        units += [script.sps({ids: n, E.max_num_ref_frames: most}) for n, most in frames.items()]
        for number, most in frames.items():
            own: Given = {E.pic_parameter_set_id: number}
            if most == 15:
                units.append(script.slice({**marking, **own, E.max_long_term_frame_idx_plus1: 15}))
            units.append(script.slice({**marking, **own}))
    return units


def any_commands(rng: Random, count: int) -> list[bytes]:
    """Slices that modify their list and mark frames at random, half of them against the rules."""
    script, units = Script(), []
    for number in range(count):
        if number % 10 == 0:
            frames = rng.choice([1, 2, 3, rng.randint(4, 16)])
            sets = {
                E.max_num_ref_frames: frames,
                E.num_ref_idx_l0_default_active_minus1: frames - 1,
            }
            units += [script.sps(sets), script.pps(sets)]
        indices = [*range(frames), *range(frames + 1)]
        given: Given = {
            E.ref_pic_list_modification_flag_l0: int(rng.random() < 0.3),
            E.modification_of_pic_nums_idc: rng.choices(range(3), k=rng.randint(1, 3)),
            E.adaptive_ref_pic_marking_mode_flag: 1,
            E.memory_management_control_operation: rng.choices(range(1, 7), k=rng.randint(1, 4)),
            E.long_term_pic_num: rng.choices(indices, k=7),
            E.long_term_frame_idx: rng.choices(indices, k=4),
            E.max_long_term_frame_idx_plus1: rng.choice(indices) + 1,
        }
        units.append(script.slice(given))
    return units


def longest_headers() -> list[bytes]:
    """Each loop of an SPS at its longest, and the highest index of a reference."""
    given: Given = {
        **HIGH,
        E.seq_scaling_matrix_present_flag: 1,
        E.seq_scaling_list_present_flag: 1,
        E.delta_scale: 1,
        E.pic_order_cnt_type: 1,
        E.num_ref_frames_in_pic_order_cnt_cycle: 255,
        E.offset_for_ref_frame: range(-127, 128),
        E.max_num_ref_frames: 16,
        E.num_ref_idx_l0_default_active_minus1: 15,
        E.mb_skip_run: 0,
    }
    script = Script()
    units = [script.sps(given), script.pps(given)]
    for last in range(1, 16):
        active = {E.num_ref_idx_active_override_flag: 1, E.num_ref_idx_l0_active_minus1: last}
        indices = [last, last + (last > 1)]  # one bit cannot be out of range
        units.append(script.slice({**given, **active, E.mb_type: 1, E.ref_idx_l0: indices}))
    return units


def largest_sizes(widest: int) -> Iterator[list[bytes]]:
    """Pictures that just fit and just do not, with coded macroblocks up to and past their end."""
    tallest = min(256, 8192 // widest)
    fitting = [(widest, tallest), (min(widest, 32), 256), (min(widest, 64), 128)]
    for width, height in [*fitting, (widest + 1, 1), (widest, tallest + 1), (1, 257), (34, 241)]:
        first = max(0, width * height - width - 2)
        given = {**IDR, E.first_mb_in_slice: first, E.mb_type: [7] * (width - 2) + [23] * 5}
        yield Script().all_three({**given, **size_of(width, height)})


def largest_groups() -> Iterator[list[bytes]]:
    """Each field of the slice groups at its highest, and the last macroblocks of a group."""
    changing: list[Given] = [
        {E.slice_group_change_rate_minus1: 8191, E.slice_group_change_cycle: 1},
        {E.slice_group_change_cycle: 8191},
        {E.slice_group_change_cycle: 8192},
    ]
    maps: list[Given] = [
        {E.run_length_minus1: [8190, 8191]},
        {_GROUPS: 7, E.run_length_minus1: [8184, *[0] * 7]},
        {_MAP_TYPE: 2, E.top_left: 8191, E.bottom_right: 8191},
        {_GROUPS: 7, _MAP_TYPE: 2, E.top_left: range(8185, 8192), E.bottom_right: 8191},
        *({_MAP_TYPE: 4, **each} for each in changing),
        {_MAP_TYPE: 3, **changing[1]},
        {_MAP_TYPE: 5, **changing[1]},
    ]
    for given in maps:
        last_few = {E.first_mb_in_slice: 8184, E.mb_skip_run: 9}
        yield Script().all_three({**size_of(32, 256), _GROUPS: 1, **last_few, **given})


def most_units() -> bytes:
    """More NAL units than the records count, with an error on each side of the wrap."""
    return b"\0\0\1\x0a" * 65_535 + b"\0\0\1\x2a" * 3
