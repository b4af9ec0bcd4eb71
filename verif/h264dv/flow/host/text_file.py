"""The encoding of a user's text file, and its byte order mark."""

import codecs
import json
from pathlib import Path
from typing import TextIO


def encoding_of(start: bytes) -> str:
    """UTF-8 or UTF-16, with or without a mark, by the first four bytes."""
    return json.detect_encoding(start)  # nothing in it is particular to JSON


def open_as_saved(path: Path, errors: str) -> TextIO:
    with path.open("rb") as file:
        encoding = encoding_of(file.read(4))
    return path.open(encoding=encoding, errors=errors)


def without_mark(source: bytes) -> bytes:
    """For HDL, which goes to the tools as bytes."""
    return source.removeprefix(codecs.BOM_UTF8)
