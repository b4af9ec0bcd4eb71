"""What FFmpeg says of how a decoded frame is shown."""

import re
import struct
from fractions import Fraction
from math import atan2, degrees

import av
import av.filter
import av.logging
from av.format import Flags
from av.sidedata.sidedata import SideDataContainer
from av.video.reformatter import ColorRange
from av.video.stream import VideoStream

from h264model.video.demuxing import ffmpeg_log
from h264model.video.look import BT_601, UPRIGHT, FieldOrder, Look, Orientation, Siting

_FIELD_ORDERS: dict[str, FieldOrder] = {"P": "progressive", "T": "top first", "B": "bottom first"}


def is_rgb(frame: av.VideoFrame) -> bool:
    return frame.format.is_rgb or frame.format.has_palette


def is_grey(frame: av.VideoFrame) -> bool:
    return len(frame.format.components) < 3 and not is_rgb(frame)


def chroma_spans(frame: av.VideoFrame) -> tuple[int, int]:
    """The luma samples that one of chroma spans, across and down."""
    return 16 // frame.format.chroma_width(16), 16 // frame.format.chroma_height(16)


def look_of(frame: av.VideoFrame, stream: VideoStream, first: Look | None = None) -> Look:
    """Of the frame in 4:2:0. What a stream says only once is taken from the `first` frame."""
    siting, order = (first.chroma_siting, first.field_order) if first else _siting_and_order(frame)
    if is_grey(frame):
        full_range = frame.color_range != ColorRange.MPEG
    else:
        full_range = frame.color_range == ColorRange.JPEG and not is_rgb(frame)
    return Look(
        _aspect(stream),
        full_range,
        frame.color_primaries,
        frame.color_trc,
        BT_601 if is_rgb(frame) else frame.colorspace,
        siting,
        _orientation(frame) or (first.orientation if first else UPRIGHT),
        order,
    )


def _aspect(stream: VideoStream) -> Fraction:
    """A container's word outweighs the codec's; a bare stream may change its own."""
    if Flags.no_timestamps in Flags(stream.container.format.flags):
        return stream.codec_context.sample_aspect_ratio or Fraction(1)
    return stream.sample_aspect_ratio or Fraction(1)


def _orientation(frame: av.VideoFrame) -> Orientation | None:
    # `frame.side_data` would tie the frame into a cycle, which keeps its samples in memory.
    side_data = SideDataContainer(frame)  # type: ignore[call-arg]
    if (matrix := side_data.get("DISPLAYMATRIX")) is None:
        return None
    # A step to the right is shown as (a, b), and a step down as (c, d).
    a, b, _, c, d = struct.unpack_from("5i", bytes(matrix))
    return Orientation(a * d < b * c, round(degrees(atan2(c, d)), 2) % 360)


def _siting_and_order(frame: av.VideoFrame) -> tuple[Siting, FieldOrder]:
    """PyAV has neither as an attribute, but the filter `showinfo` prints them."""
    with ffmpeg_log(av.logging.INFO) as log:
        graph = av.filter.Graph()
        source = graph.add_buffer(
            width=frame.width, height=frame.height, format=frame.format, time_base=Fraction(1)
        )
        graph.link_nodes(source, graph.add("showinfo", "checksum=0"), graph.add("buffersink"))
        graph.configure()
        graph.push(frame)
        graph.pull()
    said = re.search(r" cl:(\w+) .* i:([PTB]) ", "".join(text for _, _, text in log))
    assert said is not None
    siting = Siting.__members__.get(said[1], Siting.left).in_420(chroma_spans(frame))
    return Siting.left if is_grey(frame) else siting, _FIELD_ORDERS[said[2]]
