"""`h264dv encode` and `h264dv rd`, and the whole chain from a clip through two cores."""

import json
import os
import select
import signal
import subprocess
import time
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import pytest

from h264model.video import open_clip, sample_clip
from support import PROGRAM, edit, moving_clip, nightly, slow

CARPHONE = sample_clip("carphone_pristine")


def shown(path):
    with av.open(str(path)) as container:
        return b"".join(frame.to_ndarray().tobytes() for frame in container.decode(video=0))


@pytest.fixture
def clip(tmp_path):
    pictures = list(open_clip(CARPHONE, frames=30).pictures())[::7]
    frames = (b"FRAME\n" + each.cropped(100, 70).i420().tobytes() for each in pictures)
    (path := tmp_path / "내 $clip$.y4m").write_bytes(
        b"YUV4MPEG2 W100 H70 F24:1\n" + b"".join(frames)
    )
    return path


def test_the_whole_chain_from_a_clip_through_me_and_vld(h264dv, clip, tmp_path):
    report = h264dv(
        "encode", clip, "--me", "me", "--rtl", "-o", "rtl.264", "--recon", "a.yuv"
    ).passed()
    assert h264dv("encode", clip, "--me", "me", "-o", "model.264").passed() == report
    assert (tmp_path / "rtl.264").read_bytes() == (tmp_path / "model.264").read_bytes()
    assert shown(tmp_path / "rtl.264") == (tmp_path / "a.yuv").read_bytes()
    decoded = h264dv("decode", "rtl.264").passed()
    assert (decoded["macroblocks"], decoded["errors"]) == (5 * 7 * 5, 0)


@pytest.mark.parametrize(
    ("name", "gop"), [("fastme", "ibpbp"), pytest.param("me-steered", "ippp", marks=nightly)]
)
@slow
def test_the_rtl_gives_the_models_bytes(h264dv, clip, tmp_path, name, gop):
    for output, more in (("rtl.264", ["--rtl"]), ("model.264", [])):
        h264dv("encode", clip, "--me", name, "--gop", gop, "--qp", 20, "-o", output, *more).passed()
    assert (tmp_path / "rtl.264").read_bytes() == (tmp_path / "model.264").read_bytes()


@nightly
def test_a_broken_core_gives_no_stream(h264dv, clip, hdl, tmp_path):
    edit(hdl / "fastme/fastme_pre_pe.v", "lacking[n] + ", "")
    answer = h264dv("encode", clip, "--me", "fastme", "--rtl", "--hdl", hdl, "-o", "a.264")
    assert (answer.status, (tmp_path / "a.264").exists()) == (1, False)


@pytest.mark.parametrize("gop", ["ippp", "ibpbp"])
@pytest.mark.parametrize("name", ["a.264", "100%d.MP4"])
def test_the_file_shows_the_reconstruction_at_the_clips_rate(h264dv, clip, tmp_path, name, gop):
    report = h264dv("encode", clip, "--gop", gop, "-o", name, "--recon", "a.yuv").passed()
    path = (tmp_path / name).rename(tmp_path / f"b{name[-4:]}")
    reconstruction = (tmp_path / "a.yuv").read_bytes()
    assert shown(path) == reconstruction
    assert (report["bytes"], open_clip(path).rate) == (path.stat().st_size, 24)
    lumas = np.frombuffer(reconstruction, np.uint8).reshape(5, -1)[:, :7000]
    errors = lumas - np.array(list(open_clip(clip).luma()), int).reshape(5, -1)
    assert report["psnr_y"] == pytest.approx(10 * np.log10(255**2 / np.mean(errors**2)), abs=1e-3)


def film(path, codec, pixels, times, **settings):
    with av.open(str(path), "w") as container:
        track = container.add_stream(codec, 25, width=32, height=16, pix_fmt=pixels)
        for name, value in settings.items():
            setattr(track.codec_context, name, value)
        for pts in times:
            red = av.VideoFrame.from_ndarray(np.full((16, 32, 3), (233, 38, 18), np.uint8))
            frame = red.reformat(format=pixels)
            frame.pts = pts
            container.mux(track.encode(frame))
        container.mux(track.encode())


def on_the_screen(path):
    with av.open(str(path)) as container:
        colour = next(container.decode(video=0)).to_ndarray(format="rgb24")[8, 8]
        return colour.tolist(), container.streams.video[0].sample_aspect_ratio or 1


@pytest.mark.parametrize("output", ["b.264", "b.mp4"])
@pytest.mark.parametrize(
    ("name", "codec", "pixels", "settings"),
    [
        ("a.avi", "mjpeg", "yuvj420p", {}),
        ("a.mov", "png", "rgb24", {}),
        ("a.mp4", "libx264", "yuv420p", {"colorspace": 1}),
        ("a.y4m", "rawvideo", "yuv420p", {"color_range": 2}),
        ("a.mp4", "libx264", "yuv420p", {"sample_aspect_ratio": Fraction(128, 117)}),
    ],
)
def test_a_player_shows_the_clips_colours_and_shape(h264dv, name, codec, pixels, settings, output):
    film(name, codec, pixels, [0], **settings)
    h264dv("encode", name, "-o", output, "--qp", 0).passed()
    colour, aspect = on_the_screen(name)
    assert on_the_screen(output) == (pytest.approx(colour, abs=3), aspect)


def test_a_variable_rate_becomes_its_mean():
    film("a.mkv", "ffv1", "yuv420p", [0, 1, 2, 25])
    assert open_clip(Path("a.mkv")).rate == 3


@pytest.mark.parametrize(("given", "rate"), [("1:1000", 0.001), ("1:100000", 30), ("2000:1", 30)])
def test_a_rate_past_the_limits_gets_a_note(h264dv, tmp_path, given, rate):
    header = f"YUV4MPEG2 W16 H16 F{given} A10:11 Cmono\n".encode()
    (tmp_path / "a.y4m").write_bytes(header + (b"FRAME\n" + bytes(256)) * 3)
    answer = h264dv("encode", "a.y4m", "-o", "a.mp4", "--gop", "ibpbp")
    assert ("past the limits" in answer.err) == (rate == 30)
    written = open_clip(tmp_path / "a.mp4")
    assert (float(written.rate), written.look.aspect) == (rate, Fraction(10, 11))


def test_an_output_keeps_its_mode_under_the_longest_name(h264dv, tmp_path):
    moving_clip(tmp_path / "a.y4m", 16, 16, frames=1)
    (output := tmp_path / ("a" * 255)).touch(0o600)
    size = h264dv("encode", "a.y4m", "-o", output).passed()["bytes"]
    assert (output.stat().st_size, output.stat().st_mode & 0o777) == (size, 0o600)


def test_an_odd_side_grows_by_one(h264dv, tmp_path):
    moving_clip(tmp_path / "a.y4m", 17, 5, frames=1)
    assert h264dv("encode", "a.y4m", "-o", "a.mp4", "--recon", "a.yuv").passed()["size"] == [18, 6]
    assert shown(tmp_path / "a.mp4") == (tmp_path / "a.yuv").read_bytes()


@pytest.mark.parametrize(
    ("size", "options", "cause"),
    [
        ((16, 16), ["--me", "best"], "no estimator named 'best'"),
        ((16, 16), ["--me", "me", "--gop", "ibpbp"], "me takes no B pictures"),
        ((16, 16), ["--rtl"], "jm is only a model"),
        ((16, 16), ["--hdl", "."], "add --rtl"),
        ((16, 16), ["--qp", "52"], "from 0 to 51"),
        ((16, 16), ["--me", "me", "--rtl", "--frames", 1], "a single frame"),
        ((16, 16), ["-o", "a.y4m"], "is the input"),
        ((16, 16), ["-o", "a.mkv"], "only Annex B"),
        ((16, 16), ["-o", "none/a.264"], "folder does not exist"),
        ((16, 16), ["-o", "new/"], "new/: is a folder"),
        ((16, 16), ["--recon", "new/."], "is a folder"),
        ((16, 16), ["--recon", "./a.264"], "both the stream and the reconstruction"),
        ((16, 16), ["--recon", "r.y4m"], "bare I420"),
        ((16, 16), ["--recon", "/dev/stdout"], "carries the messages"),
        ((16, 16), ["--recon", "dangling"], "folder does not exist"),
        ((16, 16), ["--recon", "loop"], "a loop of links"),
        ((2064, 1024), [], "limit of 8,192 macroblocks"),
        ((1936, 16), ["--me", "fastme", "--rtl"], "past the limit of fastme"),
    ],
)
def test_bad_input_is_refused(h264dv, tmp_path, size, options, cause):
    moving_clip(tmp_path / "a.y4m", *size, frames=2)
    (tmp_path / "dangling").symlink_to("none/a.yuv")
    (tmp_path / "loop").symlink_to("loop")
    assert cause in h264dv("encode", "a.y4m", "-o", "a.264", *options).refusal
    assert not (tmp_path / "a.264").exists()


@pytest.mark.parametrize("command", [["encode", "-o", "a.264"], ["rd"]])
@slow
def test_an_interrupted_run_leaves_the_old_output(tmp_path, command):
    (tmp_path / "a.264").write_text("old")
    words = [*PROGRAM, command[0], str(sample_clip("bikes")), *command[1:]]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as run:
        time.sleep(6)
        run.send_signal(signal.SIGTERM)
        assert run.communicate(timeout=120)[1].endswith("h264dv: interrupted\n")
    assert (run.returncode, (tmp_path / "a.264").read_text()) == (130, "old")
    assert {path.name for path in tmp_path.iterdir()} == {"a.264", "build"}


@pytest.mark.parametrize("reader_is_late", [False, True])
def test_a_named_pipe_gets_the_stream_and_a_wait_for_its_reader_is_announced(
    h264dv, clip, tmp_path, reader_is_late
):
    h264dv("encode", clip, "--frames", "1", "-o", "a.264").passed()
    os.mkfifo(pipe := tmp_path / "pipe.264")
    early = None if reader_is_late else os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    words = [*PROGRAM, "encode", str(clip), "--frames", "1", "-o", str(pipe)]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        if reader_is_late:
            assert select.select([run.stderr], [], [], 300)[0] or run.kill()
            assert "waiting for a program to read this pipe" in run.stderr.readline()
        else:
            run.wait(300)
        with os.fdopen(early or os.open(pipe, os.O_RDONLY), "rb") as reader:
            assert reader.read() == (tmp_path / "a.264").read_bytes()
        said, complaints = run.communicate(timeout=300)
    assert (run.returncode, complaints) == (0, "")
    assert "100x70, 1 frame\n" in said


def test_an_interrupt_inside_compiled_code_is_an_interrupt(h264dv, monkeypatch):
    def as_numba_does(*_):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr("h264dv.media.clips.open_clip", as_numba_does)
    assert h264dv("encode", "a.y4m", "-o", "a.264").status == 130


def test_rd_gives_curves_deltas_and_the_histogram(h264dv, clip, tmp_path):
    clip = clip.rename(os.fsdecode(b"\xc7\xd1 $x$.y4m"))  # as a zip from Windows unpacks
    report = h264dv(
        "rd", clip, "--me", "me-all,fastme-three-step", "--frames", 3, "--whole"
    ).passed()
    (entry,) = report["clips"]
    anchor, worse = (entry["estimators"][name] for name in ("jm", "fastme-three-step"))
    single = h264dv("encode", clip, "--frames", 3, "--qp", 28, "-o", "a.264").passed()

    assert anchor["psnr_y"][1] == pytest.approx(single["psnr_y"], abs=1e-3)
    assert anchor["kilobit_rate"][1] == pytest.approx(single["kilobit_rate"], rel=0.05)
    assert worse["bd_psnr"]["jm"] < 0 < worse["bd_rate"]["jm"]
    winners = np.array(report["winners"])
    assert report["within_half"] == winners[1:6, 1:6].sum() / winners.sum()
    for picture in (entry["picture"], report["winners_picture"]):
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")
    assert json.loads((tmp_path / "build/rd/rd.json").read_text()) == report


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--qp", "20,30,30,40"], "four different"),
        (["--qp", "20,30,40,60"], "from 0 to 51"),
        (["--anchor", "best"], "no estimator named"),
        (["--me", "x264", "--gop", "ibpbp"], "no B pictures"),
        (["--me", "x264", "--qp", "0,10,20,30"], "turns lossless"),
        (["missing.y4m"], "No such file"),
    ],
)
def test_rd_refuses_before_it_starts(h264dv, clip, options, cause):
    assert cause in h264dv("rd", clip, *options).refusal
