"""Notes what the model expected of one interface, for h264dv_expected.v to show in a trace."""

from pathlib import Path
from typing import NamedTuple

from h264dv.exchange import EXPECTED_SUFFIX, SHOWN_CHARACTERS
from h264dv.kit.beats import Stream

NEVER = 2**64 - 1


class Shown(NamedTuple):
    cycle: int  # in which the beat was taken, or a reset cancelled it
    differs: bool = False
    data: int = 0
    last: bool = False
    label: str = ""
    expected_fields: str = ""
    actual_fields: str = ""


class ExpectedTrace:
    def __init__(self, stream: Stream, cycles: tuple[int, int]) -> None:
        self._clock, (self._first, self._last) = stream.clock, cycles
        self._path = Path(stream.name + EXPECTED_SUFFIX)
        self._noted: dict[int, Shown] = {}
        self._written_until = -1

    def covers(self, cycle: int) -> bool:
        return self._first <= self._clock.in_first_clock(cycle) <= self._last

    def note(self, shown: Shown) -> None:
        """The first word on a cycle holds."""
        self._noted.setdefault(shown.cycle, shown)

    def write(self) -> None:
        """Beats that are scored by key are noted out of order."""
        with self._path.open("a") as file:
            for cycle, shown in sorted(self._noted.items()):
                if cycle > self._written_until:
                    file.write(_line(shown))
                    self._written_until = cycle
        self._noted.clear()


def _line(shown: Shown) -> str:
    numbers = (f"{number:x}" for number in (shown.cycle, shown.differs, shown.data, shown.last))
    texts = map(_as_hex, (shown.label, shown.expected_fields, shown.actual_fields))
    return " ".join([*numbers, *texts]) + "\n"


def _as_hex(text: str) -> str:
    return text.encode("ascii", "replace")[:SHOWN_CHARACTERS].ljust(SHOWN_CHARACTERS).hex()
