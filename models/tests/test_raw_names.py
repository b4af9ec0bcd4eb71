"""A raw file is read as its name says, or refused."""

from itertools import islice

import av
import numpy as np
import pytest
from av.video.format import VideoFormat, names

from h264model.errors import InputError
from h264model.video import demuxing, open_clip
from h264model.video.container import _picture
from test_video import refusal, save

OF_FFMPEG = sorted(name for name in names if VideoFormat(name).components)
# A multiple of a 48x32 frame in every format, so that no name is refused for the file's size.
ANY_FORMAT = np.random.default_rng(1).integers(0, 256, 48 * 32 * 180, np.uint8).tobytes()


def as_ffmpeg_reads(path, pixel_format):
    """Luma and chroma of the second frame, as the same samples in a container would give them."""
    options = {"pixel_format": pixel_format, "video_size": "48x32"}
    with av.open(str(path), format="rawvideo", options=options) as source:
        return _picture(path, next(islice(source.decode(), 1, None)))


@pytest.mark.parametrize(
    "pattern", ["a_48x32_{}.yuv", "{}-48x32.raw", "a48x32.{}", "a_{}_48x32_25"]
)
def test_each_of_ffmpegs_formats_is_read_as_ffmpeg_does_or_refused(tmp_path, monkeypatch, pattern):
    monkeypatch.setattr(demuxing, "holds_coded_video", lambda _: False)  # it is slow on noise
    path, read = save(tmp_path, "a", ANY_FORMAT), set()
    for name in OF_FFMPEG:
        for spelling in (name, name.upper(), name.title(), name.removesuffix("le")):
            path = path.rename(tmp_path / pattern.format(spelling))
            try:
                ours = list(open_clip(path, "48x32", frames=2).pictures())[1]
            except InputError as error:
                if not any(each in str(error) for each in ("bits;", "packed", "may mean")):
                    raise
            else:
                assert all(map(np.array_equal, ours, as_ffmpeg_reads(path, name))), path
                read.add(name)
    assert {"yuv420p", "yuv410p", "yuvj440p", "yuva422p", "nv42"} <= read


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("a_48x32_YV16.yuv", "422 yv12"),
        ("a_48x32.NV61", "422 nv21"),
        ("a48x32nv21.yuv", "420 nv21"),
        ("foremannv12_48x32.yuv", "420 nv12"),
        ("a_48x32_422_nv12.yuv", "422 nv12"),
        ("a_48x32_yuv420sp_nv21.yuv", "420 nv21"),
        ("a_48x32_YVU9.yuv", "410 yv12"),
        ("clipI422_48x32.yuv", "422"),
        ("a_48x32_422p30.yuv", "422"),
        ("a_48x32_yuv444p8.yuv", "444"),
        ("a_48x32_yuv422planar.yuv", "422"),
        ("a_48x32_8bit_P444.yuv", "444"),
        ("a_Y800_48x32.yuv", "mono"),
        ("a_gray8_48x32.yuv", "mono"),
        ("a_48x32_GREY.yuv", "mono"),
        ("a_48x32.gray", "mono"),
    ],
)
def test_a_fourcc_gives_the_layout(tmp_path, name, layout):
    assert open_clip(save(tmp_path, name, ANY_FORMAT)).assumed_layout == layout


@pytest.mark.parametrize(
    ("tags", "cause"),
    [
        ("YVYU VYUY yuy2 2vuy HDYC Y41P AYUV v308 rgb RGBX rgb888 bgr32 rggb nv12mt", "packed"),
        ("10bit 10-Bit 10bits 10b 10le 10bpc bit10 bd10 depth10 420p10 I010 P010 v210", "10 bits"),
        ("Y410 yuv420p10le 10bit420 YUV42010 y10", "10 bits"),
        ("gray16le Y16 16BE uint16 grey16 mono16 P216", "16 bits"),
        ("nv12_to_i420 422_444 yv12_nv21", "more than one"),
        ("yuv420sp", "nv12 or nv21"),
        ("gray_30fps 400 411", "may mean"),
    ],
)
def test_a_format_that_cannot_be_read_is_refused(tmp_path, tags, cause):
    for tag in tags.split():
        assert cause in refusal(save(tmp_path, f"a_48x32_{tag}.yuv", ANY_FORMAT))


def test_an_innocent_name_is_420(tmp_path):
    titles = (
        "conv12 env21 cuda vulkan_demo qsv gray_cat monopoly monobrow stingray argbest "
        "rgb_led_wall "
        "12_bitstream qp10_bitrate take_411 400_frames 1440p day10 sky16 top010 p10 12bpp 8bit "
        "bus422 mayuva İstanbul_420 rabbit 4221 take9b"
    )
    for title in titles.split():
        for name in (f"{title}_48x32.yuv", f"a_48x32_x_{title}.yuv"):
            assert open_clip(save(tmp_path, name, ANY_FORMAT)).assumed_layout == "420", name


def test_grey_inside_a_name_is_settled_by_the_file(tmp_path):
    luma = ANY_FORMAT[: 48 * 32]
    colour = save(tmp_path, "earl_grey_48x32.yuv", (luma + b"\x7c\x85" * 384) * 2)
    assert open_clip(colour).assumed_layout == "420"
    assert open_clip(save(tmp_path, "face_gray_48x32.yuv", luma * 4)).assumed_layout == "mono"
    assert "may mean mono or 420" in refusal(save(tmp_path, "face_gray_48x32.yuv", luma * 3))


def test_flat_samples_pass_for_no_container(tmp_path):
    for shade in range(256):
        path = save(tmp_path, "a_96x64.yuv", (bytes([shade]) * 6144 + b"\x80" * 3072) * 2)
        assert open_clip(path).assumed_layout == "420", shade
