"""Everything else that FFmpeg opens, through PyAV."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice
from pathlib import Path

import av
import av.logging
import numpy as np
from av.container import InputContainer
from av.video.plane import VideoPlane
from av.video.reformatter import ColorRange
from av.video.stream import VideoStream

from h264model.blocks import Samples
from h264model.errors import InputError
from h264model.picture import Picture
from h264model.video.clip import MAX_SIDE, TS_PACKETS, Clip, check_size, too_deep
from h264model.video.look import BT_601, PLAIN, Look

# Matroska and some others report a cut only in FFmpeg's log.
_CUT_IN_LOG = re.compile("ended prematurely|partial file|truncat", re.IGNORECASE)
# A small file may hold a huge picture, which FFmpeg would decode before its size is checked.
_MOST_PIXELS = {"max_pixels": str((MAX_SIDE + 128) ** 2)}  # decoders pad their pictures
_SIZE_IN_LOG = re.compile(r"Picture size (\d+)x(\d+) exceeds")
_ROUNDING_OF_TIMES = 0.1  # a mean rate further from the stated one is a variable rate
# FFmpeg would draw a text file as a film.
_TEXT_FORMATS = {"tty", "bin", "xbin", "adf", "idf"}
# By the luma samples that one of chroma spans, across and down.
_PLANAR_FORMATS = {(2, 2): "yuv420p", (2, 1): "yuv422p"}


def open_container(path: Path, limit: int | None) -> Clip:
    """Decodes the wanted frames once, so that damage shows before any work is spent."""
    check_whole(path, advice="; raw video must be named .yuv")
    with opened(path) as (_, stream):
        rate, aspect = stream.guessed_rate or stream.average_rate, stream.sample_aspect_ratio
    shape, frames, look, span = (0, 0), 0, PLAIN, list[Fraction]()
    for frame in islice(_decode(path), limit):
        luma = _picture(path, frame).luma
        if frames and luma.shape != shape:
            raise InputError(f"{path}: the picture size changes at frame {frames}")
        shape, frames, look = (luma.shape[0], luma.shape[1]), frames + 1, _look(frame, aspect)
        if frame.pts is not None and frame.time_base:
            times = [*span, frame.pts * frame.time_base]
            span = [min(times), max(times)]
    if span and span[0] < span[1]:
        mean = (frames - 1) / (span[1] - span[0])
        rate = rate if rate and abs(mean / rate - 1) < _ROUNDING_OF_TIMES else mean

    def read() -> Iterator[Picture]:
        return (_picture(path, frame) for frame in _decode(path))

    return Clip(path, shape[1], shape[0], frames, read, rate=rate or None, look=look)


def _look(frame: av.VideoFrame, aspect: Fraction | None) -> Look:
    converted = frame.format.is_rgb or frame.format.has_palette
    return Look(
        aspect or Fraction(1),
        full_range=frame.color_range == ColorRange.JPEG and not converted,
        primaries=frame.color_primaries,
        transfer=frame.color_trc,
        matrix=BT_601 if converted else frame.colorspace,
    )


@contextmanager
def opened(
    path: Path, advice: str = "", form: str | None = None
) -> Iterator[tuple[InputContainer, VideoStream]]:
    # A file object, since FFmpeg would read a name as a URL or as a pattern of names.
    with path.open("rb") as file:
        try:
            options = {"protocol_whitelist": "none", **_MOST_PIXELS}
            container = av.open(file, "r", form, options=options, metadata_errors="replace")
        except (av.FFmpegError, OSError) as error:
            raise InputError(
                f"{path}: truncated, or not a video that FFmpeg knows ({error.strerror}){advice}"
            ) from None
        with container:
            stream = container.streams.best("video")
            if not isinstance(stream, VideoStream) or container.format.name in _TEXT_FORMATS:
                raise InputError(f"{path}: holds no video")
            if stream.codec_context is None:
                raise InputError(f"{path}: FFmpeg has no decoder for this video")
            if stream.codec_context.width:
                check_size(path, stream.codec_context.width, stream.codec_context.height)
            stream.codec_context.options = dict(_MOST_PIXELS)
            try:
                yield container, stream
            except (av.FFmpegError, OSError) as error:
                raise InputError(f"{path}: truncated or damaged ({error.strerror})") from None


def check_whole(path: Path, advice: str = "") -> None:
    size = path.stat().st_size
    level = av.logging.get_level()
    av.logging.set_level(av.logging.ERROR)
    av.logging.set_skip_repeated(False)
    try:
        with av.logging.Capture() as log, opened(path, advice) as (container, stream):
            cut = (
                _declared_size(path, container.format.name) > size
                or (container.format.name == "mpegts" and all(size % n for n in TS_PACKETS))
                or any(entry.pos + entry.size > size for entry in stream.index_entries)
                or any(packet.is_corrupt for packet in container.demux(stream))
            )
    finally:
        av.logging.set_level(level)
    for _, _, message in log:
        if found := _SIZE_IN_LOG.search(message):
            check_size(path, int(found[1]), int(found[2]))
    if cut or any(_CUT_IN_LOG.search(message) for _, _, message in log):
        raise InputError(f"{path}: truncated or damaged: part of the video is missing")


def _declared_size(path: Path, format_name: str) -> int:
    """The size that an AVI file claims. Its index is at its end, and is lost with a cut."""
    if format_name != "avi":
        return 0
    with path.open("rb") as file:
        length = int.from_bytes(file.read(8)[4:], "little")
    return 0 if length == 0xFFFFFFFF else length + 8  # all ones: written to a pipe


def _decode(path: Path) -> Iterator[av.VideoFrame]:
    with opened(path) as (container, stream):
        for index, frame in enumerate(container.decode(stream)):
            if frame.is_corrupt:
                raise InputError(f"{path}: truncated or damaged: frame {index} is incomplete")
            check_size(path, frame.width, frame.height)
            yield frame


def _picture(path: Path, frame: av.VideoFrame) -> Picture:
    first, *others = frame.format.components
    if (bits := max(component.bits for component in (first, *others))) > 8:
        raise too_deep(path, bits)
    # Planes are taken as they are: a conversion might change their range.
    apart = len({each.plane for each in (first, *others)}) == 1 + len(others)
    if not (first.is_luma and first.bits == 8 and apart) or frame.format.has_palette:
        luma_range = "MPEG" if frame.format.is_rgb or frame.format.has_palette else None
        planar = _PLANAR_FORMATS.get(_spans(frame), "yuv444p")
        try:
            frame = frame.reformat(format=planar, dst_color_range=luma_range)
        except av.FFmpegError as error:
            raise InputError(
                f"{path}: FFmpeg cannot convert its samples ({error.strerror})"
            ) from None
    luma, *chroma = map(_samples, frame.planes[:3])
    return Picture.from_planes(luma, np.dstack(chroma) if chroma[1:] else None, _spans(frame))


def _spans(frame: av.VideoFrame) -> tuple[int, int]:
    return 16 // frame.format.chroma_width(16), 16 // frame.format.chroma_height(16)


def _samples(plane: VideoPlane) -> Samples:
    rows = np.frombuffer(memoryview(plane), np.uint8).reshape(plane.height, -1)
    return (rows[::-1] if plane.line_size < 0 else rows)[:, : plane.width].copy()
