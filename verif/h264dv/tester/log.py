"""Reads a fail log or a capture line by line. Each line is a heading, a row or a remark.

None is passed over: what is not understood is refused, or becomes a claim that no chip in its
scope can pass.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from math import inf
from pathlib import Path, PureWindowsPath
from typing import Literal, NamedTuple

from h264dv.flow.host.toml_file import brief
from h264dv.tester import log_table
from h264dv.tester.failures import Cursor
from h264dv.tester.log_heading import BASES, Heading, PinNames, read_heading
from h264dv.tester.log_remarks import ALARM, Remark, by_site, read_remark
from h264dv.tester.log_table import GAP, MOST_COLUMNS, WIDE_GAP, is_value, key, whole_number
from h264dv.tester.pattern import Pattern
from h264dv.tester.text import bad_line, lines, quoted
from h264model.errors import InputError

HEADING_WITHIN = 1000  # lines

Chip = frozenset[tuple[str, str]]  # such as {("site", "2")}; empty if the log names none


class Row(NamedTuple):
    line: int
    heading: Heading
    cells: list[str]
    chip: Chip
    pattern: str | None  # if it is another one


class Claim(NamedTuple):
    """What a line says of a chip, or of all chips of a site, a wafer or the whole log."""

    line: int
    chip: Chip
    failures: float | None  # at least so many; 0: it passed; None: it is only named
    cause: str = ""

    @classmethod
    def doubt(cls, line: int, chip: Chip, cause: str) -> "Claim":
        return cls(line, chip, inf, cause)


@dataclass
class Log:
    path: Path
    pattern: Pattern
    first_cycle: int | None = None  # the number that the log gives the pattern's first vector
    vector_is: Literal["cycle", "row"] | None = None  # what a column `Vector` counts
    ignored: frozenset[str] = frozenset()  # columns that are no pins

    def __post_init__(self) -> None:
        if not self.path.is_file():
            raise InputError(f"{self.path}: no such file")
        self.pins = PinNames(self.pattern.pinout)
        self.heading = _Reader(self).first_heading()

    def read(self) -> Iterator[Row | Claim]:
        return _Reader(self).read()

    def cursor(self, by_rows: bool) -> Cursor:
        return Cursor(self.pattern.runs(), by_rows and self.pattern.format.has_repeats)

    def number(self, row: Row) -> int:
        """Counted from the pattern's first vector."""
        text = row.heading.cell(row.cells, row.heading.counter)
        if (number := whole_number(text)) is None:
            raise self.error(row.line, f"has {quoted(text)} where a cycle's number should be")
        return number - (self.first_cycle or 0)

    def doubt_in(self, row: Row) -> Claim | None:
        """Of the cells that are not compared."""
        heading = row.heading
        for at in [*heading.unknown, *heading.bookkeeping, *heading.results]:
            name, cell = heading.names[at], row.cells[at]
            if not cell or name in self.ignored:
                continue
            if at in heading.unknown:
                column = quoted(name) if name else f"number {at + 1}"
                cause = f"has {quoted(cell)} in the column {column}, which is not understood"
                return Claim.doubt(row.line, row.chip, f"{cause}; if it is no pin, give --ignore")
            if passes(cell) is not True if at in heading.results else ALARM.search(cell):
                return Claim.doubt(row.line, row.chip, f"has {quoted(cell)} under {quoted(name)}")
        return None

    def other(self, name: str) -> str | None:
        """The name, unless it is the pattern's."""
        ours = key(self.pattern.manifest.name), key(self.pattern.path.stem)
        for text in (name, name.partition(" ")[0]):
            if key(PureWindowsPath(text).name.partition(".")[0]).removesuffix("_burst") in ours:
                return None
        return name

    def error(self, line: int, cause: str) -> InputError:
        return bad_line(self.path, line, cause)

    def foreign(self, line: int, cause: str) -> InputError:
        hint = "if it counts cycles from elsewhere, give --first-cycle"
        return self.error(line, f"{cause}: not a log of {self.pattern.path}; {hint}")


def passes(result: str) -> bool | None:
    """None, if the word is neither."""
    if re.fullmatch("p|pass(ed)?|ok|good|match", key(result)):
        return True
    is_failure = re.fullmatch("f|fail(ed|ure)?|mismatch|miscompare|bad|ng|error", key(result))
    return False if is_failure or result == "*" else None


class _Reader:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._heading: Heading | None = None
        self._bases: dict[str, int] = {}  # of columns, from a list above the heading
        self._chip: dict[str, str] = {}  # from the widest to the narrowest
        self._other_pattern: str | None = None
        self._in_title = True  # a section has begun, and no table in it
        self._titles: set[str] = set()  # a page's head may come again
        self._last: Row | None = None
        self._break: int | None = None  # a line since then that may have ended its chip's log
        self._new_table: int | None = None  # a heading since then
        self._two_sites: int | None = None  # a line that leaves open whose the next rows are

    def first_heading(self) -> Heading:
        for _ in self.read():
            if self._heading:
                break
        assert self._heading
        return self._heading

    def read(self) -> Iterator[Row | Claim]:
        worded = (each for each in lines(self._log.path) if not log_table.is_blank(each[1]))
        for (number, line), (_, below) in pairwise(chain(worded, [(0, "")])):
            heading = self._heading
            cells = heading.cells(line) if heading else None
            if not heading and number > HEADING_WITHIN:
                break
            if self._takes_base(line):
                continue
            if heading and cells and self._is_plain_row(heading, cells):
                yield self._row(number, heading, cells)
            elif heading and cells and _is_row_of_bases(heading, cells):
                self._heading = self._with_bases(number, heading, cells)
            elif found := self._heading_in(number, line, below):
                self._heading, self._in_title, self._new_table = found, False, number
            elif heading and cells and self._is_odd_row(heading, cells, line):
                yield self._row(number, heading, cells)
            elif line not in self._titles:
                for part in (parts := by_site(line)):
                    yield from self._remark(number, part, read_remark(part))
                self._two_sites = number if parts[1:] else self._two_sites
        if not self._heading:
            raise InputError(
                f"{self._log.path}: not a log of this pattern: no heading in its first "
                f"{HEADING_WITHIN:,} lines has the columns cycle and pin, or the name of one of "
                "the pattern's outputs"
            )

    def _is_plain_row(self, heading: Heading, cells: list[str]) -> bool:
        is_numbered = whole_number(heading.cell(cells, heading.counter)) is not None
        if heading.lists_failures:
            is_full = sum(map(bool, cells)) > 2
            return is_numbered and (
                is_full or bool(self._log.pins.span(heading.cell(cells, "pin")))
            )
        if cells == heading.names or (heading.counter and not is_numbered):
            return False
        opens_with_word = re.match("[a-z]{3}", cells[0], re.I) and not is_value(cells[0])
        return not opens_with_word and all(is_value(cells[each.at]) for each in heading.pins)

    def _is_odd_row(self, heading: Heading, cells: list[str], line: str) -> bool:
        """It is meant as a row, though it may well be refused as one."""
        is_numbered = whole_number(heading.cell(cells, heading.counter)) is not None
        if is_numbered and sum(map(bool, cells)) > 2:
            return True
        remark = read_remark(line)
        if not remark.rest or re.match(r"\W*(total|sum|count)\b", line, re.I):
            return False
        if heading.lists_failures:
            return is_numbered or bool(self._log.pins.span(heading.cell(cells, "pin")))
        return is_numbered or any(is_value(cells[column.at]) for column in heading.pins)

    def _row(self, number: int, heading: Heading, cells: list[str]) -> Row:
        chip = self._chip | {kind: cells[at] for kind, at in heading.chips.items()}
        if not chip.get("site", "unnamed"):
            raise self._log.error(number, "names no site")
        if self._two_sites and "site" not in heading.chips:
            raise self._log.error(self._two_sites, "names several sites, and the rows name none")
        if name := heading.cell(cells, "pattern"):
            self._other_pattern = self._log.other(name)
        named = frozenset(_tidy(kind, name) for kind, name in chip.items() if name)
        row, last = Row(number, heading, cells, named, self._other_pattern), self._last
        if last and (last.chip, last.pattern) == (row.chip, row.pattern):
            cause = "the rows below it may be another chip's; mark each with a line 'Site N'"
            if self._break:
                raise self._log.error(self._break, f"{self._misfit()}, and {cause}")
            if self._new_table and heading.lists_failures and self._starts_again(last, row):
                raise self._log.error(self._new_table, f"begins the cycles again, so {cause}")
        self._last, self._break, self._new_table, self._in_title = row, None, None, False
        return row

    def _starts_again(self, last: Row, row: Row) -> bool:
        return row.cells == last.cells or self._log.number(row) < self._log.number(last)

    def _misfit(self) -> str:
        if not self._heading:
            return "looks like a row, but no heading above it is understood"
        return f"does not fit the heading in line {self._heading.line}"

    def _heading_in(self, number: int, line: str, below: str) -> Heading | None:
        known = self._heading
        if known and log_table.split_heading(line, known.separator) == known.names:
            return known
        candidates = []
        for separator in log_table.SEPARATORS:
            names = log_table.split_heading(line, separator)
            heading = read_heading(
                number, separator, names[:MOST_COLUMNS], self._log.pins, self._bases
            )
            if merit := self._merit(heading, below):
                if len(names) > MOST_COLUMNS:
                    raise self._log.error(number, f"is past the limit of {MOST_COLUMNS:,} columns")
                candidates.append((merit, heading))
        if not candidates:
            return None
        _, best = max(candidates, key=lambda each: each[0])
        if fault := best.fault():
            raise self._log.error(number, fault)
        if known and known.lists_failures != best.lists_failures:
            raise self._log.error(number, "mixes a fail log and a capture in one file")
        return best

    def _merit(self, heading: Heading, below: str) -> tuple[int, bool, int] | None:
        """None, if it is no heading: a title or a footer may name a column or a pin too."""
        inputs, names = self._log.pattern.pinout.inputs, heading.names
        if not heading.lists_failures and all(each.span.start < inputs for each in heading.pins):
            return None
        unknown = sum(bool(names[at]) for at in heading.unknown)
        known, cells = len(names) - len(heading.unknown), heading.cells(below)
        has_row = cells is not None and (
            self._is_plain_row(heading, cells) or _is_row_of_bases(heading, cells)
        )
        if heading.lists_failures:
            is_heading = has_row or known > unknown or heading.separator not in (WIDE_GAP, GAP)
        elif heading.unknown[:1] == [0] and (ALARM.search(names[0]) or names[0].endswith(":")):
            is_heading = False
        else:
            in_fail_log = self._heading and self._heading.lists_failures
            is_heading = has_row or (not in_fail_log and not unknown and not heading.chips)
        return (known, has_row, -unknown) if is_heading else None

    def _with_bases(self, number: int, heading: Heading, cells: list[str]) -> Heading:
        pins = []
        for column in heading.pins:
            word = _base_word(cells[column.at])
            if word and word not in BASES:
                cause = f"has the base {quoted(word)} for {quoted(heading.names[column.at])}"
                raise self._log.error(number, f"{cause}; save it as hex")
            pins.append(column._replace(base=BASES.get(word, column.base)))
        return heading if pins == heading.pins else replace(heading, pins=pins)

    def _takes_base(self, line: str) -> bool:
        """SignalTap lists each bus above the table: `data[1..0] =, data[1], data[0], hex`."""
        if self._heading:
            return False
        name, equals, members = line.partition(" =")
        if not equals or not re.search(r"\[\d+\.\.\d+\]$", name):
            return False
        if base := BASES.get(key(members.rstrip(", \n").rpartition(",")[2])):
            self._bases[name.strip()] = base
        return True

    def _remark(self, number: int, line: str, remark: Remark) -> Iterator[Claim]:
        if remark.rest and remark.failures is None and self._looks_like_a_row(line):
            raise self._log.error(number, self._misfit())
        if remark.pattern:
            self._other_pattern = self._log.other(remark.pattern)
        is_another_chip = False
        for kind, name in remark.chip:
            is_another_chip |= self._enter(kind, name)
        self._in_title |= bool(remark.chip or remark.pattern)
        chip = frozenset(_tidy(*each) for each in self._chip.items())
        if is_another_chip:
            yield Claim(number, chip, None)

        is_comment = re.match(r'[\s"]*(#|//)', line)
        is_unknown = remark.rest and not (self._in_title or is_comment)
        if remark.alarms or is_unknown or remark.failures:
            cause = "tells of failures" if remark.failures else "is not understood"
            at_least = inf if remark.alarms or is_unknown else remark.failures
            yield Claim(number, chip, at_least, f"{cause}: {quoted(line)}")
        elif remark.failures == 0 and not self._other_pattern:
            yield Claim(number, chip, 0)
        elif not (self._heading or remark.chip or remark.pattern):
            self._titles.add(line)
        if is_unknown or remark.closes:
            self._break = self._break or number

    def _enter(self, kind: str, name: str) -> bool:
        """Returns whether this names a chip. The first line with a lot or a device may not."""
        before = self._chip.get(kind)
        if before not in (None, name):
            for narrower in list(self._chip)[list(self._chip).index(kind) + 1 :]:
                del self._chip[narrower]
        self._chip[kind] = name
        if kind == "site":
            self._two_sites = None
        return kind == "site" or before not in (None, name)

    def _looks_like_a_row(self, line: str) -> bool:
        words = [word.strip("\"'#") for word in re.findall(r"[^\s,;|:=]+", line[:10_000])]
        spans = (self._log.pins.span(word) for word in words if not is_value(word))
        has_output = any(span.start >= self._log.pattern.pinout.inputs for span in spans if span)
        is_number = [whole_number(word) is not None for word in words]
        if has_output and any(is_number):
            return True
        is_mostly_values = 2 * sum(map(is_value, words)) > len(words)
        return bool(self._heading) and (any(is_number[:1]) or is_mostly_values)


def _tidy(kind: str, name: str) -> tuple[str, str]:
    """`Site 01` in a line and `site1` in a column are one site."""
    name = re.sub(rf"^{kind}[ _]?(?=.)", "", name, flags=re.I)
    return kind, brief(re.sub(r"^0*(\d{1,20})(\.0)?$", r"\1", name))


def _base_word(cell: str) -> str:
    return key(cell).removeprefix("radix").lstrip("_")


def _is_row_of_bases(heading: Heading, cells: list[str]) -> bool:
    words = [_base_word(cells[column.at]) for column in heading.pins if cells[column.at]]
    if not words or whole_number(heading.cell(cells, heading.counter)) is not None:
        return False
    return key(cells[0]).startswith("radix") or all(len(w) > 1 and w in BASES for w in words)
