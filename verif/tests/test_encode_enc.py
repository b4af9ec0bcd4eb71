"""`h264dv encode --core enc` and `h264dv rd --core enc`."""

import json
from fractions import Fraction

import av
import numpy as np
import pytest

from h264model.video import open_clip
from support import moving_clip
from test_encode import CARPHONE, shown
from test_encode_display import film

pytestmark = pytest.mark.slow  # the model takes two minutes to compile
ENCODE = "encode", CARPHONE, "--core", "enc"


@pytest.mark.parametrize("name", ["a.264", "a.mp4"])
@pytest.mark.parametrize(
    "options",
    [
        "",
        "--gop intra --profile baseline --qp 40",
        "--gop ibpbp --keyint 4 --slices 3 --entropy cavlc --profile main",
        "--gop ibpbp --interlaced --bitrate 300 --buffer 150 --idr-at 3,5",
    ],
)
def test_the_file_shows_the_reconstruction(h264dv, tmp_path, name, options):
    words = "--frames", 7, "-o", name, "--recon", "a.yuv", *options.split()
    report, path = h264dv(*ENCODE, *words).passed(), tmp_path / name
    assert shown(path) == (tmp_path / "a.yuv").read_bytes()
    assert set(report) == {"passed", "bytes", "frames", "size", "kilobit_rate", "psnr_y", "level"}
    written = open_clip(path)
    assert (report["bytes"], written.frames) == (path.stat().st_size, 7)
    assert written.rate == open_clip(CARPHONE).rate


def test_the_defaults_are_high_cabac_and_one_idr_picture(h264dv):
    report = h264dv(*ENCODE, "--frames", 5, "-o", "a.mp4").passed()
    with av.open("a.mp4") as container:
        assert container.streams.video[0].profile == "High"
        assert [each.key_frame for each in container.decode(video=0)] == [True, *[False] * 4]
    same = "--profile high --entropy cabac --gop ippp --qp 28 --slices 1"
    assert h264dv(*ENCODE, "--frames", 5, "-o", "b.mp4", *same.split()).passed() == report


@pytest.mark.parametrize("options", [[], ["--interlaced"]])
def test_a_player_can_seek_to_each_idr_picture(h264dv, options):
    words = "--frames", 9, "--gop", "ibpbp", "--keyint", 4, "-o", "a.mp4", *options
    h264dv(*ENCODE, *words).passed()
    with av.open("a.mp4") as container:
        frames = list(container.decode(video=0))
        container.seek(frames[6].pts, stream=container.streams.video[0])
        later = [each.to_ndarray() for each in container.decode(video=0)]
    assert np.array_equal(later, [each.to_ndarray() for each in frames[4:]])


@pytest.mark.parametrize("output", ["b.264", "b.mp4"])
def test_the_stream_has_the_clips_look(h264dv, output):
    aspect = Fraction(10, 11)
    film(
        "a.mp4", "libx264", "yuv420p", range(3), turn=[90], colorspace=1, sample_aspect_ratio=aspect
    )
    h264dv("encode", "a.mp4", "--core", "enc", "--bitrate", 100, "-o", output).passed()
    assert open_clip(output).look == open_clip("a.mp4").look


def test_a_baseline_stream_goes_through_the_rtl_of_vld(h264dv, tmp_path):
    words = "--frames", 3, "--profile", "baseline", "--bitrate", 200, "--recon", "a.yuv"
    h264dv(*ENCODE, *words, "-o", "a.264").passed()
    h264dv("decode", "a.264", "--yuv", "b.yuv").passed()
    assert (tmp_path / "a.yuv").read_bytes() == (tmp_path / "b.yuv").read_bytes()


def test_a_constant_qp_that_overruns_the_level_is_reported(h264dv, tmp_path):
    samples = np.random.default_rng(1).bytes(352 * 288 * 3 // 2)
    (tmp_path / "a.y4m").write_bytes(b"YUV4MPEG2 W352 H288 F30:1\nFRAME\n" + samples)
    for qp, level in ((10, None), (51, 3.1)):
        answer = h264dv("encode", "a.y4m", "--core", "enc", "--qp", qp, "-o", "a.264")
        assert answer.passed()["level"] == level
        assert ("overruns level 3.1" in answer.err) == (level is None)


@pytest.mark.parametrize(
    ("size", "options", "cause"),
    [
        ((16, 16), "--keyint 5", "--keyint: only with --core enc"),
        ((16, 16), "--idr-at 0", "--idr-at: only with --core enc"),
        ((16, 16), "--gop intra", "take --core enc"),
        ((16, 16), "--core vld", "invalid choice"),
        ((16, 16), "--core enc --me fastme", "not allowed with"),
        ((16, 16), "--core enc --rtl", "only a model"),
        ((16, 16), "--core enc --idr-at 2", "a.y4m: --idr-at 2: the frames run from 0 to 1"),
        ((16, 16), "--core enc --idr-at 1,", "no whole number"),
        ((16, 16), "--core enc --bitrate 0", "no whole number"),
        ((16, 16), "--core enc --bitrate 100 --qp 28", "rate control sets the QP"),
        ((16, 16), "--core enc --profile baseline --entropy cabac", "Baseline profile lacks"),
        ((16, 18), "--core enc --interlaced", "a.y4m: --interlaced: the height of 18"),
        ((1922, 16), "--core enc", "a.y4m: a picture of 1922x16 is past the limit of enc"),
    ],
)
def test_bad_input_is_refused(h264dv, tmp_path, size, options, cause):
    moving_clip(tmp_path / "a.y4m", *size, frames=2)
    assert cause in h264dv("encode", "a.y4m", "-o", "a.264", *options.split()).refusal
    assert not (tmp_path / "a.264").exists()


def test_rd_plots_the_model_beside_the_presets_of_x264(h264dv, tmp_path):
    report = h264dv("rd", CARPHONE, "--core", "enc", "--gop", "ibpbp", "--frames", 5).passed()
    curves = report["clips"][0]["estimators"]
    assert list(curves) == ["x264-veryfast", "enc", "x264-superfast", "x264-medium"]
    assert curves["enc"]["bd_rate"]["x264-veryfast"] < 0
    assert (report["whole"], report["mean_of_frames"]) == (True, True)
    assert json.loads((tmp_path / "build/rd/rd.json").read_text()) == report

    words = "--gop", "ibpbp", "--frames", 5, "-o", "a.264"
    single = h264dv(*ENCODE, *words).passed()
    pairs = zip(open_clip(CARPHONE, frames=5).luma(), open_clip("a.264").luma(), strict=True)
    each = [10 * np.log10(255**2 / np.mean((a.astype(int) - b) ** 2)) for a, b in pairs]
    assert curves["enc"]["psnr_y"][1] == pytest.approx(np.mean(each))
    assert curves["enc"]["kilobit_rate"][1] == pytest.approx(single["kilobit_rate"], rel=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--core enc --qp 0,10,20,30", "turns lossless"),
        ("--core enc --me x264-quick", "no estimator named"),
        ("--core enc --gop intra --me fastme", "nothing to search"),
        ("--gop intra --anchor x264", "take a preset"),
    ],
)
def test_rd_refuses_before_it_starts(h264dv, options, cause):
    assert cause in h264dv("rd", CARPHONE, "--frames", 2, *options.split()).refusal
