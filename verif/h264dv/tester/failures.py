"""What a replay or a tester found: pins that differed from the pattern."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import Pinout, Run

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


def states_at(runs: Iterable[Run], cycles: Iterable[int]) -> Iterator[str]:
    """The vectors of these cycles, which rise. It stops at the pattern's end."""
    remaining, end, states = iter(runs), 0, ""
    for cycle in cycles:
        while cycle >= end:
            if (run := next(remaining, None)) is None:
                return
            end, states = end + run.count, run.states
        yield states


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


def write_log(path: Path, misses: Iterable[Miss]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Miss._fields, *misses])
