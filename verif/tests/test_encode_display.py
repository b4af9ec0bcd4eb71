"""FFmpeg shows the output of `h264dv encode` as it shows the input."""

import re
import struct
from fractions import Fraction
from itertools import product
from pathlib import Path

import av
import numpy as np
import pytest
from PIL import Image

from h264model.video.demuxing import ffmpeg_log

OUTPUTS = "b.264", "b.mp4"


def film(name, codec, pixels, times=(0,), rate=25, options=None, turn=None, **settings):
    """Flat orange, or grey. With B pictures, where the codec has them."""
    with av.open(name, "w") as container:
        track = container.add_stream(codec, rate, options, width=32, height=16, pix_fmt=pixels)
        if turn:
            track.set_display_rotation(*turn)
        for key, value in settings.items():
            setattr(track.codec_context, key, value)
        for pts in times:
            orange = av.VideoFrame.from_ndarray(np.full((16, 32, 3), (233, 38, 18), np.uint8))
            frame = orange.reformat(format=pixels)
            frame.pts = pts
            container.mux(track.encode(frame))
        container.mux(track.encode())
    return name


def frames_of(name):
    with av.open(name) as container:
        return list(container.decode(video=0))


def said_of(name):
    """FFmpeg's own words on each frame."""
    said = []
    for frame in frames_of(name):
        with ffmpeg_log(av.logging.INFO) as log:
            graph = av.filter.Graph()
            source = graph.add_buffer(None, frame.width, frame.height, frame.format, None, 1)
            graph.link_nodes(source, graph.add("showinfo"), graph.add("buffersink")).configure()
            graph.push(frame)
            graph.pull()
        said.append(dict(re.findall(r"(\w+):(\S+)", " ".join(text for _, _, text in log))))
    return said


def y4m(tags, size=384):
    Path("a.y4m").write_bytes(
        f"YUV4MPEG2 W16 H16 {tags}\n".encode() + (b"FRAME\n" + b"(" * size) * 3
    )
    return "a.y4m"


@pytest.mark.parametrize(
    "source",
    [
        *(
            ("a.mov", "png", "rgb24", {"colorspace": matrix, "color_primaries": 1, "color_trc": 1})
            for matrix in (1, 9)
        ),
        ("a.mkv", "ffv1", "bgr0", {"colorspace": 1}),
        ("a.mp4", "libx264rgb", "rgb24", {}),
        ("a.gif", "gif", "rgb8", {}),
        ("a.mkv", "ffv1", "yuv444p", {"colorspace": 9, "color_primaries": 9, "color_trc": 18}),
        ("a.mkv", "ffv1", "gray", {}),
        ("a.y4m", "rawvideo", "gray", {}),
        ("a.mov", "png", "gray", {}),
        ("a.mov", "png", "ya8", {}),
        ("a.mov", "png", "monob", {}),
    ],
    ids=str,
)
def test_colours(h264dv, source):
    (given,) = frames_of(name := film(*source[:3], **source[3]))
    for output in OUTPUTS:
        h264dv("encode", name, "-o", output, "--qp", 0).passed()
        (shown,) = frames_of(output)
        ours, theirs = (each.to_ndarray(format="rgb24").mean((0, 1)) for each in (shown, given))
        assert ours == pytest.approx(theirs, abs=3)
        assert (shown.color_primaries, shown.color_trc) == (given.color_primaries, given.color_trc)


@pytest.mark.parametrize(
    ("tags", "size", "key", "value"),
    [
        ("Cmono", 256, "color_range", "pc"),
        ("Cmono XCOLORRANGE=LIMITED", 256, "color_range", "unknown"),  # H.264's default is limited
        ("C420jpeg", 384, "cl", "center"),
        ("C420mpeg2", 384, "cl", "left"),
        ("C420paldv", 384, "cl", "topleft"),
        ("C422", 512, "cl", "left"),
        ("C444", 768, "cl", "center"),  # of the four that are averaged
        ("Ip", 384, "i", "P"),
        ("It", 384, "i", "T"),
        ("Ib", 384, "i", "B"),
    ],
)
def test_what_y4m_says_lasts_through_two_encodings(h264dv, tags, size, key, value):
    for source, output in ((y4m(tags, size), "b.264"), ("b.264", "c.mp4")):
        h264dv("encode", source, "-o", output, "--gop", "ibpbp").passed()
        assert [each[key] for each in said_of(output)] == [value] * 3


def matrices(name):
    found = (bytes(frame.side_data["DISPLAYMATRIX"]) for frame in frames_of(name))
    return np.array([struct.unpack("9i", each)[:5] for each in found]) / 65536


@pytest.mark.parametrize("turn", list(product((0, 90, 180, 270, 30), (False, True)))[1:], ids=str)
def test_orientation_lasts_from_mp4_to_a_bare_stream_and_back(h264dv, turn):
    wanted = matrices(film("a.mp4", "libx264", "yuv420p", range(3), turn=turn))
    for source, output in (("a.mp4", "b.264"), ("b.264", "c.mp4")):
        h264dv("encode", source, "-o", output, "--gop", "ibpbp").passed()
        assert matrices(output) == pytest.approx(wanted, abs=1e-3)
    assert b"\6\x2f" not in Path("c.mp4").read_bytes()  # it is said once


def test_a_photos_orientation(h264dv):
    (exif := Image.Exif())[0x112] = 5
    Image.new("RGB", (32, 16)).save("a.jpg", exif=exif)
    h264dv("encode", "a.jpg", "-o", "b.mp4").passed()
    assert matrices("b.mp4").tolist() == [[0, 1, 0, 1, 0]]


def times_of(name):
    times = [frame.pts * frame.time_base for frame in frames_of(name)]
    return [time - times[0] for time in times]


@pytest.mark.parametrize("rate", [1, 12, Fraction(25, 2), Fraction(30000, 1001), 120], ids=str)
@pytest.mark.parametrize("name", ["a.264", "a.mkv", "a.ts", "a.vob", "a.avi", "a.flv"])
def test_a_steady_rate(h264dv, name, rate):
    film(name, "libx264", "yuv420p", range(7), rate)
    for output in OUTPUTS:
        assert "varies" not in h264dv("encode", name, "-o", output).err
    assert times_of("b.mp4") == [number / Fraction(rate) for number in range(7)]
    with av.open("b.264") as container:
        assert container.streams.video[0].codec_context.framerate == rate


@pytest.mark.parametrize("gop", ["ippp", "ibpbp"])
@pytest.mark.parametrize("times", [(5, 6, 7, 30, 31, 33), (0, 50, 51, 52, 9000)], ids=str)
@pytest.mark.parametrize("name", ["a.mkv", "a.mp4"])
def test_mp4_keeps_each_time_and_a_bare_stream_the_length(h264dv, name, times, gop):
    film(name, "libx264", "yuv420p", times, options={"bf": "0"})
    h264dv("encode", name, "-o", "b.mp4", "--gop", gop).passed()
    assert times_of("b.mp4") == times_of(name)
    assert "the frame rate varies" in h264dv("encode", name, "-o", "b.264").err
    with av.open("b.264") as container:
        rate = container.streams.video[0].codec_context.framerate
    assert (len(times) - 1) / rate == times_of(name)[-1]


def joined(first, second):
    Path("c" + first[1:]).write_bytes(Path(first).read_bytes() + Path(second).read_bytes())
    return "c" + first[1:]


def test_a_bare_stream_may_change_its_rate(h264dv):
    parts = [
        film(name, "libx264", "yuv420p", range(2), rate, {"bf": "0"})
        for name, rate in (("a.264", 10), ("b.264", 5))
    ]
    h264dv("encode", joined(*parts), "-o", "d.mp4").passed()
    assert [10 * time for time in times_of("d.mp4")] == [0, 1, 2, 4]


def test_a_clock_that_starts_again_keeps_the_pace(h264dv):
    film("a.vob", "libx264", "yuv420p", range(3), options={"bf": "0"})
    h264dv("encode", joined("a.vob", "a.vob"), "-o", "d.mp4").passed()
    assert [25 * time for time in times_of("d.mp4")] == list(range(6))


@pytest.mark.parametrize(
    ("settings", "what"),
    [({"color_range": 2}, "full range"), ({"sample_aspect_ratio": Fraction(4, 3)}, "aspect")],
)
def test_a_look_that_changes_is_refused(h264dv, settings, what):
    common = {"options": {"bf": "0"}, "colorspace": 1}
    first = film("a.264", "libx264", "yuv420p", range(2), **common)
    source = joined(first, film("b.264", "libx264", "yuv420p", **common, **settings))
    assert f"its {what} changes at frame 2" in h264dv("encode", source, "-o", "d.mp4").refusal
    h264dv("encode", source, "-o", "d.mp4", "--frames", 2).passed()
