"""The streams of `enc`'s model: their tools, their pictures and their limits."""

import os
import warnings
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import annex_a
from enc_round_trip import carphone, flat, frames_of, noise, round_trip, window
from h264model.bitstream.macroblock import Kind
from h264model.bitstream.slice_header import BOTTOM, TOP
from h264model.enc import Encoder, Format, Settings, quality
from h264model.enc.records import Omitted
from h264model.encoder.quality import bjontegaard_deltas
from h264model.errors import InputError
from h264model.picture import Picture
from h264model.video import open_clip, sample_clip
from h264model.video.look import Look
from h264model.video.opening import find_clips
from test_motion import seeds

pytestmark = pytest.mark.slow  # the model takes two minutes to compile
CLIPS = find_clips(Path(os.environ["CLIPS"]), warnings.warn) if os.environ.get("CLIPS") else []
WAYS = [
    {"profile": profile, "entropy": entropy, "gop": gop, "interlaced": interlaced}
    for profile, entropy, gop, interlaced in product(
        ["baseline", "main", "high"], ["cabac", "cavlc"], ["ippp", "ibpbp", "intra"], [False, True]
    )
    if profile != "baseline" or (entropy, gop != "ibpbp", interlaced) == ("cavlc", True, False)
]


def name_of(way):
    return "-".join(map(str, way.values()))


@pytest.mark.parametrize("way", WAYS, ids=name_of)
def test_every_profile_and_tool_comes_back(way):
    for qp, slices in ((0, 1), (17, 2), (30, 1), (51, 2)):
        checked = round_trip(carphone(70, 52), qp=qp, slices=slices, **way)
        headers, macroblocks = checked.units[-1].values, checked.macroblocks
        assert headers["profile_idc"] == {"baseline": 66, "main": 77, "high": 100}[way["profile"]]
        assert headers["entropy_coding_mode_flag"] == (way["entropy"] == "cabac")
        assert [len(each.slices) for each in checked.pictures] == [slices] * (
            5 << way["interlaced"]
        )
        assert set(macroblocks["qp"][macroblocks["kind"] != Kind.pcm]) == {qp}
        if way["profile"] != "high" or qp == 30:
            assert macroblocks["transform_8x8"].any() == (way["profile"] == "high")


@pytest.mark.parametrize("entropy", ["cabac", "cavlc"])
def test_every_qp_and_every_type_of_macroblock_comes_back(entropy):
    types, kinds, directions = set(), set(), set()
    for qp in range(52):
        frames = [each.cropped(160, 96) for each in frames_of("carphone_pristine")[qp::5][:3]]
        frames += [window(each, 4 * qp, 0, 160, 96) for each in frames_of("bikes", 40)[28:31:2]]
        for picture in round_trip(frames, qp=qp, gop="ibpbp", entropy=entropy).pictures:
            lists, macroblocks = picture.header.lists, picture.slices[0].macroblocks
            kinds |= {(lists, each) for each in macroblocks["kind"]}
            inter = macroblocks[np.isin(macroblocks["kind"], [Kind.inter, Kind.direct])]
            types |= {(lists, each) for each in inter["mb_type"]}
            directions |= set(inter["sub_mb_types"].ravel())
    intra = Kind.intra_4x4, Kind.intra_8x8, Kind.intra_16x16
    assert kinds >= {*product(range(3), intra), *product([1, 2], [Kind.skipped])}
    assert types == {*product([1], range(4)), *product([2], range(23))}
    assert directions == {0, 1, 2, 3}


@settings(max_examples=120)
@given(seeds, st.integers(1, 70), st.integers(1, 70), st.integers(0, 51), st.sampled_from(WAYS))
def test_small_pictures_of_any_size_and_content(seed, width, height, qp, way):
    rng = np.random.default_rng(seed)
    height += -height % 4 * way["interlaced"]
    shades = np.array([[0, 255], [*range(256)], [127, 128]][rng.integers(3)], np.uint8)
    grain = rng.choice([1, 2, 4, 16])
    planes = rng.choice(shades, (3, 100, 100)).repeat(grain, axis=1).repeat(grain, axis=2)
    frames = []
    for x, y in rng.integers(20, size=(rng.integers(1, 7), 2)):
        inverted = np.uint8(255 * (rng.random() < 0.2))
        luma, *chroma = planes[:, y : y + height, x : x + width] ^ inverted
        frames.append(Picture.from_planes(luma, np.dstack(chroma), (1, 1)))
    slices = int(rng.integers(-(-height // (16 << way["interlaced"])))) + 1
    checked = round_trip(frames, qp=qp, slices=slices, keyint=int(rng.integers(1, 9)), **way)
    assert checked.shown[0].luma.shape == (height + height % 2, width + width % 2)


@pytest.mark.parametrize("gop", ["ippp", "ibpbp", "intra"])
@pytest.mark.parametrize("clip", CLIPS, ids=lambda path: path.stem)
def test_a_users_clip_comes_back(clip, gop):
    frames = list(open_clip(clip, frames=int(os.environ.get("PICTURES") or 0) or None).pictures())
    for qp in (0, 28, 51):
        assert len(round_trip(frames, qp=qp, gop=gop).shown) == len(frames)


def test_the_largest_picture_comes_back():
    frames = [
        Picture(*(np.tile(p, (8, 11, 1)[: p.ndim]) for p in each)) for each in carphone(128, 112, 2)
    ]
    frames = [each.padded(2048).cropped(1920, 1080) for each in frames]
    assert round_trip(frames, slices=3).encoder.level().idc == 40


@pytest.mark.parametrize("entropy", ["cabac", "cavlc"])
def test_noise_at_qp_0_becomes_raw_samples(entropy):
    frames = noise(32, 32, 3)
    checked = round_trip(frames, qp=0, gop="ibpbp", entropy=entropy)
    assert set(checked.macroblocks["kind"]) == {Kind.pcm}
    assert np.array_equal(checked.shown[1].i420(), frames[1].i420().clip(1))


@pytest.mark.parametrize("entropy", ["cabac", "cavlc"])
def test_the_check_sees_a_macroblock_of_over_3200_bits(entropy, monkeypatch):
    monkeypatch.setattr("h264model.bitstream.slice_writer.MOST_MACROBLOCK_BITS", 6000)
    with pytest.raises(AssertionError, match="too long"):
        round_trip(noise(32, 32, 1), qp=6, entropy=entropy)


@pytest.mark.parametrize("profile", ["baseline", "high"])
def test_a_level_that_cavlc_cannot_code_becomes_raw_samples(profile):
    steps = Picture(np.zeros((16, 32), np.uint8), np.zeros((8, 16, 2), np.uint8))
    steps.chroma[:, 8:] = 255
    assert Kind.pcm in round_trip([steps], qp=0, profile=profile).macroblocks["kind"]
    assert Kind.pcm not in round_trip([steps], qp=12, profile=profile).macroblocks["kind"]


def test_cheap_bins_are_paid_with_zero_words():
    checked = round_trip(noise(64, 64, 3, [100, 156]), qp=16, gop="intra")
    assert checked.zero_words > 0
    unit = checked.units[-1]
    with pytest.raises(AssertionError, match=r"7\.4\.2\.10"):
        annex_a.check_picture(checked.pictures[-1], unit._replace(data=unit.data[:-3]))


@pytest.mark.parametrize("shade", [0, 128, 255])
def test_flat_video_is_exact_and_skipped(shade):
    frames = flat(64, 48, [shade] * 4)
    checked = round_trip(frames, qp=20, gop="ibpbp")
    assert np.array_equal(checked.shown[-1].i420(), frames[0].i420())
    assert set(checked.macroblocks["kind"][12:]) == {Kind.skipped}


def kinds_in_display_order(checked):
    """I for an IDR picture, and i for another intra picture."""
    kinds, sequence = [], 0
    for unit, picture in zip(checked.units, checked.pictures, strict=True):
        sequence += picture.header.is_idr
        kind = "I" if picture.header.is_idr else "iPB"[picture.header.lists]
        assert ("level_idc" in unit.own) == picture.header.is_idr
        kinds.append((sequence, picture.header.order_lsb, kind))
    return "".join(kind for _, _, kind in sorted(kinds))


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ({}, "IPPPPPPP"),
        ({"gop": "ibpbp"}, "IBPBPBPP"),
        ({"gop": "intra"}, "IIIIIIII"),
        ({"gop": "intra", "keyint": 3}, "IiiIiiIi"),
        ({"gop": "ibpbp", "keyint": 4}, "IBPPIBPP"),
        ({"gop": "ibpbp", "keyint": 3, "idr_at": [2]}, "IPIBPIBP"),
        ({"keyint": 4, "interlaced": True}, "IPPPPPPPIPPPPPPP"),
    ],
)
def test_the_kinds_of_pictures(options, kinds):
    assert kinds_in_display_order(round_trip(carphone(32, 32, 8), **options)) == kinds


@pytest.mark.parametrize("interlaced", [False, True])
def test_the_counters_of_a_long_clip_wrap(interlaced):
    frames = flat(4, 4, [3 * n for n in range(80)])
    checked = round_trip(frames, qp=10, gop="ibpbp", interlaced=interlaced)
    assert [each.luma[0, 0] for each in checked.shown] == pytest.approx(range(0, 240, 3), abs=1)


@pytest.mark.parametrize(("order", "first"), [("top first", TOP), ("bottom first", BOTTOM)])
def test_fields_keep_their_order_and_predict_from_both_parities(order, first):
    frames = []
    for one, other in zip(*[iter(carphone(count=10, step=1))] * 2, strict=True):
        frames.append(woven := one.padded(2))
        late = first == TOP
        woven.field(late).luma[:], woven.field(late).chroma[:] = other.field(late)
    look = Look(field_order=order)
    checked = round_trip(frames, look=look, gop="ibpbp", interlaced=True)
    assert [each.values["pic_struct"] for each in checked.units] == [first, 3 - first] * 5
    used = np.concatenate([each.tables.motions["references"] for each in checked.pictures])
    assert set(used[:, 0].ravel()) == set(used[:, 1].ravel()) == {-1, 0, 1}


@pytest.mark.parametrize(("x", "y"), [(40, 0), (-24, 20), (0, -28)])
def test_the_window_follows_a_pan_past_its_reach(x, y):
    (scene,) = frames_of("bigbuckbunny", 1)
    frames = [window(scene, 500 + n * x, 300 + n * y, 256, 256) for n in range(8)]
    vectors = round_trip(frames).pictures[-1].tables.motions["vectors"][:, 0]
    assert np.median(vectors.reshape(-1, 2), axis=0).tolist() == [4 * x, 4 * y]


@pytest.mark.parametrize("tool", Omitted.DTYPE.names)
def test_each_tool_can_be_left_out(tool):
    (scene,) = frames_of("bigbuckbunny", 1)
    frames = [window(scene, 500 + 13 * n, 300 + 7 * n, 96, 96) for n in range(5)]
    whole, less = (round_trip(frames, gop="ibpbp", omitted=each) for each in ([], [tool]))
    assert whole.bits != less.bits


@pytest.mark.parametrize(("gop", "most"), [("ibpbp", -8), ("ippp", 0), ("intra", 0)])
def test_it_beats_x264_veryfast(gop, most):
    clip = open_clip(sample_clip("carphone_pristine"), frames=11)
    curves = (
        [quality.measure(clip, name, qp, gop) for qp in (24, 28, 32, 36)]
        for name in (quality.RIVAL, quality.ENC)
    )
    assert bjontegaard_deltas(*curves)[1] < most


def test_a_constant_qp_that_overruns_the_level_is_reported():
    checked = round_trip(noise(352, 288, 1), qp=12)
    assert (checked.encoder.level(), checked.encoder.claimed_level.idc) == (None, 31)
    with pytest.raises(AssertionError, match="MinCR"):
        annex_a.check_level(checked.units)


@pytest.mark.parametrize(
    ("size", "rate", "options", "idc"),
    [
        ((176, 144), 15, {}, 31),
        ((176, 144), 15, {"bitrate": 64}, 11),
        ((176, 144), 15, {"bitrate": 64, "interlaced": True}, 21),
        ((352, 288), 30, {"bitrate": 900}, 13),
        ((352, 288), 30, {"bitrate": 900, "profile": "main"}, 20),
        ((352, 288), 30, {"bitrate": 900, "buffer": 3000}, 21),
        ((1280, 720), 60, {}, 32),
        ((1920, 1080), 30, {"interlaced": True}, 40),
        ((1920, 1080), 30, {"bitrate": 30_000}, 41),
        ((1920, 1080), 30, {"slices": 68}, 40),
        ((1920, 1080), 60, {}, 42),
    ],
)
def test_the_level_is_fixed_before_the_first_picture(size, rate, options, idc):
    assert Encoder(Format(*size, Fraction(rate)), Settings(**options)).level().idc == idc


@pytest.mark.parametrize(
    ("size", "rate", "options", "cause"),
    [
        ((1922, 16), 30, {}, "past the limit of enc, 1920x1088"),
        ((16, 1090), 30, {}, "past the limit of enc"),
        ((16, 18), 30, {"interlaced": True}, "no multiple of 4"),
        ((1920, 1080), 60, {"interlaced": True}, "no level allows fields"),
        ((16, 16), 1000, {}, "no level allows 16x16 at 1000"),
        ((16, 32), 30, {"slices": 3}, "at most 2"),
        ((16, 32), 30, {"slices": 2, "interlaced": True}, "at most 1"),
        ((16, 16), 30, {"profile": "baseline", "interlaced": True}, "Baseline profile lacks"),
        ((16, 16), 30, {"profile": "baseline", "gop": "ibpbp"}, "Baseline profile lacks"),
        ((16, 16), 30, {"profile": "baseline", "entropy": "cabac"}, "Baseline profile lacks"),
        ((16, 16), 30, {"gop": "ibbp"}, "not one of ippp"),
        ((16, 16), 30, {"qp": 52}, "from 0 to 51"),
        ((16, 16), 30, {"keyint": 0}, "at least 1"),
        ((16, 16), 30, {"qp": 20, "bitrate": 100}, "rate control sets the QP"),
        ((16, 16), 30, {"buffer": 100}, "add --bitrate"),
        ((352, 288), 30, {"bitrate": 5}, "--bitrate 5: this video needs at least"),
        ((352, 288), 30, {"bitrate": 900, "buffer": 20}, "--buffer 20: this video needs"),
        ((352, 288), 30, {"bitrate": 10**7}, "no level allows it"),
    ],
)
def test_what_cannot_be_coded_is_refused(size, rate, options, cause):
    with pytest.raises(InputError, match=cause):
        Encoder(Format(*size, Fraction(rate)), Settings(**options))
