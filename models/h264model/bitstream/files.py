"""Reads the H.264 of a file as Annex B, in pieces that end where a NAL unit does."""

import re
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from h264model.bitstream.annex_b import LARGEST_UNIT, START_CODE, nal_units
from h264model.bitstream.parameter_sets import HIGH_PROFILES
from h264model.bitstream.stream import SPS
from h264model.errors import InputError
from h264model.video import raw, y4m
from h264model.video.clip import OtherContentError
from h264model.video.folders import find_files, tell_user

# In a folder, a file of such a name that holds no H.264 is refused, and not passed over.
_SUFFIXES = {".264", ".h264", ".jsv", ".avc", ".26l", ".jvt", ".mp4", ".mov", ".mkv", ".ts"}

_PIECE = 1 << 14
# A unit of ten bytes may skip a whole picture, and becomes an item for each macroblock.
_UNITS_IN_A_PIECE = 32
_PROFILES = {66, 77, 88, *HIGH_PROFILES}


def find_streams(place: Path, tell: Callable[[str], None] = tell_user) -> list[Path]:
    """That file, or those in a folder and below it that hold H.264. All are checked."""
    return find_files(place, check_stream, "H.264", _SUFFIXES, tell)


def check_stream(path: Path) -> None:
    """Raises `InputError` unless the file holds H.264, whatever its name says."""
    from h264model.video.demuxing import check_whole, container_format  # FFmpeg is slow to load

    with _naming(path):
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path}: not a regular file")
        if _holds_samples(path):
            raise OtherContentError(f"{path}: not H.264: it holds raw video")
        form = container_format(path)
        foreign, found = 0, False
        for unit in (unit for piece in _whole_units(path) for unit in nal_units(piece)):
            found = unit[0] % 32 == SPS and 32 < unit[0] < 128 and bool(_PROFILES & set(unit[1:2]))
            # The start codes of MPEG-2 and MPEG-4 set the bit that H.264 forbids.
            if found or (foreign := foreign + unit[0] // 128) == 3:
                break
        if form not in (None, "mpegts"):  # a capture may start and end anywhere
            check_whole(path, form)
    if not found:
        raise (InputError if form else OtherContentError)(
            f"{path}: not H.264: it holds no sequence parameter set of a known profile"
        )


def stream_bytes(path: Path) -> int:
    """Reads it all, so that a damaged container is refused before any work."""
    check_stream(path)
    return sum(map(len, read_pieces(path)))


def _holds_samples(path: Path) -> bool:
    """Dark samples can spell a start code, so a file named as raw video must show more."""
    from h264model.video.demuxing import BARE_START, holds_coded_video

    with path.open("rb") as file:
        start = file.read(len(y4m.MAGIC))
    if start == y4m.MAGIC:
        return True
    return raw.is_named_raw(path) and not BARE_START.match(start) and not holds_coded_video(path)


def read_pieces(path: Path) -> Iterator[bytes]:
    """Every byte of a bare stream, unchanged; or the video of a container."""
    for data in _whole_units(path):
        starts = [found.start() for found in re.finditer(START_CODE, data)]
        cuts = [0, *starts[_UNITS_IN_A_PIECE::_UNITS_IN_A_PIECE], len(data)]
        yield from (data[start:end] for start, end in pairwise(cuts))


def _whole_units(path: Path) -> Iterator[bytes]:
    from h264model.bitstream.packets import demultiplexed  # FFmpeg is slow to load
    from h264model.video.demuxing import container_format

    rest, started = b"", False
    with _naming(path):
        form = container_format(path)
        for data in demultiplexed(path, form) if form else _bare(path):
            searched, rest = max(1, len(rest) - 2), rest + data
            if (cut := rest.rfind(START_CODE, searched)) > 0:
                yield rest[:cut]
                rest = rest[cut:]
            started = started or rest.startswith(START_CODE) or cut > 0
            if started and rest.endswith(bytes(5)):  # padding, which may be of any length
                yield rest[:-2]
                rest = rest[-2:]
            if len(rest) > LARGEST_UNIT:
                raise (InputError if started else OtherContentError)(
                    f"{path}: not H.264, or past the limit of 8 MiB for a NAL unit"
                )
    if rest:
        yield rest


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _bare(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while data := file.read(_PIECE):
            yield data
