"""Lines of a text file as people save it: any line ending, UTF-8 or UTF-16."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from h264model.errors import InputError

LONGEST_LINE = 1 << 20


def lines(path: Path) -> Iterator[tuple[int, str]]:
    """Each with its number and its ending. Only comments and titles may be in another encoding."""
    with path.open("rb") as raw:
        start = raw.read(2)
    encoding = "utf-16" if start in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
    if len(start) == 2 and start.count(0) == 1:
        encoding = "utf-16-le" if start[0] else "utf-16-be"
    with path.open(encoding=encoding, errors="replace") as file:
        for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE + 1), ""), 1):
            if len(line) > LONGEST_LINE:
                raise bad_line(path, number, "is past the limit of 1 MiB for a line")
            yield number, line


def bad_line(path: Path, number: int, cause: str) -> InputError:
    return InputError(f"{path}: line {number} {cause}")


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return repr(text if len(text) <= 40 else f"{text[:37]}...")
