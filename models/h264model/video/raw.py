"""Headerless planar YUV. Its size comes from the caller or from the file's name."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from h264model.errors import InputError
from h264model.picture import Picture
from h264model.video.clip import Clip, check_size, too_deep
from h264model.video.look import Look, Siting
from h264model.video.planar import frame_bytes, read_picture, siting_in_420
from h264model.video.raw_names import GREY, RawFormat, is_format, named_format

_SUFFIXES = {".yuv", ".raw", ".qcif", ".cif"}

_NAMED_SIZES = {
    "sqcif": (128, 96),
    "qcif": (176, 144),
    "cif": (352, 288),
    "4cif": (704, 576),
    "16cif": (1408, 1152),
    "qvga": (320, 240),
    "vga": (640, 480),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
}
_SIZE = re.compile(r"(?<!\d)(\d{1,12})[x\u00d7](\d{1,12})(?!\d)")
_NAMED_SIZE = re.compile(rf"(?<![a-z0-9])({'|'.join(_NAMED_SIZES)})(?![a-z])")


def parse_size(text: str) -> tuple[int, int] | None:
    """`352x288` or a name such as `cif`."""
    if match := _SIZE.fullmatch(text.strip().lower()):
        return int(match[1]), int(match[2])
    return _NAMED_SIZES.get(text.strip().lower())


def open_raw(path: Path, size: tuple[int, int] | None) -> Clip:
    width, height = size or _size_in_name(path)
    check_size(path, width, height)
    layout, order, full_range = _format(path, width, height)
    order = order or ""

    length, total = frame_bytes(width, height, layout), path.stat().st_size
    if total % length:
        raise InputError(
            f"{path}: a {width}x{height} {layout} frame of {length} bytes does not divide the "
            f"file's {total} bytes; the size is wrong or the file is truncated"
        )
    if _holds_wide_samples(path, length):
        raise too_deep(path, "more than 8")

    def read() -> Iterator[Picture]:
        with path.open("rb") as file:
            for offset in range(0, total, length):
                if (picture := read_picture(file, offset, width, height, layout, order)) is None:
                    return
                yield picture

    look = Look(full_range=full_range, chroma_siting=siting_in_420(Siting.left, layout))
    assumed = f"{layout} {order}".strip()
    return Clip(path, width, height, total // length, read, assumed_layout=assumed, look=look)


def is_named_raw(path: Path) -> bool:
    suffix = path.suffix.lower()
    return suffix in _SUFFIXES or is_format(suffix[1:])


def _format(path: Path, width: int, height: int) -> RawFormat:
    name = path.name
    for size in (_SIZE, _NAMED_SIZE):
        name = re.sub(size.pattern, "#", name, flags=re.IGNORECASE)
    named, possible = named_format(path, name)
    if possible is None:
        return named or RawFormat()

    # As in `earl_grey_cif.yuv`: the file's size or its samples must settle it.
    total, usual = path.stat().st_size, frame_bytes(width, height, "420")
    if total % frame_bytes(width, height, "444" if possible == "rgb" else possible):
        return RawFormat()
    if possible in ("mono", "rgb") and _has_chroma_after_luma(path, width * height, usual):
        return RawFormat()
    if total % usual and possible != "rgb":
        return GREY if possible == "mono" else RawFormat(possible)
    raise InputError(
        f"{path}: the name may mean {possible} or 420; put the pixel format in it, such as yuv420p"
    )


def _has_chroma_after_luma(path: Path, luma: int, length: int) -> bool:
    """Chroma keeps far closer to mid-grey than a picture does."""
    distances = np.abs(np.fromfile(path, np.uint8, count=length).astype(np.int16) - 128)
    return len(distances) == length and 2 * distances[luma:].mean() <= distances[:luma].mean()


def _size_in_name(path: Path) -> tuple[int, int]:
    name = path.name.lower()
    sizes = {(int(width), int(height)) for width, height in _SIZE.findall(name)}
    sizes = sizes or {_NAMED_SIZES[word] for word in _NAMED_SIZE.findall(name)}
    if len(sizes) != 1:
        found = "more than one" if sizes else "no"
        raise InputError(f"{path}: raw video with {found} size in its name; give --size WxH")
    return sizes.pop()


def _holds_wide_samples(path: Path, length: int) -> bool:
    """True for 10- or 12-bit samples in 16-bit words, which divide a file just as well.

    In 8-bit video, every second byte is never small throughout luma and chroma.
    """
    if path.stat().st_size % (2 * length):
        return False
    words = np.fromfile(path, "<u2", count=length)
    high, low = words >> 8, words & 0xFF
    return bool(0 < high.max() < 16 and (low.max() > 63 or not low.any()))
