"""Baseline streams of real video, from the x264 inside PyAV."""

from fractions import Fraction
from itertools import islice
from pathlib import Path

import av
from av.video.codeccontext import VideoCodecContext


def x264_baseline(
    clip: Path, qp: int, frames: int, size: tuple[int, int] | None = None, settings: str = ""
) -> bytes:
    """An I picture, then P pictures, as Annex B. `settings` are x264's, such as `slices=3`."""
    encoder = av.CodecContext.create("libx264", "w")
    assert isinstance(encoder, VideoCodecContext)
    encoder.options = {"profile": "baseline", "x264-params": f"qp={qp}:threads=1:{settings}"}
    encoder.pix_fmt, encoder.time_base = "yuv420p", Fraction(1, 30)
    packets = []
    with clip.open("rb") as file, av.open(file, "r") as container:
        source = container.streams.video[0]
        encoder.width, encoder.height = size or (source.width, source.height)
        for number, decoded in enumerate(islice(container.decode(source), frames)):
            planes = decoded.reformat(encoder.width, encoder.height, "yuv420p").to_ndarray()
            frame = av.VideoFrame.from_ndarray(planes, "yuv420p")  # without the source's type
            frame.pts = number
            packets += encoder.encode(frame)
    return b"".join(map(bytes, [*packets, *encoder.encode(None)]))
