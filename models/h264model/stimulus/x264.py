"""Streams of real video, from the x264 inside PyAV."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice
from pathlib import Path

import av
from av.video.codeccontext import VideoCodecContext

from h264model.blocks import Samples


def x264_baseline(
    clip: Path, qp: int, frames: int, size: tuple[int, int] | None = None, settings: str = ""
) -> bytes:
    """An I picture, then P pictures, as Annex B. `settings` are x264's, such as `slices=3`."""
    with clip.open("rb") as file, av.open(file, "r") as container:
        source = container.streams.video[0]
        size = size or (source.width, source.height)
        decoded = islice(container.decode(source), frames)
        planes = (each.reformat(*size, "yuv420p").to_ndarray().view("u1") for each in decoded)
        return b"".join(x264_packets(planes, size, qp, settings))


def x264_packets(
    pictures: Iterable[Samples],
    size: tuple[int, int],
    qp: int,
    settings: str,
    profile: str = "baseline",
    pixel_format: str = "yuv420p",
    **options: str,
) -> list[bytes]:
    """Likewise, a packet for each picture in I420. `options` are FFmpeg's, such as `preset`."""
    encoder = av.CodecContext.create("libx264", "w")
    assert isinstance(encoder, VideoCodecContext)
    encoder.options = {
        "profile": profile,
        "x264-params": f"qp={qp}:threads=1:{settings}",
        **options,
    }
    encoder.pix_fmt, encoder.time_base = pixel_format, Fraction(1, 30)
    encoder.width, encoder.height = size
    packets = []
    for number, planes in enumerate(pictures):
        frame = av.VideoFrame.from_ndarray(planes.reshape(-1, size[0]), "yuv420p")
        frame.pts = number
        packets += encoder.encode(frame.reformat(format=pixel_format))
    return [*map(bytes, [*packets, *encoder.encode(None)])]
