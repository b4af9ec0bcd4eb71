"""YUV4MPEG2 files. FFmpeg's reader drops a cut last frame in silence; this one reports it."""

import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

from h264model.errors import InputError
from h264model.picture import Picture
from h264model.video.clip import Clip, check_size, too_deep
from h264model.video.look import FieldOrder, Look, Siting
from h264model.video.planar import frame_bytes, read_picture, siting_in_420

MAGIC, FRAME_LINE = b"YUV4MPEG2", b"FRAME\n"
_LONGEST_LINE = 65536
_COLOUR = re.compile(r"(420|422|411|444alpha|444|mono)(jpeg|mpeg2|paldv)?(?:p?(\d\d?))?")
_SITINGS = {"jpeg": Siting.center, "mpeg2": Siting.left, "paldv": Siting.topleft}
_FIELD_ORDERS: dict[str, FieldOrder] = {"t": "top first", "b": "bottom first"}


def open_y4m(path: Path) -> Clip:
    with path.open("rb") as file:
        width, height, layout, rate, look = _parse_header(path, file.readline(_LONGEST_LINE))
        start, length = file.tell(), frame_bytes(width, height, layout)
        frames = sum(1 for _ in _frame_offsets(path, file, start, length))

    def read() -> Iterator[Picture]:
        with path.open("rb") as file:
            for offset in _frame_offsets(path, file, start, length):
                if (picture := read_picture(file, offset, width, height, layout)) is None:
                    return
                yield picture

    return Clip(path, width, height, frames, read, rate=rate, look=look)


def header_line(width: int, height: int, rate: Fraction, look: Look) -> bytes:
    """For frames in 4:2:0, each of which follows `FRAME_LINE`."""
    order = next((key for key, each in _FIELD_ORDERS.items() if each == look.field_order), "p")
    siting = next((key for key, each in _SITINGS.items() if each == look.chroma_siting), "")
    words = [
        f"W{width} H{height} F{rate.numerator}:{rate.denominator} I{order}",
        f"A{look.aspect.numerator}:{look.aspect.denominator} C420{siting}",
        f"XCOLORRANGE={'FULL' if look.full_range else 'LIMITED'}",
    ]
    return b"%s %s\n" % (MAGIC, " ".join(words).encode())


def _parse_header(path: Path, line: bytes) -> tuple[int, int, str, Fraction | None, Look]:
    if not line.endswith(b"\n"):
        raise InputError(f"{path}: truncated or damaged: the y4m header does not end")
    words = line[len(MAGIC) :].decode("ascii", "replace").split()
    fields = {word[0]: word[1:] for word in words}
    if not all(re.fullmatch(r"\d{1,12}", fields.get(key, "")) for key in "WH"):
        raise InputError(f"{path}: the y4m header gives no valid width (W) and height (H)")
    width, height = int(fields["W"]), int(fields["H"])
    check_size(path, width, height)

    # Old mjpegtools name the layout only in an extension field.
    extension = next((word[7:] for word in words if word.startswith("XYSCSS=")), "420")
    colour = fields.get("C", extension).lower()
    if not (match := _COLOUR.fullmatch(colour)):
        raise InputError(f"{path}: unknown y4m colour space {colour[:20]!r}")
    if match[3] and int(match[3]) != 8:
        raise too_deep(path, int(match[3]))
    layout = match[1]
    is_grey = layout == "mono" and "XCOLORRANGE=LIMITED" not in words
    siting = _SITINGS.get(match[2], Siting.center if layout == "420" else Siting.left)
    look = Look(
        _ratio(fields.get("A", "")) or Fraction(1),
        full_range=is_grey or "XCOLORRANGE=FULL" in words,
        chroma_siting=siting_in_420(siting, layout),
        field_order=_FIELD_ORDERS.get(fields.get("I", ""), "progressive"),
    )
    return width, height, layout, _ratio(fields.get("F", "")), look


def _ratio(text: str) -> Fraction | None:
    match = re.fullmatch(r"0*([1-9]\d{0,11}):0*([1-9]\d{0,11})", text)
    return Fraction(int(match[1]), int(match[2])) if match else None


def _frame_offsets(path: Path, file: BinaryIO, offset: int, length: int) -> Iterator[int]:
    size, frame = path.stat().st_size, 0
    while offset < size:
        file.seek(offset)
        line = file.readline(_LONGEST_LINE)
        offset += len(line)
        if offset == size and not line.strip():  # a newline that an editor added
            return
        if not b"FRAME".startswith(line[:5]):
            raise InputError(
                f"{path}: damaged: frame {frame} does not start with FRAME; "
                "the header's size or colour space may be wrong"
            )
        if offset + length > size:
            raise InputError(
                f"{path}: truncated: frame {frame} has {size - offset} of its {length} bytes"
            )
        yield offset
        offset += length
        frame += 1
