"""Finds the table in a tester's or an analyser's file, as people save it."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from h264dv.tester.text import bad_line, lines, quoted
from h264model.errors import InputError

HEADING_WITHIN = 200  # lines
_SEPARATORS = (",", ";", "\t", "|", " ")
_PREFIXED = re.compile(r"(?:0|#|\d*')([xhb])([0-9a-f_x]+)|([0-9a-f]+)(h)")


def key(name: str) -> str:
    """`Data[3]`, `data_3` and `DATA 3` are one name."""
    return "_".join(re.findall(r"[^\W_]+", name.casefold()))


class LogTable:
    def __init__(self, path: Path, known: Callable[[list[str]], int]) -> None:
        """`known` counts the columns that it can use in a row, if that is the heading."""
        if not path.is_file():
            raise InputError(f"{path}: no such file")
        self.path = path
        for self.heading_line, line in islice(lines(path), HEADING_WITHIN):
            line = line.lstrip("#/ ")
            self._separator = max(_SEPARATORS, key=lambda each: known(_split(line, each)))
            self.heading = _split(line, self._separator)
            if known(self.heading):
                return
        raise InputError(
            f"{path}: not a log of this pattern: no heading in its first {HEADING_WITHIN} lines "
            "has the columns cycle and pin, or the name of one of the pattern's outputs"
        )

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each with its line's number. Comments, rules and a heading said again are left out."""
        for number, line in islice(lines(self.path), self.heading_line, None):
            if re.match(r'[\s"]*(#(?![hb][0-9a-f]+\b)|//)', line, re.I) or not re.search(
                r"\w", line
            ):
                continue
            if (cells := _split(line, self._separator)) != self.heading:
                yield number, cells + [""] * (len(self.heading) - len(cells))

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


def _split(line: str, separator: str) -> list[str]:
    line = line.strip("\n") if separator == "\t" else line.strip()
    if separator == " ":
        line = " ".join(line.split())
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip().removeprefix("=").strip('"').removeprefix("'").strip() for cell in cells]


def digits_of(text: str) -> tuple[str, int | None]:
    """A value's digits, and its base if it says so. 0b1 is hex, as a capture may well hold it."""
    bare = re.sub(r"\s", "", text.lower())
    if (match := _PREFIXED.fullmatch(bare)) and not re.fullmatch("0b[0-9a-f]*", bare):
        return (match[2] or match[3]).replace("_", ""), 2 if match[1] == "b" else 16
    return bare.replace("_", ""), None
