import os
import re
import warnings
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path

import av
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import annex_a
from h264model import motion
from h264model.bitstream import Element as E
from h264model.bitstream import Fault, Limits, Stream, nal_units
from h264model.encoder import ESTIMATORS, Encoder, quality
from h264model.encoder.cost import area_satd
from h264model.encoder.field import new_field, to_motion
from h264model.encoder.levels import lowest_level
from h264model.encoder.residual import add_block
from h264model.encoder.task import Task
from h264model.motion.fractional import ALL_POSITIONS, TUNED, packed
from h264model.motion.steering import BY_NEIGHBOURS, BY_PREDICTOR, STEERED
from h264model.picture import Picture
from h264model.stages.inter import predict_inter
from h264model.stages.references import Motion, ReferenceLists, References
from h264model.stages.samples import MacroblockSamples
from h264model.stages.satd import satd
from h264model.video import open_clip, sample_clip
from h264model.video.opening import find_clips
from handmade_stream import decode
from test_motion import seeds

QPS = 0, 12, 28, 40, 51
WAYS = [(name, with_b) for name, each in ESTIMATORS.items() for with_b in {False, each.takes_b}]
CLIPS = find_clips(Path(os.environ["CLIPS"]), warnings.warn) if os.environ.get("CLIPS") else []


@cache
def carphone():
    return list(open_clip(sample_clip("carphone_pristine"), frames=60).pictures())


def round_trip(pictures, name, qp, with_b=False):
    """FFmpeg must show the reconstruction, and the stream must be legal."""
    encoder = Encoder(*pictures[0].luma.shape[::-1], qp, with_b)
    coded = list(encoder.encode(pictures, ESTIMATORS[name].make()))
    data = encoder.parameter_sets() + b"".join(each.data for each in coded)
    for ours, theirs in zip(sorted(coded, key=lambda each: each.number), decode(data), strict=True):
        assert all(map(np.array_equal, ours.picture, theirs)), f"picture {ours.number}"
    return annex_a.checked(data)


@pytest.mark.parametrize(("name", "with_b"), WAYS)
def test_ffmpeg_shows_the_reconstruction(name, with_b):
    pictures = [
        Picture(luma[32:, 48:], chroma[16:, 24:]).cropped(70, 52)
        for luma, chroma in carphone()[::15]
    ]
    for qp in QPS:
        round_trip(pictures, name, qp, with_b)


@pytest.mark.parametrize(("name", "with_b"), WAYS)
@pytest.mark.parametrize("clip", CLIPS, ids=lambda path: path.stem)
def test_ffmpeg_shows_the_reconstruction_of_a_users_clip(clip, name, with_b):
    pictures = list(open_clip(clip, frames=int(os.environ.get("PICTURES") or 0) or None).pictures())
    for qp in QPS:
        round_trip(pictures, name, qp, with_b)


def test_every_qp_and_every_type_of_macroblock_comes_back():
    seen = Counter()
    for qp in range(52):
        pictures = [each.cropped(112, 96) for each in carphone()[qp % 17 :: 19][:3]]
        seen += round_trip(pictures, "jm", qp, with_b=True)
    wanted = [
        *product("P", [E.mb_type, E.sub_mb_type], range(4)),
        *product("B", [E.mb_type], range(23)),
        *product("I", [E.mb_type], [0, 1, 2, 3, 4]),
        *product("I", [E.rem_intra4x4_pred_mode], range(8)),
        *product("I", [E.intra_chroma_pred_mode], range(4)),
        *product("PB", [E.skipped], [0]),
        ("P", E.mb_type, 5),
        ("B", E.mb_type, 23),
    ]
    assert [each for each in wanted if not seen[each]] == []


@settings(max_examples=150)
@given(seeds, st.integers(1, 40), st.integers(1, 40), st.integers(0, 51), st.sampled_from(WAYS))
def test_small_pictures_of_any_size_and_content(seed, width, height, qp, way):
    rng = np.random.default_rng(seed)
    shades = np.array([[0, 255], [*range(256)], [127, 128]][rng.integers(3)], np.uint8)
    grain = rng.choice([1, 2, 4, 16])
    planes = rng.choice(shades, (3, 60, 60)).repeat(grain, axis=1).repeat(grain, axis=2)
    pictures = []
    for x, y in rng.integers(20, size=(rng.integers(1, 5), 2)):
        luma, *chroma = planes[:, y : y + height, x : x + width] ^ np.uint8(
            255 * (rng.random() < 0.2)
        )
        pictures.append(Picture.from_planes(luma, np.dstack(chroma), (1, 1)))
    round_trip(pictures, way[0], qp, way[1])


def grey(luma):
    return Picture.from_planes(np.asarray(luma, np.uint8), None, (2, 2))


def test_more_than_3200_bits_become_raw_samples():
    planes = np.random.default_rng(1).integers(0, 256, (3, 3, 32, 32), np.uint8)
    pictures = [Picture(luma, np.dstack(chroma)[::2, ::2]) for luma, *chroma in planes]
    assert annex_a.raw_macroblocks(round_trip(pictures, "jm", 0, with_b=True)) == 12


def test_a_level_that_has_no_code_becomes_raw_samples():
    steps = Picture(np.zeros((16, 32), np.uint8), np.zeros((8, 16, 2), np.uint8))
    steps.chroma[:, 8:] = 255
    assert annex_a.raw_macroblocks(round_trip([steps], "jm", 0)) >= 1
    assert annex_a.raw_macroblocks(round_trip([steps], "jm", 12)) == 0


@pytest.mark.parametrize("with_b", [False, True])
def test_a_raw_sample_of_0_becomes_1(with_b):
    planes = 255 * np.random.default_rng(1).integers(0, 2, (3, 3, 16, 16), np.uint8)
    pictures = [Picture(luma, np.dstack(chroma)[::2, ::2]) for luma, *chroma in planes]
    assert annex_a.raw_macroblocks(round_trip(pictures, "jm", 0, with_b)) == 3
    first = next(Encoder(16, 16, 0).encode(pictures, ESTIMATORS["jm"].make())).picture
    assert np.array_equal(first.i420(), pictures[0].i420().clip(1))


def test_a_block_that_leaves_16_bits_is_reported():
    samples = np.zeros((4, 4), np.uint8)
    assert add_block(np.array([16000, 0, 16000, *[0] * 13]), samples, 0, 0)
    assert not add_block(np.array([17000, 0, 17000, *[0] * 13]), samples, 0, 0)


def test_the_counters_of_a_long_clip_wrap():
    round_trip([grey(np.full((2, 2), n % 256)) for n in range(530)], "jm", 20, with_b=True)


def test_the_anchor_follows_motion_past_its_reach():
    texture = np.random.default_rng(1).integers(0, 256, (130, 200), np.uint8)
    rows = [np.roll(texture[16 * n : 16 * n + 16], -12 * n, axis=1) for n in range(4)]
    task = Task(
        1, grey(np.vstack(rows)[:, :192]), [motion.ReferencePicture(grey(texture[:64, :192]))], 20
    )
    field = new_field(4, 12)
    field[0, :13, :, :] = (4 * 24, 0, 0)
    found = ESTIMATORS["jm"].make()(task)(2, 3, task.picture.luma[48:, 32:48].copy(), field)
    assert (found.partition, found.cells[0, 0, 0].tolist()) == (0, [4 * 36, 0, 0])


@given(seeds)
def test_the_compiled_stages_equal_the_cores_models(seed):
    rng = np.random.default_rng(seed)
    lumas, chromas = (
        rng.integers(0, 256, (2, 16, 16), np.uint8),
        rng.integers(0, 256, (2, 8, 8, 2), np.uint8),
    )
    references = [*map(motion.ReferencePicture, map(Picture, lumas, chromas))]
    vectors, directions = (
        rng.integers(-99, 99, (2, 4, 4, 2)),
        rng.integers(3, size=(2, 2)).repeat(2, 0).repeat(2, 1),
    )
    unused = -1 * np.stack([directions == 1, directions == 0])
    to_motion(np.concatenate([vectors, unused[..., None]], -1), moving := Motion.new())
    planes, lists = (
        References.of([each.picture for each in references]),
        ReferenceLists.new(slots=[[0], [1]]),
    )
    predict_inter(
        moving, lists, planes, 0, 0, MacroblockSamples.table(2), out := MacroblockSamples.new()
    )
    luma, chroma = out.luma, out.chroma
    assert all(
        map(
            np.array_equal,
            (luma, np.dstack([*chroma])),
            motion.compensate(references, vectors, directions),
        )
    )
    assert area_satd(lumas[0], luma, 4, 8, 4, 4) == satd((lumas[0].astype(int) - luma)[8:12, 4:8])


@pytest.mark.parametrize(
    ("size", "rate", "sizes", "idc"),
    [
        ((11, 9), 30, [5000] * 9, 31),
        ((80, 45), 60, [5000], 32),
        ((120, 68), 30, [5000], 40),
        ((120, 68), 60, [5000], 42),
        ((256, 2), 30, [5000], 40),
        ((22, 18), 30, [59_000] * 9, 31),
        ((22, 18), 30, [61_000], 32),
        ((22, 18), 30, [60_000] * 2000, 32),
        ((22, 18), 240, [5000], 60),
        ((22, 18), 1000, [5000], None),
    ],
)
def test_the_level_is_the_lowest_that_holds(size, rate, sizes, idc):
    level = lowest_level(*size, Fraction(rate), sizes)
    assert (level and level.idc) == idc


def test_the_b_slices_of_x264_are_parsed_and_written_back():
    encoder = av.CodecContext.create("libx264", "w")
    encoder.options = {
        "profile": "main",
        "x264-params": "qp=24:cabac=0:weightp=0:b-pyramid=2:ref=3:threads=1",
    }
    encoder.width, encoder.height, encoder.pix_fmt = 176, 144, "yuv420p"
    frames = [
        av.VideoFrame.from_ndarray(each.i420().reshape(-1, 176), "yuv420p")
        for each in carphone()[:14]
    ]
    for number, frame in enumerate(frames):
        frame.pts = number
    data = b"".join(bytes(packet) for frame in [*frames, None] for packet in encoder.encode(frame))
    reader, writer, elements = Stream(Limits(b_slices=True)), Stream(Limits(b_slices=True)), set()
    for unit in nal_units(data):
        items = reader.parse(unit)
        assert not isinstance(items[-1], Fault)
        assert writer.write(items) == unit or unit[0] % 32 not in (1, 5)
        elements |= {item[0] for item in items}
    assert {E.mvd_l1, E.ref_idx_l1, E.num_ref_idx_l1_active_minus1} <= elements


def test_the_anchor_is_within_3_percent_of_x264():
    clip = open_clip(sample_clip("carphone_pristine"), frames=15)
    curves = (
        [quality.measure(clip, name, qp, False, 0) for qp in (24, 28, 32, 36)]
        for name in ("x264", "jm")
    )
    assert abs(quality.bjontegaard_deltas(*curves)[1]) < 3


def test_deltas_of_known_curves():
    def curve(factor, gain):
        return [quality.Point(factor * 100 * 2**n, 30 + 3 * n + gain) for n in range(4)]

    assert quality.bjontegaard_deltas(curve(1, 0), curve(1, -0.5))[0] == pytest.approx(-0.5)
    assert quality.bjontegaard_deltas(curve(1, 0), curve(1.1, 0))[1] == pytest.approx(10)
    assert quality.bjontegaard_deltas(curve(1, 0), curve(100, 50)) == (None, None)
    assert quality.bjontegaard_deltas(curve(1, 0), [quality.Point(5, None)] * 4) == (None, None)


@pytest.mark.parametrize("positions", [TUNED, STEERED, BY_PREDICTOR, BY_NEIGHBOURS])
def test_a_one_pass_set_has_21_positions(positions):
    assert len(set(positions) & set(ALL_POSITIONS)) == len(positions) == 21


@pytest.mark.parametrize(("name", "positions"), [("TUNED", TUNED), ("STEERED", STEERED)])
def test_the_rtl_offers_the_models_sets(name, positions):
    text = (Path(__file__).parents[2] / "hdl/me/fme_positions.vh").read_text()
    assert int(re.search(rf"FME_{name} +168'h(\w+)", text)[1], 16) == packed(positions)
