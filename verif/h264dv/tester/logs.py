"""The failures in a tester's fail log, or in a logic analyser's capture."""

import re
from collections.abc import Iterator
from itertools import tee
from pathlib import Path
from typing import NamedTuple

from h264dv.tester.failures import Miss, misses_in, states_at
from h264dv.tester.log_table import LogTable, digits_of, key
from h264dv.tester.pattern import Pattern
from h264dv.tester.text import bad_line, quoted
from h264model.errors import InputError

MOST_FAILURES = 1_000_000
_ROLES = {
    "cycle": r"(fail(ing)?_)?(cycle|cyc|vector|vec|state|sample)s?(_?(number|num|no|nr|index))?",
    "pin": r"(fail(ing)?_)?(pin|signal)s?(_?name)?",
    "expected": r"exp(ect(ed)?)?(_(value|state))?",
    "got": r"(got|actual|act|observed|obs|measured|received|captured)(_(value|state))?",
    "pattern": r"pattern(_?name)?",
}
_BASES = {"hex": 16, "h": 16, "bin": 2, "binary": 2, "dec": 10, "decimal": 10}
_LEVELS = {"0": "L", "l": "L", "low": "L", "1": "H", "h": "H", "high": "H"}


class _Column(NamedTuple):
    at: int
    span: slice  # of pins
    base: int | None  # if its heading says so

    @property
    def width(self) -> int:
        return int(self.span.stop - self.span.start)


class Log:
    def __init__(self, path: Path, pattern: Pattern, first_cycle: int = 0) -> None:
        """`first_cycle` is the number that the log gives the pattern's first vector."""
        self._pattern, self._first_cycle = pattern, first_cycle
        pinout = self._pinout = pattern.pinout
        self._spans = {key(label): span for label, span in pinout.labels.items()}
        for port in pinout.ports:
            stem = port.names[0].rpartition("_")[0] if port.width > 1 else port.names[0]
            self._spans |= dict.fromkeys((key(port.port), key(stem)), pinout.span(port))
        for number, pin in enumerate(pinout.pins):
            names = key(f"{pin.port.port}_{pin.bit}"), key(pin.name)
            self._spans |= dict.fromkeys(names, slice(number, number + 1))
        self._table = LogTable(path, self._usable)
        self._roles = self._roles_in(self._table.heading)
        self.notes: list[str] = []

    def misses(self) -> Iterator[Miss]:
        """In the order of their cycles."""
        return self._of_fail_log() if {"cycle", "pin"} <= self._roles.keys() else self._of_capture()

    def _roles_in(self, heading: list[str]) -> dict[str, int]:
        """Of several names for the cycle, `cycle` itself counts: a vector may be a repeat's row."""
        keys = sorted(enumerate(map(key, heading)), key=lambda each: "cyc" in each[1])
        return {role: n for n, k in keys for role, form in _ROLES.items() if re.fullmatch(form, k)}

    def _columns_in(self, heading: list[str]) -> list[_Column]:
        columns = []
        for at, name in enumerate(heading):
            name = key(re.sub(r"\[\d+:0\]", "", name))
            stem, _, ending = name.rpartition("_")
            if name in self._spans:
                columns.append(_Column(at, self._spans[name], None))
            elif stem in self._spans and ending in _BASES:
                columns.append(_Column(at, self._spans[stem], _BASES[ending]))
        return columns

    def _usable(self, heading: list[str]) -> int:
        roles, columns = self._roles_in(heading), self._columns_in(heading)
        has_output = any(column.span.start >= self._pinout.inputs for column in columns)
        return (len(roles) + len(columns)) * (has_output or {"cycle", "pin"} <= roles.keys())

    def _foreign(self, line: int, cause: str) -> InputError:
        hint = "if it counts cycles from elsewhere, give --first-cycle"
        return bad_line(
            self._table.path, line, f"{cause}: not a log of {self._pattern.path}; {hint}"
        )

    def _of_fail_log(self) -> Iterator[Miss]:
        table, roles, manifest = self._table, self._roles, self._pattern.manifest
        entries, others = [], set()
        for line, cells in table.rows():
            number, pins = cells[roles["cycle"]], cells[roles["pin"]]
            if not re.match(r"-?\d", number) and key(pins) not in self._spans:  # a footer
                continue
            named = cells[roles["pattern"]] if "pattern" in roles else manifest.name
            if key(named) not in (key(manifest.name), key(self._pattern.path.name)):
                others.add(named)
                continue
            expected, got = (cells[roles[r]] if r in roles else "" for r in ("expected", "got"))
            entries.append(
                (table.whole_number(line, number) - self._first_cycle, line, pins, expected, got)
            )
            if len(entries) > MOST_FAILURES:
                raise InputError(f"{table.path}: past the limit of {MOST_FAILURES:,} failures")
        if others and not entries:
            raise InputError(
                f"{table.path}: a log of {quoted(min(others))}, not of {manifest.name}"
            )
        entries.sort()
        vectors = states_at(self._pattern.runs(), (entry[0] for entry in entries))
        for cycle, line, name, expected, got in entries:
            span, states = self._spans.get(key(name)), next(vectors, None)
            if span is None or span.stop - span.start != 1:
                raise bad_line(table.path, line, f"names {quoted(name)}, no pin of {manifest.name}")
            if states is None or cycle < 0:
                raise self._foreign(line, f"has cycle {cycle}, which the pattern lacks")
            state, pin = states[span], self._pinout.names[span.start]
            if state not in "LH":
                raise self._foreign(line, f"fails {pin} in cycle {cycle}, where it is not compared")
            got = _LEVELS.get(got.lower(), got.upper() or "LH"[state == "L"])
            if _LEVELS.get(expected.lower(), expected or state) != state:
                raise self._foreign(
                    line, f"expects {quoted(expected)} where the pattern has {state}"
                )
            if got != state:  # some logs list the pins that passed, too
                yield Miss(cycle, pin, state, got)

    def _of_capture(self) -> Iterator[Miss]:
        pinout, columns = self._pinout, self._columns_in(self._table.heading)
        columns = [column for column in self._with_bases(columns) if column.span.start]
        rows, cycles = tee(self._numbered_rows())
        vectors = states_at(self._pattern.runs(), (cycle for _, cycle, _ in cycles))
        compared, first, last = False, None, 0
        for (line, last, cells), states in zip(rows, vectors, strict=False):
            seen, first = ["?"] * len(states), last if first is None else first
            for column in columns:
                if states[column.span].strip("X"):
                    seen[column.span] = self._bits(line, cells[column.at], column)
            for name, driven, bit in zip(pinout.names, states[: pinout.inputs], seen, strict=False):
                if bit not in (driven, "?"):
                    raise self._foreign(line, f"has {bit} on the input {name} in cycle {last}")
            got = "".join(seen[pinout.inputs :])
            compared = compared or bool(got.strip("?"))
            yield from misses_in(pinout, last, states, got)
        if not compared:
            raise InputError(f"{self._table.path}: it holds no output that the pattern compares")
        pins = {n for column in columns for n in range(len(pinout.pins))[column.span]}
        outputs = sum(n >= pinout.inputs for n in pins)
        self.notes.append(
            f"the capture holds cycles {first} to {last} of {self._pattern.manifest.cycles:,}, "
            f"and {outputs} of {pinout.outputs} outputs"
        )

    def _value_rows(self) -> Iterator[tuple[int, list[str]]]:
        """Without the rows of bases or units under the heading, and without a footer."""
        columns = self._columns_in(self._table.heading)
        for line, cells in self._table.rows():
            values = [cells[column.at] for column in columns]
            is_words = all(key(v) in _BASES or not v for v in values) and values != ["H"] * len(
                values
            )
            if not is_words or ("cycle" in self._roles and cells[self._roles["cycle"]].isdigit()):
                yield line, cells

    def _numbered_rows(self) -> Iterator[tuple[int, int, list[str]]]:
        """Rows before the pattern's first vector are left out."""
        before = None
        for count, (line, cells) in enumerate(self._value_rows()):
            at = self._roles.get("cycle")
            cycle = count if at is None else self._table.whole_number(line, cells[at])
            if before is not None and cycle <= before:
                raise bad_line(self._table.path, line, f"has cycle {cycle} after {before}")
            if (before := cycle) >= self._first_cycle:
                yield line, cycle - self._first_cycle, cells

    def _with_bases(self, columns: list[_Column]) -> list[_Column]:
        """A column is binary if it has only 0 and 1, and more digits than hex would have."""
        binary, too_long = [True] * len(columns), [False] * len(columns)
        _, under_heading = next(self._table.rows(), (0, [""] * len(self._table.heading)))
        for _, cells in self._value_rows():
            for n, column in enumerate(columns):
                digits, base = digits_of(cells[column.at])
                if base is None:
                    binary[n] &= bool(re.fullmatch("(0b)?[01xz]*", digits))
                    too_long[n] |= len(digits) > (column.width + 3) // 4
        guessed = (2 if b and long else 16 for b, long in zip(binary, too_long, strict=True))
        return [
            column._replace(base=column.base or _BASES.get(key(under_heading[column.at])) or base)
            if column.width > 1
            else column._replace(base=2)
            for column, base in zip(columns, guessed, strict=True)
        ]

    def _bits(self, line: int, text: str, column: _Column) -> str:
        digits, base = digits_of(text)
        base = base or column.base
        if column.width == 1 and digits in _LEVELS:
            return "01"[_LEVELS[digits] == "H"]
        bits = ""
        if base == 2 and re.fullmatch("(0b)?[01xz]+", digits):
            bits = digits.removeprefix("0b")
        elif base == 16 and re.fullmatch("[0-9a-fxz]+", digits):
            bits = "".join(4 * each if each in "xz" else f"{int(each, 16):04b}" for each in digits)
        elif base == 10 and re.fullmatch(r"[0-9]{1,400}", digits):
            bits = f"{int(digits):b}"
        if not bits or "1" in bits[: -column.width]:
            kind = {2: "binary", 10: "decimal"}.get(base or 16, "hex")
            cause = f"has {quoted(text)}, which is no {kind} value of {column.width} bits"
            raise bad_line(self._table.path, line, cause)
        return bits[-column.width :].rjust(column.width, "0")
