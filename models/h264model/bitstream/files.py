"""Reads the H.264 of a file as Annex B, in pieces that end where a NAL unit does."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from h264model.bitstream.annex_b import START_CODE, nal_units
from h264model.bitstream.elements import Element
from h264model.bitstream.parameter_sets import HIGH_PROFILES
from h264model.bitstream.pictures import header_of
from h264model.bitstream.stream import SPS, Stream
from h264model.errors import InputError

LARGEST_UNIT = 8 << 20  # bytes; a picture of level 4 has less than half of that
_SUFFIXES = {".264", ".h264", ".jsv", ".avc", ".26l", ".jvt", ".mp4", ".mov", ".mkv", ".ts"}

_PIECE = 1 << 14
_PROFILES = {66, 77, 88, *HIGH_PROFILES}
_CONTAINER_MARKS = (
    *((4, box) for box in (b"ftyp", b"moov", b"mdat", b"free", b"wide", b"styp")),
    *((0, b"\x1a\x45\xdf\xa3"), (8, b"AVI "), (0, b"FLV\1"), (0, b"\0\0\1\xba")),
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
    units = (unit for piece in read_pieces(path) for unit in nal_units(piece))
    if not any(map(_is_sps, units)):
        raise InputError(f"{path}: not H.264: it holds no sequence parameter set")


def read_pieces(path: Path) -> Iterator[bytes]:
    """Every byte of a bare stream, unchanged; or the video of a container."""
    rest = b""
    with _naming(path):
        for data in _demultiplexed(path) if _is_container(path) else _bare(path):
            searched, rest = max(1, len(rest) - 2), rest + data
            if (cut := rest.rfind(START_CODE, searched)) > 0:
                yield rest[:cut]
                rest = rest[cut:]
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


def _is_sps(unit: bytes) -> bool:
    if unit[0] % 32 != SPS:
        return False
    header = header_of(Stream().parse(unit))
    known_level = 9 <= header.get(Element.level_idc, 0) <= 62
    return known_level and header[Element.profile_idc] in _PROFILES and len(header) > 4


def _is_container(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(1024)
    transport_stream = any(
        start[first::packet][:4] == b"GGGG" for packet in (188, 192) for first in range(packet)
    )
    return transport_stream or any(start.startswith(mark, at) for at, mark in _CONTAINER_MARKS)


def _bare(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while data := file.read(_PIECE):
            yield data


def _demultiplexed(path: Path) -> Iterator[bytes]:
    from av.bitstream import BitStreamFilterContext  # FFmpeg is slow to load

    from h264model.video.container import opened

    with opened(path) as (container, stream):
        if (codec := stream.codec_context.name) != "h264":
            raise InputError(f"{path}: not H.264: its video is {codec}")
        if (extra := stream.codec_context.extradata) and extra[0] == 0:
            yield extra  # parameter sets that are Annex B already
        to_annex_b = BitStreamFilterContext("h264_mp4toannexb", stream)
        for packet in container.demux(stream):
            if packet.size:
                yield from map(bytes, to_annex_b.filter(packet))
