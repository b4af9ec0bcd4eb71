"""Lines of a text file as people save it: any line ending, UTF-8 or UTF-16."""

import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TextIO, TypeVar

from h264dv.flow.host.text_file import open_as_saved
from h264model.errors import InputError

LONGEST_LINE = 1 << 20
_LONGEST_CHARACTER = 4  # bytes
_Token = TypeVar("_Token")


def open_text(path: Path) -> TextIO:
    """Only comments and titles may be in another encoding."""
    try:
        return open_as_saved(path, "replace")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def lines(path: Path) -> Iterator[tuple[int, str]]:
    """Each with its number and its ending."""
    with open_text(path) as file:
        for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE + 1), ""), 1):
            if len(line) > LONGEST_LINE:
                raise bad_line(path, number, "is past the limit of 1 MiB for a line")
            yield number, line


class Metered(io.RawIOBase):
    """A text as UTF-8 for a library's tokenizer, which would hold a token of any length."""

    def __init__(self, file: TextIO, path: Path) -> None:
        self._file, self._path, self._since_token = file, path, 0

    def readinto(self, buffer: Any) -> int:
        if self._since_token > LONGEST_LINE:
            raise InputError(f"{self._path}: a word or a comment is past the limit of 1 MiB")
        data = self._file.read(len(buffer) // _LONGEST_CHARACTER).encode()
        buffer[: len(data)] = data
        self._since_token += len(data)
        return len(data)

    def tokens(self, tokens: Iterable[_Token]) -> Iterator[_Token]:
        for token in tokens:
            self._since_token = 0
            yield token


def bad_line(path: Path, number: int, cause: str) -> InputError:
    return InputError(f"{path}: line {number} {cause}")


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return repr(text if len(text) <= 40 else f"{text[:37]}...")
