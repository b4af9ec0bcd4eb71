"""Reads the H.264 of a file as Annex B, in pieces that end where a NAL unit does."""

import io
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Literal

from h264model.bitstream.annex_b import START_CODE, nal_units
from h264model.bitstream.parameter_sets import HIGH_PROFILES, Limits
from h264model.bitstream.slice_header import MOST_ELEMENTS
from h264model.bitstream.stream import PPS, SPS, Stream
from h264model.errors import InputError
from h264model.video.clip import TS_PACKETS

LARGEST_UNIT = 8 << 20  # bytes; a picture of level 4 has less than half of that
_SUFFIXES = {".264", ".h264", ".jsv", ".avc", ".26l", ".jvt", ".mp4", ".mov", ".mkv", ".ts"}

_PIECE = 1 << 14
# A unit of ten bytes may skip a whole picture, and becomes an item for each macroblock.
_UNITS_IN_A_PIECE = 32
_PROFILES = {66, 77, 88, *HIGH_PROFILES}
_CONTAINER_MARKS = (
    *((4, box) for box in (b"ftyp", b"moov", b"mdat", b"free", b"wide", b"styp")),
    *((0, b"\x1a\x45\xdf\xa3"), (8, b"AVI "), (0, b"FLV\1"), (0, b"\0\0\1\xba")),
    *((0, b"nut/multimedia"), (0, b"\x30\x26\xb2\x75"), (0, b"\x06\x0e\x2b\x34")),  # ASF, MXF
)


def find_streams(place: Path) -> list[Path]:
    """That file, or those in a folder and below it that are named like H.264. All are checked."""
    below = (p for p in place.rglob("*") if p.suffix.lower() in _SUFFIXES and p.name[0] != ".")
    paths = sorted(below) if place.is_dir() else [place]
    if not paths:
        raise InputError(f"{place}: holds no file named {', '.join(sorted(_SUFFIXES))}")
    for path in paths:
        check_stream(path)
    return [path.absolute() for path in paths]


def check_stream(path: Path) -> None:
    """Raises `InputError` unless the file holds H.264, whatever its name says."""
    with _naming(path):
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path}: not a regular file")
        if _wrapping(path) == "other":  # a capture may start and end anywhere
            from h264model.video.container import check_whole  # FFmpeg is slow to load

            check_whole(path)
    foreign = 0
    for unit in (unit for piece in _whole_units(path) for unit in nal_units(piece)):
        if unit[0] % 32 == SPS and 32 < unit[0] < 128 and _PROFILES & set(unit[1:2]):
            return
        # The start codes of MPEG-2 and MPEG-4 set the bit that H.264 forbids.
        if (foreign := foreign + unit[0] // 128) == 3:
            break
    raise InputError(f"{path}: not H.264: it holds no sequence parameter set of a known profile")


def read_pieces(path: Path) -> Iterator[bytes]:
    """Every byte of a bare stream, unchanged; or the video of a container."""
    model = Stream(Limits(widest=256, explicit_maps=256, b_slices=True))
    for data in _whole_units(path):
        try:
            for unit in nal_units(data):  # so that the refusal comes early, and names the file
                if unit[0] % 32 in (SPS, PPS) or 8 * len(unit) > MOST_ELEMENTS:
                    model.parse(unit, slice_data=False)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        starts = [found.start() for found in re.finditer(START_CODE, data)]
        cuts = [0, *starts[_UNITS_IN_A_PIECE::_UNITS_IN_A_PIECE], len(data)]
        yield from (data[start:end] for start, end in pairwise(cuts))


def _whole_units(path: Path) -> Iterator[bytes]:
    rest, started = b"", False
    with _naming(path):
        for data in _bare(path) if _wrapping(path) == "none" else _demultiplexed(path):
            searched, rest = max(1, len(rest) - 2), rest + data
            if (cut := rest.rfind(START_CODE, searched)) > 0:
                yield rest[:cut]
                rest = rest[cut:]
            started = started or rest.startswith(START_CODE) or cut > 0
            if started and rest.endswith(bytes(5)):  # padding, which may be of any length
                yield rest[:-2]
                rest = rest[-2:]
            if len(rest) > LARGEST_UNIT:
                raise InputError(f"{path}: not H.264, or past the limit of 8 MiB for a NAL unit")
    if rest:
        yield rest


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _wrapping(path: Path) -> Literal["none", "mpegts", "other"]:
    with path.open("rb") as file:
        start = file.read(4096)
    if any(start.startswith(mark, at) for at, mark in _CONTAINER_MARKS):
        return "other"
    if re.match(b"\0{2,}\1", start):
        return "none"
    syncs = (start[first::packet] for packet in TS_PACKETS for first in range(packet))
    return "mpegts" if any(re.fullmatch(b".{0,10}G{4,}", each, re.S) for each in syncs) else "none"


def _bare(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while data := file.read(_PIECE):
            yield data


def _demultiplexed(path: Path) -> Iterator[bytes]:
    from av.bitstream import BitStreamFilterContext  # FFmpeg is slow to load

    from h264model.video.container import opened

    # FFmpeg's own guess misses a short capture with junk before it.
    with opened(path, form="mpegts" if _wrapping(path) == "mpegts" else None) as (
        container,
        stream,
    ):
        if (codec := stream.codec_context.name) != "h264":
            raise InputError(f"{path}: not H.264: its video is {codec}")
        # The filter would put the parameter sets only before IDR pictures.
        yield from _parameter_sets(stream.codec_context.extradata or b"")
        to_annex_b = BitStreamFilterContext("h264_mp4toannexb", stream)
        for packet in container.demux(stream):
            if packet.size:
                yield from map(bytes, to_annex_b.filter(packet))


def _parameter_sets(extradata: bytes) -> Iterator[bytes]:
    """Extradata is Annex B, or an avcC record: two counts, each followed by units with lengths."""
    if not extradata.startswith(b"\1"):
        yield extradata
        return
    record = io.BytesIO(extradata[5:])
    for mask in (31, 255):
        for _ in range(int.from_bytes(record.read(1)) & mask):
            yield START_CODE + record.read(int.from_bytes(record.read(2)))
