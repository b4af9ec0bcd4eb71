import os
import tracemalloc

import av
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from h264model.errors import InputError
from h264model.video import open_clip, sample_clip


def pictures(width=48, height=32, count=3):
    return np.random.default_rng(1).integers(0, 256, (count, height, width), np.uint8)


def planar(luma, chroma_bytes, marker=b""):
    return b"".join(marker + frame.tobytes() + b"\x80" * chroma_bytes for frame in luma)


def y4m(header="W48 H32 C420", marker=b"FRAME\n"):
    return f"YUV4MPEG2 {header}\n".encode() + planar(pictures(), 768, marker)


def save(folder, name, data):
    (folder / name).write_bytes(data)
    return folder / name


def encode(path, luma, codec, pixel_format="yuv420p", options=None, muxer_options=None):
    with av.open(str(path), "w", options=muxer_options or {}) as container:
        stream = container.add_stream(codec, rate=25, options=options or {})
        stream.height, stream.width = luma.shape[1:]
        stream.pix_fmt = pixel_format
        for picture in luma:
            planes = np.stack([picture, np.full_like(picture, 128), np.full_like(picture, 128)])
            frame = av.VideoFrame.from_ndarray(planes, format="yuv444p")
            container.mux(stream.encode(frame.reformat(format=pixel_format)))
        container.mux(stream.encode())
    return path


def read(path, **options):
    return np.array(list(open_clip(path, **options).luma()))


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read(path, **options)
    message = str(caught.value)
    assert message.startswith(f"{path}: ")
    assert "\n" not in message
    return message


@pytest.mark.parametrize(
    ("header", "chroma_bytes"),
    [
        ("W35 H21", 2 * 18 * 11),
        ("W35 H21 F30000:1001 Ip A128:117 C420jpeg XYSCSS=420JPEG XCOLORRANGE=FULL", 2 * 18 * 11),
        ("C420paldv It  H21 W35 ", 2 * 18 * 11),
        ("W35 H21 C420mpeg2 X제목\r", 2 * 18 * 11),
        ("W35 H21 C422", 2 * 18 * 21),
        ("W35 H21 XYSCSS=422", 2 * 18 * 21),
        ("W35 H21 C411", 2 * 9 * 21),
        ("W35 H21 C444", 2 * 35 * 21),
        ("W35 H21 C444alpha", 3 * 35 * 21),
        ("W35 H21 Cmono", 0),
    ],
)
@pytest.mark.parametrize("marker", [b"FRAME\n", b"FRAME Ip Xnote\n", b"FRAME\r\n"])
def test_y4m_header_forms(tmp_path, header, chroma_bytes, marker):
    luma = pictures(35, 21)
    data = f"YUV4MPEG2 {header}\n".encode() + planar(luma, chroma_bytes, marker)
    assert np.array_equal(read(save(tmp_path, "내 영상 1.y4m", data)), luma)


@pytest.mark.parametrize("pixel_format", ["yuv420p", "yuv422p", "yuv444p", "yuv411p"])
def test_y4m_as_ffmpeg_writes_it(tmp_path, pixel_format):
    luma = pictures(35, 21)
    assert np.array_equal(read(encode(tmp_path / "a.y4m", luma, "rawvideo", pixel_format)), luma)


def test_y4m_is_known_by_content_and_may_end_in_a_newline(tmp_path):
    assert np.array_equal(read(save(tmp_path, "a_cif.yuv", y4m() + b"\n")), pictures())


@pytest.mark.parametrize(
    ("name", "size", "width", "height", "chroma_bytes"),
    [
        ("a.yuv", "35x21", 35, 21, 2 * 18 * 11),
        ("a.bin", "qcif", 176, 144, 176 * 72),
        ("a_cif.yuv", "48X32", 48, 32, 768),
        ("Kimono_48x32_24.YUV", None, 48, 32, 768),
        ("clip48x32p30_8bit.yuv", None, 48, 32, 768),
        ("specific_48x444.yuv", None, 48, 444, 48 * 222),
        ("foreman_qcif.yuv", None, 176, 144, 176 * 72),
        ("foreman.qcif", None, 176, 144, 176 * 72),
        ("Foreman CIF 30fps.yuv", None, 352, 288, 352 * 144),
        ("영상cif.yuv", None, 352, 288, 352 * 144),
        ("city_4cif.yuv", None, 704, 576, 704 * 288),
        ("a_48x32_422.yuv", None, 48, 32, 48 * 32),
        ("a_48x32_yuv444p.yuv", None, 48, 32, 2 * 48 * 32),
        ("a_48x32_P400.yuv", None, 48, 32, 0),
        ("a_48x32_422frames.yuv", None, 48, 32, 768),
    ],
)
def test_raw_sizes(tmp_path, name, size, width, height, chroma_bytes):
    luma = pictures(width, height, 4)
    assert np.array_equal(read(save(tmp_path, name, planar(luma, chroma_bytes)), size=size), luma)


@pytest.mark.parametrize(
    ("name", "codec", "pixel_format"),
    [
        ("a.mp4", "libx264", "yuv420p"),
        ("a.mov", "libx264", "yuv444p"),
        ("a.ts", "libx264", "yuv420p"),
        ("a.h264", "libx264", "yuv422p"),
        ("a.mkv", "ffv1", "yuv420p"),
        ("a.avi", "rawvideo", "yuyv422"),
        ("a.nut", "rawvideo", "nv12"),
    ],
)
def test_containers_give_the_exact_luma(tmp_path, name, codec, pixel_format):
    luma = pictures(50, 34)
    options = {"qp": "0"} if codec == "libx264" else {}
    path = encode(tmp_path / name, luma, codec, pixel_format, options)
    path = path.rename(tmp_path / f"take:1 100%d 영상{path.suffix}")
    assert np.array_equal(read(path), luma)
    assert np.array_equal(read(path, size="50x34", frames=2), luma[:2])


def test_rgb_video_is_converted(tmp_path):
    luma = pictures().clip(16, 235)
    got = read(encode(tmp_path / "a.mov", luma, "png", "rgb24"))
    assert np.abs(got.astype(int) - luma).max() <= 2


def test_a_capture_that_starts_in_mid_stream_is_read_from_its_first_whole_picture(tmp_path):
    luma = pictures(count=12)
    options = {"qp": "0", "g": "4", "sc_threshold": "0"}
    data = encode(tmp_path / "a.ts", luma, "libx264", options=options).read_bytes()
    assert np.array_equal(read(save(tmp_path, "b.ts", data[188 * 20 :])), luma[4:])


def test_the_sample_clip_is_real_qcif():
    clip = open_clip(sample_clip("carphone_pristine"))
    assert (clip.width, clip.height, clip.frames) == (176, 144, 120)


TEN_BITS = np.random.default_rng(2).integers(64, 940, 2 * 2304).astype("<u2").tobytes()


@pytest.mark.parametrize(
    ("name", "data", "size", "cause"),
    [
        ("a.y4m", b"", None, "empty"),
        ("a.y4m", y4m()[:-1], None, "truncated: frame 2 has 2303 of its 2304 bytes"),
        ("a.y4m", y4m() + b"FRA", None, "truncated: frame 3"),
        ("a.y4m", y4m()[:15], None, "header does not end"),
        ("a.y4m", b"YUV4MPEG2 W48 H32\n", None, "no frame"),
        ("a.y4m", y4m("W48 H32 C420p10"), None, "10 bits"),
        ("a.y4m", y4m("W48 H32 Cmono16"), None, "16 bits"),
        ("a.y4m", y4m("W48 H32 XYSCSS=420P12"), None, "12 bits"),
        ("a.y4m", y4m("W48 H32 Crgb"), None, "colour space 'rgb'"),
        ("a.y4m", y4m("W48 H30"), None, "frame 1 does not start with FRAME"),
        ("a.y4m", y4m("W-48 H32"), None, "width"),
        ("a.y4m", y4m("W0 H32"), None, "no samples"),
        ("a.y4m", y4m("W99999 H99999"), None, "limit of 4096"),
        ("a.y4m", y4m(), "cif", "the file says 48x32"),
        ("a.y4m", b"hello", None, "not a y4m file"),
        ("a.yuv", bytes(4608), None, "no size in its name"),
        ("a_cif_to_qcif.yuv", bytes(4608), None, "more than one size"),
        ("a.yuv", bytes(4608), "large", "'large' is no size"),
        ("a.yuv", bytes(4608), "48x30", "does not divide"),
        ("a.yuv", bytes(4608), "4097x2", "limit of 4096"),
        ("a_48x32_10bit.yuv", bytes(4608), None, "10 bits"),
        ("a_48x32_yuv420p10le.yuv", bytes(4608), None, "10 bits"),
        ("a_48x32_uyvy.yuv", bytes(4608), None, "packed"),
        ("a_48x32.yuv", TEN_BITS, None, "more than 8 bits"),
        ("a.mp4", b"not a film" * 99, None, "not a video"),
        ("notes.txt", b"not a film\n" * 999, None, "no video"),
        ("list.ffconcat", b"ffconcat version 1.0\nfile other.mp4\n", None, "not a video"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_get_one_line_with_the_cause(tmp_path, name, data, size, cause):
    assert cause in refusal(save(tmp_path, name, data), size=size)


def test_paths_that_are_no_file(tmp_path):
    os.mkfifo(tmp_path / "pipe.y4m")
    assert "not a regular file" in refusal(tmp_path / "pipe.y4m")
    assert "not a regular file" in refusal(tmp_path)
    assert "No such file" in refusal(tmp_path / "missing.mp4")


@pytest.mark.parametrize("kept", [0.3, 0.55, 0.9])
@pytest.mark.parametrize(
    ("name", "muxer_options"),
    [
        ("a.mp4", {}),
        ("a.mp4", {"movflags": "faststart"}),
        ("a.mp4", {"movflags": "frag_keyframe+empty_moov"}),
        ("a.mkv", {}),
        ("a.avi", {}),
        ("a.ts", {}),
        ("a.h264", {}),
    ],
)
def test_a_truncated_container_is_refused(tmp_path, name, muxer_options, kept):
    path = encode(tmp_path / name, pictures(96, 64, 12), "libx264", muxer_options=muxer_options)
    data = path.read_bytes()
    assert "truncated" in refusal(save(tmp_path, name, data[: int(kept * len(data))]))


def test_ten_bits_and_huge_pictures_in_a_container_are_refused(tmp_path):
    assert "10 bits" in refusal(encode(tmp_path / "a.mkv", pictures(), "ffv1", "yuv420p10le"))
    assert "limit of 4096" in refusal(encode(tmp_path / "b.mkv", pictures(4112, 16), "ffv1"))


def test_a_change_of_size_is_refused(tmp_path):
    first = encode(tmp_path / "a.h264", pictures(), "libx264").read_bytes()
    second = encode(tmp_path / "b.h264", pictures(64, 48), "libx264").read_bytes()
    assert "size changes at frame 3" in refusal(save(tmp_path, "c.h264", first + second))


def test_a_file_that_shrinks_after_it_was_opened_is_refused(tmp_path):
    clip = open_clip(save(tmp_path, "a_48x32.yuv", planar(pictures(), 768)))
    save(tmp_path, "a_48x32.yuv", planar(pictures()[:2], 768))
    with pytest.raises(InputError, match="changed"):
        list(clip.luma())


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(place=st.integers(0, 40), junk=st.binary(max_size=4), end=st.integers(0, 8000))
def test_a_damaged_y4m_is_read_or_refused_and_nothing_else(tmp_path, place, junk, end):
    data = y4m()
    path = save(tmp_path, "a.y4m", (data[:place] + junk + data[place + 1 :])[:end])
    try:
        clip = open_clip(path)
    except InputError:
        assert refusal(path)
    else:
        assert read(path).shape == (clip.frames, clip.height, clip.width)


def test_memory_does_not_grow_with_the_length_of_the_clip(tmp_path):
    def peak(frames):
        path = save(tmp_path, "a.y4m", b"YUV4MPEG2 W64 H64\n" + (b"FRAME\n" + bytes(6144)) * frames)
        tracemalloc.start()
        assert sum(1 for _ in open_clip(path).luma()) == frames
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(2000) < peak(20) + 20_000


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("a_qcif422.yuv", "422"),
        ("aYUV444_176x144.yuv", "444"),
        ("a_176x144_gray.yuv", "mono"),
        ("gray_cat_qcif.yuv", "420"),
        ("a_176x144_clip400.yuv", "420"),
        ("a_176x144_clip444.yuv", "420"),
    ],
)
def test_the_layout_in_a_name(tmp_path, name, layout):
    assert open_clip(save(tmp_path, name, bytes(176 * 144 * 6))).assumed_layout == layout


def test_a_transport_stream_cut_inside_a_packet_is_refused(tmp_path):
    whole = encode(tmp_path / "a.ts", pictures(count=9), "libx264").read_bytes()
    assert "truncated" in refusal(save(tmp_path, "cut.ts", whole[:-100]))


def colourful(width=50, height=34):
    rng = np.random.default_rng(3)
    shapes = (height, width), (-(-height // 2), -(-width // 2), 2)
    return [rng.integers(0, 256, shape, np.uint8) for shape in shapes]


def chroma_of(path):
    return next(open_clip(path).pictures()).chroma


@pytest.mark.parametrize(
    ("name", "arrange"),
    [
        ("a_35x21.yuv", lambda pairs: np.moveaxis(pairs, -1, 0)),
        ("a_35x21.yv12", lambda pairs: np.moveaxis(pairs, -1, 0)[::-1]),
        ("a_35x21_NV12.yuv", lambda pairs: pairs),
        ("a_35x21.nv21", lambda pairs: pairs[..., ::-1]),
        ("a_35x21_422.yuv", lambda pairs: np.moveaxis(pairs.repeat(2, 0)[:21], -1, 0)),
        (
            "a_35x21_444.yuv",
            lambda pairs: np.moveaxis(pairs.repeat(2, 0).repeat(2, 1)[:21, :35], -1, 0),
        ),
    ],
)
def test_raw_layouts_give_the_same_chroma(tmp_path, name, arrange):
    luma, chroma = colourful(35, 21)
    path = save(tmp_path, name, luma.tobytes() + arrange(chroma).tobytes())
    assert np.array_equal(chroma_of(path), chroma)


@pytest.mark.parametrize(
    ("name", "codec", "source", "stored"),
    [
        ("a.y4m", "rawvideo", (2, 2), "yuv420p"),
        ("a.mkv", "ffv1", (2, 2), "yuv420p"),
        ("a.nut", "rawvideo", (2, 2), "nv12"),
        ("a.avi", "rawvideo", (1, 2), "yuyv422"),
        ("a.mkv", "ffv1", (1, 1), "yuv444p"),
    ],
)
def test_containers_give_the_exact_chroma(tmp_path, name, codec, source, stored):
    luma, chroma = colourful()
    frame = av.VideoFrame(50, 34, {(2, 2): "yuv420p", (1, 2): "yuv422p", (1, 1): "yuv444p"}[source])
    finer = chroma.repeat(2 // source[0], 0).repeat(2 // source[1], 1)
    for plane, samples in zip(frame.planes, [luma, *np.moveaxis(finer, -1, 0)], strict=True):
        plane.update(np.pad(samples, [(0, 0), (0, plane.line_size - plane.width)]).tobytes())
    with av.open(str(tmp_path / name), "w") as container:
        stream = container.add_stream(codec, rate=25, width=50, height=34, pix_fmt=stored)
        container.mux([*stream.encode(frame.reformat(format=stored)), *stream.encode()])
    assert np.array_equal(chroma_of(tmp_path / name), chroma)


def test_finer_chroma_is_averaged_and_none_is_grey(tmp_path):
    finer = save(tmp_path, "a_2x2_444.yuv", bytes([0] * 4 + [1, 2, 3, 4] + [255] * 4))
    assert chroma_of(finer).tolist() == [[[3, 255]]]
    assert chroma_of(save(tmp_path, "a_2x2_gray.yuv", bytes(4))).tolist() == [[[128, 128]]]
