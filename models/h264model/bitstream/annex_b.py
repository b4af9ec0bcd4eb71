"""The byte stream of H.264 Annex B: start codes and emulation prevention."""

import re
from collections.abc import Iterator

START_CODE = b"\0\0\1"
LARGEST_UNIT = 8 << 20  # bytes; a picture of level 4 has less than half of that

_NEEDS_ESCAPE = re.compile(b"\0\0(?=[\0-\3])")


def nal_units(stream: bytes) -> Iterator[bytes]:
    """Each NAL unit, header included, without its escapes. Other bytes are dropped."""
    for piece in stream.split(START_CODE)[1:]:
        if escaped := piece.partition(b"\0\0\0")[0].rstrip(b"\0"):
            yield escaped.replace(b"\0\0\3", b"\0\0")


def byte_stream(nal_unit: bytes) -> bytes:
    """One NAL unit, escaped, behind a start code of three bytes."""
    return START_CODE + _NEEDS_ESCAPE.sub(b"\0\0\3", nal_unit)
