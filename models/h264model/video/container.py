"""Everything else that FFmpeg opens, through PyAV."""

import re
from collections.abc import Iterator
from dataclasses import fields
from itertools import islice
from pathlib import Path

import av
import numpy as np
from av.video.plane import VideoPlane
from av.video.stream import VideoStream

from h264model.blocks import Samples
from h264model.errors import InputError
from h264model.picture import Picture
from h264model.video.clip import Clip, check_size, too_deep
from h264model.video.demuxing import check_whole, container_format, holds_coded_video, opened
from h264model.video.frame_look import chroma_spans, is_grey, is_rgb, look_of
from h264model.video.look import PLAIN, Look
from h264model.video.timing import Timeline

# By the luma samples that one of chroma spans, across and down.
_PLANAR_FORMATS = {(2, 2): "yuv420p", (2, 1): "yuv422p"}
_SPS = re.compile(b"\0\0\1[\x27\x47\x67][\x42\x4d\x58\x64]")  # Baseline to High


def open_container(path: Path, limit: int | None) -> Clip:
    """Decodes the wanted frames once, so that damage shows before any work is spent."""
    form = container_format(path) or ("h264" if _is_h264_behind_a_header(path) else None)
    check_whole(path, form, advice="; raw video must be named .yuv")
    shape, frames, look, change = (0, 0), 0, PLAIN, None
    with opened(path, form) as (container, stream):
        timeline = Timeline(container, stream)
        for frame in islice(_decode(path, stream), limit):
            luma = _picture(path, frame).luma
            if not frames:
                shape, look = luma.shape, look_of(frame, stream)
            elif luma.shape != shape:
                raise InputError(f"{path}: the picture size changes at frame {frames}")
            elif not change and (what := _difference(look, look_of(frame, stream, look))):
                change = f"its {what} changes at frame {frames}"
            timeline.add(frame)
            frames += 1
        rate, times = timeline.rate_and_times()

    def read() -> Iterator[Picture]:
        with opened(path, form) as (_, stream):
            yield from (_picture(path, frame) for frame in _decode(path, stream))

    height, width = shape
    return Clip(
        path, width, height, frames, read, rate=rate, times=times, look=look, look_change=change
    )


def _is_h264_behind_a_header(path: Path) -> bool:
    """FFmpeg's probe gives up on a maker's header that holds a start code of its own."""
    with path.open("rb") as file:
        return bool(_SPS.search(file.read(1 << 16))) and not holds_coded_video(path)


def _difference(first: Look, later: Look) -> str | None:
    names = (each.name for each in fields(Look))
    changed = (name for name in names if getattr(first, name) != getattr(later, name))
    return next((name.replace("_", " ") for name in changed), None)


def _decode(path: Path, stream: VideoStream) -> Iterator[av.VideoFrame]:
    assert isinstance(stream.container, av.container.InputContainer)
    for index, frame in enumerate(stream.container.decode(stream)):
        if frame.is_corrupt:
            raise InputError(f"{path}: truncated or damaged: frame {index} is incomplete")
        check_size(path, frame.width, frame.height)
        yield frame


def _picture(path: Path, frame: av.VideoFrame) -> Picture:
    components = frame.format.components
    if (bits := max(component.bits for component in components)) > 8:
        raise too_deep(path, bits)
    # Planes are taken as they are: a conversion might change their range.
    apart = len({each.plane for each in components}) == len(components)
    if is_rgb(frame) or components[0].bits != 8 or not apart:
        try:
            frame = _planar(frame)
        except av.FFmpegError as error:
            raise InputError(
                f"{path}: FFmpeg cannot convert its samples ({error.strerror})"
            ) from None
    luma, *chroma = map(_samples, frame.planes[:3])
    return Picture.from_planes(luma, np.dstack(chroma) if chroma[1:] else None, chroma_spans(frame))


def _planar(frame: av.VideoFrame) -> av.VideoFrame:
    if is_rgb(frame):  # a matrix that RGB is tagged with means nothing
        return frame.reformat(format="yuv444p", dst_colorspace="ITU601", dst_color_range="MPEG")
    if is_grey(frame):
        return frame.reformat(format="gray")
    return frame.reformat(format=_PLANAR_FORMATS.get(chroma_spans(frame), "yuv444p"))


def _samples(plane: VideoPlane) -> Samples:
    rows = np.frombuffer(memoryview(plane), np.uint8).reshape(plane.height, -1)
    return (rows[::-1] if plane.line_size < 0 else rows)[:, : plane.width].copy()
