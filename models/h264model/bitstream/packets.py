"""The H.264 in a container's packets, as Annex B."""

import io
from collections.abc import Iterator
from pathlib import Path

from h264model.bitstream.annex_b import START_CODE, nal_units
from h264model.errors import InputError
from h264model.video.clip import OtherContentError
from h264model.video.demuxing import opened

_LONG_START_CODE = b"\0" + START_CODE


def demultiplexed(path: Path, form: str) -> Iterator[bytes]:
    """A description's parameter sets go before the first packet that it describes.

    FFmpeg's `h264_mp4toannexb` would put them only before IDR pictures, and before each of those.
    """
    with opened(path, form) as (container, stream):
        if (codec := stream.codec_context.name) != "h264":
            raise OtherContentError(f"{path}: not H.264: its video is {codec}")
        sets, length_bytes = _description(stream.codec_context.extradata or b"")
        for packet in container.demux(stream):
            if packet.has_sidedata("new_extradata"):
                later, length_bytes = _description(bytes(packet.get_sidedata("new_extradata")))
                sets += later
            if not packet.size:
                continue
            data = _with_start_codes(path, bytes(packet), length_bytes)
            if sets and not set(nal_units(sets)) <= set(nal_units(data)):
                yield sets
            sets = b""
            yield data
        yield sets


def _description(extradata: bytes) -> tuple[bytes, int]:
    """The parameter sets as Annex B, and the bytes of a unit's length; 0 for start codes."""
    if not extradata.startswith(b"\1"):
        return extradata, 0
    # An avcC record: then come two counts, each followed by units with their lengths.
    record, sets = io.BytesIO(extradata[4:]), b""
    length_bytes = int.from_bytes(record.read(1)) % 4 + 1
    for mask in (31, 255):
        for _ in range(int.from_bytes(record.read(1)) & mask):
            sets += _LONG_START_CODE + record.read(int.from_bytes(record.read(2)))
    return sets, length_bytes


def _with_start_codes(path: Path, packet: bytes, length_bytes: int) -> bytes:
    if not length_bytes:
        return packet
    units, at = [], 0
    while at < len(packet):
        start = at + length_bytes
        at = start + int.from_bytes(packet[at:start])
        if at > len(packet):
            raise InputError(f"{path}: truncated or damaged: a NAL unit is longer than its packet")
        if at > start:
            units += [_LONG_START_CODE, packet[start:at]]
    return b"".join(units)
