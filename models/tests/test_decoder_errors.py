"""The golden decoder says what is wrong with a stream, and where."""

from random import Random

import pytest

from h264model.bitstream import Element as E
from h264model.bitstream import nal_units
from h264model.bitstream.macroblock import I_PCM
from h264model.bitstream.parameter_sets import EXTENDED
from h264model.decoder.refusals import UnsupportedError
from h264model.decoder.sequence import Decoder
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe
from h264model.stimulus.script import IDR, Script, size_of
from test_decoder import x264

SLICES = 3  # a picture, after the SPS, the PPS and x264's SEI
ONE = size_of(1, 1)
RAW = {**ONE, **IDR, E.mb_type: I_PCM}


def outcome(units):
    decoder = Decoder()
    return len(list(decoder.decode(units))), decoder.first_errors


def film(settings=""):
    return list(nal_units(x264(f"slices={SLICES}:bframes=0:{settings}")))


def without(units, first, count=1):
    return units[:first] + units[first + count :]


@pytest.mark.parametrize("picture", [0, 5, 13])
@pytest.mark.parametrize(("number", "address", "count"), [(0, 0, 14), (1, 14, 7), (2, 21, 14)])
def test_a_lost_slice(picture, number, address, count):
    frames, (error,) = outcome(without(film(), 3 + SLICES * picture + number))
    assert frames == 14
    assert error == (
        f"NAL unit {4 + SLICES * picture}, macroblock {address}: "
        f"a slice is lost: its picture lacks {count} of its macroblocks"
    )


def test_a_lost_picture():
    assert outcome(without(film(), 3 + SLICES * 4, SLICES)) == (
        13,
        ["NAL unit 15: a picture is lost: frame_num goes from 3 to 5"],
    )


@pytest.mark.parametrize("settings", ["", "keyint=1"])
def test_a_lost_idr_picture_is_missed_unless_another_follows(settings):
    _, errors = outcome(without(film(settings), 3, SLICES))
    assert errors[:1] == [
        "NAL unit 3: a picture is lost: the sequence starts with no IDR picture"
    ] * (not settings)


def test_a_stream_may_start_at_a_recovery_point():
    units = film("keyint=5:open-gop=1:scenecut=0:repeat-headers=1")
    start = [n for n, unit in enumerate(units) if unit[0] % 32 == 7][1]
    assert outcome(units[start:]) == (9, [])


def test_a_repeated_picture():
    units = film()
    _, errors = outcome(units[:9] + units[6:])
    assert errors[0] == "NAL unit 9: frame_num 1 comes twice: a picture is lost or repeated"


@pytest.mark.parametrize("settings", ["cabac=0", "cabac=1"])
def test_a_slice_that_is_cut_or_too_long(settings):
    units = film(settings)
    for damaged in (units[4][:-40], units[4] + b"\x55\x80"):
        frames, errors = outcome([*units[:4], damaged, *units[5:]])
        assert frames == 14
        assert errors[0].startswith("NAL unit 4, macroblock ")


def test_zero_words_behind_cabac_are_no_damage():
    assert outcome([unit + bytes(4) * (unit[0] % 32 == 1) for unit in film()]) == (14, [])


def test_a_missing_parameter_set():
    assert outcome(without(film(), 1))[1][0] == "NAL unit 2: missing pps at pic_parameter_set_id"


@pytest.mark.parametrize(
    ("second", "error"),
    [
        ({E.slice_type: 2, E.mb_type: 1}, "its intra mode needs a neighbour that is not available"),
        (
            {E.mb_skip_run: 0, E.num_ref_idx_active_override_flag: 1, E.ref_idx_l0: 2}
            | {E.num_ref_idx_l0_active_minus1: 2},
            "it refers to a picture that is missing",
        ),
    ],
)
def test_a_macroblock_that_cannot_be_predicted(second, error):
    script = Script()
    units = [*script.all_three(RAW), script.slice({E.frame_num: 1, **second})]
    assert outcome(units) == (2, [f"NAL unit 3, macroblock 0: {error}"])


def test_levels_that_leave_the_transforms_range():
    recipe = Recipe(1, (2, 2), blocks=lambda _, size: [2000] * size)
    assert outcome(Generator(Random(1), recipe).nal_units())[1][0].endswith(
        ": its residual leaves the range of 16 bits"
    )


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({E.slice_type: 3}, "SP and SI slices"),
        ({E.slice_type: 9}, "SP and SI slices"),
        ({E.nal_unit_header: 0x62}, "data partitioning"),
    ],
)
def test_the_tools_of_the_extended_profile(given, name):
    script = Script()
    with pytest.raises(UnsupportedError, match=f"NAL unit 3: the decoder does not support {name}"):
        outcome([*script.all_three({**RAW, E.profile_idc: EXTENDED}), script.slice(given)])
    assert outcome([*script.all_three(RAW), script.slice(given)]) == (
        1,
        [f"NAL unit 3: {name}, which the stream's profile does not allow"],
    )


def test_a_picture_past_the_limit_is_refused_before_any_memory_is_taken():
    with pytest.raises(UnsupportedError, match="pictures of over 36,864 macroblocks"):
        outcome(Script().all_three({**IDR, **size_of(256, 145)}))
