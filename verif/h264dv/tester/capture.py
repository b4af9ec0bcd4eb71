"""The pins of a passing job, as masked vectors."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, groupby, pairwise
from pathlib import Path

from h264dv.exchange import CAPTURE_FILE, MEANINGS_FILE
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
        ports = {port.port: port for port in pinout.ports}
        # An output in no stream is one that the bench ignores: nothing has scored it.
        self._outputs = [
            (pinout.span(port), pinout.span(ports[port.valid]).start if port.valid else None)
            if port.stream
            else (pinout.span(port), 0)
            for port in pinout.ports
            if port.direction == "out"
        ]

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
        with (self._folder / MEANINGS_FILE).open() as file:
            for line in file:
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
        """The first bit is the reset, in the clock's place."""
        with (self._folder / CAPTURE_FILE).open("rb") as file:
            file.seek(offset)
            for line in file:
                cycle, bits = line.decode().split()
                yield int(cycle), bits, offset
                offset += len(line)

    def _masked(self, bits: str) -> str:
        inputs = f"1{bits[1 : self._pinout.inputs]}"
        if bits[0] == "1":
            return inputs + "X" * self._pinout.outputs
        levels = bits.translate(_TO_LEVELS)  # the reset's bit, being low, is no output's valid
        return inputs + "".join(
            levels[span] if valid is None or bits[valid] == "1" else "X" * (span.stop - span.start)
            for span, valid in self._outputs
        )


def remove_captures(folder: Path) -> None:
    """They are bulky."""
    for name in (CAPTURE_FILE, MEANINGS_FILE):
        for file in list(folder.rglob(name)):
            file.unlink()
