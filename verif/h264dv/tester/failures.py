"""What a replay or a tester found: pins that differed from the pattern."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import Pinout, Run
from h264dv.tester.text import open_text

MOST_LOGGED = 1000  # failing cycles, as a tester's fail memory is finite too
_TO_LEVELS = str.maketrans("01xz", "LHXZ")


class Miss(NamedTuple):
    cycle: int
    pin: str
    expected: str
    got: str

    def __str__(self) -> str:
        return f"cycle {self.cycle}, pin {self.pin}: expected {self.expected}, got {self.got}"


@dataclass(frozen=True)
class Verdict:
    cycles: int
    failing_cycles: int
    misses: list[Miss]  # of the first failing cycles


class Place(NamedTuple):
    cycle: int
    last: int  # the cycle, unless a whole repeat is meant
    states: str


class Cursor:
    """Finds vectors by numbers that never fall: their cycles, or their rows in the file."""

    def __init__(self, runs: Iterable[Run], by_rows: bool = False) -> None:
        self._runs, self._by_rows = iter(runs), by_rows
        self._rows, self._start, self._end, self._states = 0, 0, 0, ""

    @property
    def repeated(self) -> bool:
        """Rows and cycles have parted by here."""
        return self._rows != self._end

    def at(self, number: int) -> Place | None:
        """None past the pattern's end."""
        while number >= (self._rows if self._by_rows else self._end):
            if (run := next(self._runs, None)) is None:
                return None
            self._rows, self._start, self._states = self._rows + 1, self._end, run.states
            self._end += run.count
        if self._by_rows:
            return Place(self._start, self._end - 1, self._states)
        return Place(number, number, self._states)


def states_at(runs: Iterable[Run], cycles: Iterable[int]) -> Iterator[str]:
    """The vectors of these cycles, which rise. It stops at the pattern's end."""
    for place in map(Cursor(runs).at, cycles):
        if place is None:
            return
        yield place.states


def misses_in(pinout: Pinout, cycle: int, states: str, got: str) -> Iterator[Miss]:
    """`got` has a bit, x or z for each output, or ? for one that was not looked at."""
    outputs = slice(pinout.inputs, None)
    levels = got.lower().translate(_TO_LEVELS)
    for name, expected, level in zip(pinout.names[outputs], states[outputs], levels, strict=True):
        if expected != "X" and level not in (expected, "?"):
            yield Miss(cycle, name, expected, level)


def verdict_of(pattern: Pattern, cycles: int, failing: int, sensed: dict[int, str]) -> Verdict:
    vectors = zip(sensed.items(), states_at(pattern.runs(), sensed), strict=True)
    misses = (misses_in(pattern.pinout, cycle, states, got) for (cycle, got), states in vectors)
    return Verdict(cycles, failing, [miss for each in misses for miss in each])


def write_log(path: Path, misses: Iterable[Miss], passed: bool = False) -> None:
    """A heading alone would not show that anything was compared, so a pass is stated."""
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Miss._fields, *misses])
        if passed:
            file.write("# Total failures: 0\n")


def is_own_log(path: Path) -> bool:
    heading = ",".join(Miss._fields)
    with open_text(path) as file:
        return file.readline(len(heading) + 1).rstrip() == heading
