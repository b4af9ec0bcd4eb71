"""The failures in a logic analyser's capture, which has a row for each clock."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import tee

from h264dv.flow.toml_file import brief
from h264dv.tester.failures import Miss, misses_in, states_at
from h264dv.tester.log import BASES, LEVELS, Column, Log
from h264dv.tester.log_table import digits_of, key
from h264dv.tester.text import bad_line, quoted
from h264model.errors import InputError


class CaptureLog:
    def __init__(self, log: Log) -> None:
        self._log, self._table, self._pinout = log, log.table, log.pattern.pinout

    def misses(self) -> Iterator[Miss]:
        log, pinout = self._log, self._pinout
        columns = [column for column in log.columns if column.span.start]
        pins = Counter(n for column in columns for n in range(len(pinout.pins))[column.span])
        if twice := [pinout.names[n] for n, count in pins.items() if count > 1]:
            raise InputError(f"{self._table.path}: two columns hold the pin {brief(twice[0])}")
        columns = self._with_bases(columns)
        rows, cycles = tee(self._numbered_rows())
        vectors = states_at(log.pattern.runs(), (cycle for _, cycle, _ in cycles))
        compared, failing, first, last = 0, 0, None, 0
        for (line, last, cells), states in zip(rows, vectors, strict=False):
            seen, first = ["?"] * len(states), last if first is None else first
            for column in columns:
                if states[column.span].strip("X"):
                    seen[column.span] = self._bits(line, cells[column.at], column)
            for name, driven, bit in zip(pinout.names, states[: pinout.inputs], seen, strict=False):
                if bit not in (driven, "?"):
                    raise log.foreign(line, f"has {bit} on the input {brief(name)} in cycle {last}")
            got = "".join(seen[pinout.inputs :])
            yield from (misses := list(misses_in(pinout, last, states, got)))
            compared, failing = compared + bool(got.strip("?")), failing + bool(misses)
        if not compared:
            raise InputError(f"{self._table.path}: it holds no output that the pattern compares")
        log.notes.append(
            f"the capture holds cycles {first} to {last} of {log.pattern.manifest.cycles:,}, and "
            f"{sum(n >= pinout.inputs for n in pins)} of {pinout.outputs} outputs"
        )
        if failing and min(pins) >= pinout.inputs:
            log.notes.append("no input shows that it lines up with the pattern; see --first-cycle")

    def _value_rows(self) -> Iterator[tuple[int, list[str]]]:
        """Without the rows of bases or units under the heading, and without a footer."""
        begun, footer = False, None
        at = self._log.roles.get("cycle")
        for row in self._table.rows():
            values = [row.cells[column.at] for column in self._log.columns]
            is_numbered = at is not None and row.cells[at].isdigit()
            if not (begun or is_numbered) and all(
                len(v) > 1 and key(v) in BASES for v in values if v
            ):
                continue
            begun = True
            opens_with_a_word = re.match(r"(?!low|high)([g-w][a-z]{2}|end)", row.cells[0], re.I)
            if (
                opens_with_a_word
                and not is_numbered
                and (at == 0 or not all(values) or not row.fits)
            ):
                footer = footer or row
            elif footer or not row.fits:
                raise self._table.misfit(footer or row)
            else:
                yield row.line, row.cells

    def _numbered_rows(self) -> Iterator[tuple[int, int, list[str]]]:
        """Rows before the pattern's first vector are left out."""
        before, at, first = None, self._log.roles.get("cycle"), self._log.first_cycle
        for count, (line, cells) in enumerate(self._value_rows()):
            cycle = count if at is None else self._table.whole_number(line, cells[at])
            if before is not None and cycle <= before:
                raise bad_line(self._table.path, line, f"has cycle {cycle} after {before}")
            if (before := cycle) >= first:
                yield line, cycle - first, cells

    def _with_bases(self, columns: list[Column]) -> list[Column]:
        """A column is binary if it has only 0 and 1, and more digits than hex would have."""
        binary, too_long = [True] * len(columns), [False] * len(columns)
        under_heading = next((r.cells for r in self._table.rows()), self._table.heading)
        for _, cells in self._value_rows():
            for n, column in enumerate(columns):
                digits, base = digits_of(cells[column.at])
                if base is None:
                    binary[n] &= bool(re.fullmatch("(0b)?[01xz]*", digits))
                    too_long[n] |= len(digits) > (column.width + 3) // 4
        guessed = (2 if b and long else 16 for b, long in zip(binary, too_long, strict=True))
        return [
            column._replace(base=column.base or BASES.get(key(under_heading[column.at])) or base)
            if column.width > 1
            else column._replace(base=2)
            for column, base in zip(columns, guessed, strict=True)
        ]

    def _bits(self, line: int, text: str, column: Column) -> str:
        digits, base = digits_of(text)
        base = base or column.base
        if column.width == 1 and digits in LEVELS:
            return "01"[LEVELS[digits] == "H"]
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
