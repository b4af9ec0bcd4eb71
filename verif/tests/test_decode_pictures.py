"""`decode --yuv`: pictures from the golden decoder, and from the records of the RTL."""

from fractions import Fraction
from functools import cache
from random import Random

import av
import pytest

from h264model.bitstream import Element as E
from h264model.bitstream import byte_stream, nal_units
from h264model.decoder.sequence import Decoder
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe
from h264model.stimulus.x264 import x264_packets
from h264model.video import open_clip, sample_clip
from support import PROGRAM, edit, peak_megabytes, run, slow

HIGH = {E.profile_idc: 100, E.chroma_format_idc: 1, E.qpprime_y_zero_transform_bypass_flag: 0}
HIGH |= {E.bit_depth_luma_minus8: 0, E.bit_depth_chroma_minus8: 0}


@cache
def x264(settings, profile="high", size=(50, 36)):
    pictures = open_clip(sample_clip("carphone_pristine"), frames=6).pictures()
    planes = (each.cropped(*size).i420() for each in pictures)
    return b"".join(x264_packets(planes, size, 24, settings, profile))


def ffmpeg_shows(path):
    with av.open(str(path)) as container:
        return b"".join(frame.to_ndarray().tobytes() for frame in container.decode(video=0))


@pytest.fixture
def decode(h264dv, tmp_path):
    def call(data, *options):
        (tmp_path / "a.264").write_bytes(data)
        return h264dv("decode", "a.264", *options)

    return call


def test_the_model_gives_the_frames_of_ffmpeg(h264dv, tmp_path):
    clip = sample_clip("carphone_pristine")
    report = h264dv("decode", clip, "--model", "--yuv", "a.yuv").passed()
    assert (report["frames"], report["errors"]) == (120, 0)
    assert (tmp_path / "a.yuv").read_bytes() == ffmpeg_shows(clip)


@pytest.mark.parametrize("way", [["--model"], []])
def test_y4m_has_the_streams_rate_and_look(decode, tmp_path, way):
    data = x264("sar=16/11:fullrange=on:fps=25/1:force-cfr=1", "baseline")
    assert decode(data, *way, "--yuv", "a.Y4M").passed()["frames"] == 6
    clip = open_clip(tmp_path / "a.Y4M")
    assert (clip.rate, clip.look.aspect, clip.look.full_range) == (25, Fraction(16, 11), True)
    assert ffmpeg_shows(tmp_path / "a.Y4M") == ffmpeg_shows(tmp_path / "a.264")


def test_y4m_cannot_hold_two_sizes(decode, tmp_path):
    (tmp_path / "a.y4m").write_text("mine")
    answer = decode(x264("") + x264("", size=(16, 16)), "--model", "--yuv", "a.y4m")
    assert "frame 6 has another size" in answer.refusal
    assert (tmp_path / "a.y4m").read_text() == "mine"


def test_a_refusal_names_the_file_and_the_tool_and_writes_nothing(decode, tmp_path):
    answer = decode(x264("interlaced=1", size=(48, 32)), "--model", "--yuv", "a.yuv")
    assert answer.refusal == "h264dv: a.264: NAL unit 4: the decoder does not support MBAFF"
    assert not list(tmp_path.glob("*a.yuv*"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--model", "--yuv", "a.264"], "is the input"),
        (["--model", "--dump", "d"], "--dump is for the RTL"),
        (["--yuv", "same", "--dump", "same"], "name the same file"),
        (["--model", "--yuv", "lost/a.yuv"], "its folder does not exist"),
    ],
)
def test_bad_options(decode, options, cause):
    assert cause in decode(x264(""), *options).refusal


@pytest.mark.parametrize("way", [["--model"], []])
@pytest.mark.parametrize(
    ("lost", "error"), [([6], "a slice is lost"), ([5, 6], "a picture is lost")]
)
def test_a_loss_is_an_error(decode, tmp_path, way, lost, error):
    units = nal_units(x264("slices=2", "baseline"))
    data = b"".join(byte_stream(unit) for n, unit in enumerate(units) if n not in lost)
    answer = decode(data, *way, "--yuv", "a.yuv")
    assert (answer.status, answer.json["passed"], answer.json["errors"]) == (1, False, 1)
    assert error in answer.json["first_errors"][0]
    assert (tmp_path / "a.yuv").stat().st_size == answer.json["frames"] * 50 * 36 * 3 // 2


def test_the_records_of_the_rtl_hold_every_tool_of_baseline(decode, tmp_path):
    recipes = [Recipe(6, None, each, True, each == 2, gaps=each == 3) for each in (None, *range(6))]
    recipes.append(
        Recipe(3, given={**HIGH, E.transform_8x8_mode_flag: 0, E.chroma_qp_index_offset: 0})
    )
    units = [u for n, each in enumerate(recipes) for u in Generator(Random(n), each).nal_units()]
    assert decode(b"".join(map(byte_stream, units)), "--yuv", "a.yuv").passed()["frames"] == 45
    wanted = b"".join(each.picture.i420().tobytes() for each in Decoder().decode(units))
    assert (tmp_path / "a.yuv").read_bytes() == wanted


def test_a_cut_slice_keeps_the_other_pictures_from_the_rtl(decode):
    units = list(nal_units(x264("", "baseline")))
    units[-2] = units[-2][:-9]
    answer = decode(b"".join(map(byte_stream, units)), "--yuv", "a.yuv")
    assert (answer.status, answer.json["errors"], answer.json["frames"]) == (1, 1, 5)


@pytest.mark.parametrize(
    ("settings", "tool"),
    [
        ("", "CABAC"),
        ("cabac=0:8x8dct=0:weightp=0:b-adapt=0", "B slices"),
        ("cabac=0:8x8dct=0:weightp=0:bframes=0:cqm=jvt", "a PPS's scaling matrices"),
    ],
)
def test_a_stream_that_needs_more_than_the_records_is_refused(decode, settings, tool):
    assert (
        f"needs {tool}, which the RTL's records do not hold"
        in decode(x264(settings), "--yuv", "a.yuv").refusal
    )


@slow
def test_no_pictures_come_from_rtl_that_is_wrong(decode, tmp_path, hdl):
    edit(hdl / "vld/vld_nc.v", "{1'b0, b} + 5'd1", "{1'b0, b}")
    answer = decode(x264("", "baseline"), "--yuv", "a.yuv", "--hdl", hdl)
    assert (answer.status, (tmp_path / "a.yuv").exists()) == (1, False)


@slow
def test_the_models_memory_does_not_grow_with_the_stream(tmp_path):
    def peak(copies):
        (tmp_path / "a.264").write_bytes(x264("keyint=3", size=(176, 144)) * copies)
        return peak_megabytes([*PROGRAM, "decode", "a.264", "--model", "--yuv", "/dev/null"])

    peak(1)  # the compiler's memory must not count
    assert peak(300) - peak(30) < 4  # kept, the frames would take 60 MB


@pytest.mark.parametrize("words", [["decode", "--help"], ["regress", "--list"], ["doctor"]])
def test_a_command_that_decodes_nothing_starts_without_numba(words):
    answer = run([PROGRAM[0], "-X", "importtime", "-m", "h264dv", *words])
    assert " h264dv.cli.main" in answer.err
    assert " numba" not in answer.err
