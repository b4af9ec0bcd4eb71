"""The pins of a passing job, as masked vectors.

The harness writes a line whenever something changes: the vector's number, its kind and the pins,
the outputs that count, and the number of each stream's beat. With one clock, a vector is a cycle,
of the kind 1 in a reset and else 0. An edge of a further clock takes two vectors in which the
first does not pulse: `c` compares before it, and `m` masks all outputs.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, groupby, pairwise
from pathlib import Path

from h264dv.exchange import CAPTURE_FILE, MASKS_FILE, MEANINGS_FILE
from h264dv.tester.manifest import Beat
from h264dv.tester.pins import Pinout, Run

OPENING_RESET = 4  # clocks, as the kit has at power-up
_IDLE_TAIL = 16
_TO_LEVELS = str.maketrans("01", "LH")


@dataclass(frozen=True)
class Part:
    """A stretch of the capture that begins with a reset."""

    start: int
    end: int
    reset_cycles: int
    offset: int  # in the capture's file

    @property
    def lead(self) -> int:
        """Clocks that lengthen its reset."""
        return max(0, OPENING_RESET - self.reset_cycles)

    @property
    def cycles(self) -> int:
        return self.lead + self.end - self.start


class Capture:
    def __init__(self, folder: Path, pinout: Pinout, cycles: int) -> None:
        self._folder, self._pinout, self._cycles = folder, pinout, cycles
        self._ignored = _read_ignored(folder / MASKS_FILE)
        self._ends = {  # of each port's pins among the outputs
            (port.stream, port.role): pinout.span(port).stop - pinout.inputs
            for port in pinout.ports
        }

    def parts(self, depth: int) -> list[Part]:
        """As few as `depth` allows. A part is longer only if it has no reset to be cut at."""
        starts: list[tuple[int, int, int]] = []
        in_reset, cycle = False, 0
        for cycle, bits, offset in self._changes(0):
            if bits[0] == "1" and not in_reset:
                starts.append((cycle, 0, offset))
            elif bits[0] == "0" and in_reset:
                starts[-1] = starts[-1][0], cycle - starts[-1][0], starts[-1][2]
            in_reset = bits[0] == "1"
        end = min(self._cycles, cycle + _IDLE_TAIL)
        parts: list[Part] = []
        for (start, reset, offset), (stop, *_) in pairwise([*starts, (end, 0, 0)]):
            if parts and parts[-1].cycles + stop - start <= depth:
                start, reset, offset = (last := parts.pop()).start, last.reset_cycles, last.offset
            parts.append(Part(start, stop, reset, offset))
        return parts

    def whole(self, most_cycles: int) -> Part:
        """To the job's last clock, with any resets on the way."""
        start = next(self._changes(0))[0]
        released = (cycle for cycle, bits, _ in self._changes(0) if bits[0] == "0")
        reset_cycles = next(released, self._cycles) - start
        return Part(start, min(self._cycles, start + most_cycles), reset_cycles, 0)

    def runs(self, part: Part) -> Iterator[Run]:
        for states, same in groupby(self._pieces(part), key=lambda run: run.states):
            yield Run(sum(run.count for run in same), states)

    def beats(self, part: Part) -> Iterator[Beat]:
        for line in _lines(self._folder / MEANINGS_FILE):
            if part.start <= (cycle := int(line[1 : line.index(",")])) < part.end:
                yield Beat(cycle - part.start + part.lead, *json.loads(line)[1:])

    def _pieces(self, part: Part) -> Iterator[Run]:
        changes = chain(self._changes(part.offset), [(part.end, "", 0)])
        for (cycle, bits, _), (following, *_) in pairwise(changes):
            lead = part.lead if cycle == part.start else 0
            yield Run(lead + min(following, part.end) - cycle, self._masked(bits))
            if following >= part.end:
                return

    def _changes(self, offset: int) -> Iterator[tuple[int, str, int]]:
        """The text begins with the vector's kind, in the clock's place."""
        with (self._folder / CAPTURE_FILE).open("rb") as file:
            file.seek(offset)
            for line in file:
                cycle, bits = line.decode().rstrip().split(" ", 1)
                yield int(cycle), bits, offset
                offset += len(line)

    def _masked(self, text: str) -> str:
        bits, care, *numbers = text.split()
        kind, inputs = bits[0], self._pinout.inputs
        driven = ("1" if kind in "01" else "0") + bits[1:inputs]
        if kind in "1m":
            return driven + "X" * self._pinout.outputs
        if self._ignored:
            care = self._without_ignored(care, numbers)
        levels = bits[inputs:].translate(_TO_LEVELS)
        return driven + "".join(masked or levels[span] for span, masked in _spans(care))

    def _without_ignored(self, care: str, numbers: list[str]) -> str:
        kept = int(re.sub("[^1]", "0", care), 2)
        for stream, number in (each.split("=") for each in numbers):
            for role, bits in self._ignored.get((stream, int(number)), ()):
                if (stream, role) in self._ends:
                    kept &= ~(bits << len(care) - self._ends[stream, role])
        return f"{kept:0{len(care)}b}"


@lru_cache(maxsize=4096)
def _spans(care: str) -> list[tuple[slice, str]]:
    """Each run of pins, with its states if they are masked."""
    runs = re.finditer("1+|[^1]+", care)
    return [(slice(*run.span()), "" if run[0][0] == "1" else "X" * len(run[0])) for run in runs]


def _read_ignored(path: Path) -> dict[tuple[str, int], list[tuple[str, int]]]:
    """The bits of each beat that the bench has not scored."""
    ignored: dict[tuple[str, int], list[tuple[str, int]]] = {}
    for stream, number, bits in map(json.loads, _lines(path)):
        ignored.setdefault((stream, number), []).extend(bits.items())
    return ignored


def _lines(path: Path) -> Iterator[str]:
    """A job that has nothing to say there writes no such file."""
    if path.exists():
        with path.open() as file:
            yield from file


def remove_captures(folder: Path) -> None:
    """They are bulky."""
    for name in (CAPTURE_FILE, MASKS_FILE, MEANINGS_FILE):
        for file in list(folder.rglob(name)):
            file.unlink()
