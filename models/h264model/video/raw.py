"""Headerless planar YUV. Its size comes from the caller or from the file's name."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from h264model.errors import InputError
from h264model.picture import Picture
from h264model.video.clip import Clip, check_size, too_deep
from h264model.video.planar import ORDERS, frame_bytes, read_picture

SUFFIXES = {".yuv", ".raw", ".i420", ".iyuv", ".yv12", ".nv12", ".nv21", ".qcif", ".cif"}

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
_LAYOUT = re.compile(r"(?:yuvj?|cif|(?<![a-z0-9])[ip]?)(420|422|444)(?![0-9a-oq-z])")
_MONO = re.compile(r"(?:yuv|(?<![a-z0-9])[ip])400(?!\d)|(?<![a-z])(?:gr[ae]y8?|mono|y800)\.\w+$")
_DEPTH = re.compile(r"(?<!\d)(9|1[0-6])[-_]?bit|4[024][024]p(9|1[0-6])(?!\d)|(?<![a-z])p0(1[026])")
_PACKED = re.compile(r"(?<![a-z])(yuyv|uyvy|yuy2|rgb24|bgr24)")


def parse_size(text: str) -> tuple[int, int] | None:
    """`352x288` or a name such as `cif`."""
    if match := _SIZE.fullmatch(text.strip().lower()):
        return int(match[1]), int(match[2])
    return _NAMED_SIZES.get(text.strip().lower())


def open_raw(path: Path, size: tuple[int, int] | None) -> Clip:
    name = path.name.lower()
    width, height = size or _size_in_name(path)
    check_size(path, width, height)
    if match := _DEPTH.search(name):
        raise too_deep(path, match[match.lastindex or 0])
    if match := _PACKED.search(name):
        raise InputError(f"{path}: {match[1]} is a packed format; raw video must be planar")
    match = _LAYOUT.search(_SIZE.sub("_", name))
    layout = match[1] if match else "mono" if _MONO.search(name) else "420"
    order = next((each for each in ORDERS if each in name), "")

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

    return Clip(
        path, width, height, total // length, read, assumed_layout=f"{layout} {order}".strip()
    )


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
