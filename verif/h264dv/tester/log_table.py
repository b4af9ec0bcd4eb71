"""Finds the table in a tester's or an analyser's file, as people save it."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from h264dv.tester.text import bad_line, lines, quoted
from h264model.errors import InputError

HEADING_WITHIN = 200  # lines
MOST_COLUMNS = 16384  # as in a spreadsheet. Every row is filled up to the heading's length.
_WIDE_GAP, _GAP = "  ", " "
_SEPARATORS = (",", ";", "\t", "|", _WIDE_GAP, _GAP)
_SECOND_WORD = re.compile(r"(?<=\S) (?=(name|number|no|nr|index|value)\b|[#(\[])", re.I)
_PREFIXED = re.compile(r"(?:0|#|\d*')([xhb])([0-9a-f_x]+)|([0-9a-f]+)(h)")


def key(name: str) -> str:
    """`Data[3]`, `data_3` and `DATA 3` are one name."""
    return "_".join(re.findall(r"[^\W_]+", name.casefold()))


class Row(NamedTuple):
    line: int
    cells: list[str]  # at least as many as the heading has
    fits: bool  # it has as many itself, or could have lost empty ones at its end


class LogTable:
    def __init__(self, path: Path, known: Callable[[list[str]], int]) -> None:
        """`known` counts the columns that it can use in a row, if that is the heading."""
        if not path.is_file():
            raise InputError(f"{path}: no such file")
        self.path = path
        start = [line for _, line in islice(lines(path), HEADING_WITHIN)]
        # A title may name a column or two. The heading names most, and has rows like it below.
        candidates = []
        for number, line in enumerate(start, 1):
            below = next((each for each in start[number:] if _has_words(each)), "")
            for separator in _SEPARATORS:
                cells = _heading(line, separator)
                if count := known(cells[:MOST_COLUMNS]):
                    if len(cells) > MOST_COLUMNS:
                        cause = f"is past the limit of {MOST_COLUMNS:,} columns"
                        raise bad_line(path, number, cause)
                    alike = len(_split(below, separator)) == len(cells)
                    share = count / sum(map(bool, cells))
                    candidates.append(((count, alike, share), number, separator))
        if not candidates:
            raise InputError(
                f"{path}: not a log of this pattern: no heading in its first {HEADING_WITHIN} "
                "lines has the columns cycle and pin, or the name of one of the pattern's outputs"
            )
        _, self._heading_line, self._separator = max(candidates, key=lambda each: each[0])
        self.heading = _heading(start[self._heading_line - 1], self._separator)
        self.titles = start[: self._heading_line - 1]

    def rows(self) -> Iterator[Row]:
        """Comments, rules and a heading said again are left out."""
        columns, by_gaps = len(self.heading), self._separator in (_WIDE_GAP, _GAP)
        for number, line in islice(lines(self.path), self._heading_line, None):
            if not _has_words(line) or _heading(line, self._separator) == self.heading:
                continue
            cells = _split(line, self._separator)
            if self._separator == _WIDE_GAP and len(cells) != columns:
                cells = _split(line, _GAP)
            if len(cells) == columns or not re.match(r'[\s"]*(#|//)', line):
                fits = len(cells) == columns or not (by_gaps or any(cells[columns:]))
                yield Row(number, cells + [""] * (columns - len(cells)), fits)

    def misfit(self, row: Row) -> InputError:
        return bad_line(
            self.path, row.line, f"does not fit the heading in line {self._heading_line}"
        )

    def whole_number(self, number: int, text: str) -> int:
        """In decimal, perhaps in groups of three or as a spreadsheet's 12.0; or with a prefix."""
        bare = text.lower().replace("\N{MINUS SIGN}", "-")
        if re.fullmatch(r"[-+]?\d{1,15}([.,]0{1,2})?", bare):
            return int(re.split("[.,]", bare)[0])
        if re.fullmatch(r"-?\d{1,3}([,.'_\s]\d{3}){1,4}", bare):
            return int(re.sub(r"[^-\d]", "", bare))
        if re.fullmatch("0x[0-9a-f]{1,12}", bare):
            return int(bare, 16)
        raise bad_line(self.path, number, f"has {quoted(text)} where a cycle's number should be")


def _has_words(line: str) -> bool:
    return bool(re.search(r"\w", line))


def _heading(line: str, separator: str) -> list[str]:
    line = re.sub(r"^\s*(#|//) *(?=\w)", "", line)
    return _split(_SECOND_WORD.sub("_", line) if separator == _GAP else line, separator)


def _split(line: str, separator: str) -> list[str]:
    line = line.strip("\n") if separator == "\t" else line.strip()
    if separator in (_WIDE_GAP, _GAP):
        line, separator = re.sub(rf"\s{{{len(separator)},}}", "\t", line), "\t"
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip().removeprefix("=").strip('"').removeprefix("'").strip() for cell in cells]


def digits_of(text: str) -> tuple[str, int | None]:
    """A value's digits, and its base if it says so. 0b1 does not: it may well be hex."""
    bare = re.sub(r"\s", "", text.lower())
    if (match := _PREFIXED.fullmatch(bare)) and not re.fullmatch("0b[0-9a-f]*", bare):
        return (match[2] or match[3]).replace("_", ""), 2 if match[1] == "b" else 16
    return bare.replace("_", ""), None
