"""From a cycle and a pin to the transaction, by the manifest's map."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from h264dv.tester.failures import Miss
from h264dv.tester.log import Log
from h264dv.tester.log_capture import judge_capture
from h264dv.tester.log_failures import judge_fail_log
from h264dv.tester.log_sites import Site, Sites
from h264dv.tester.manifest import Beat, read_beats
from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import Port
from h264dv.tester.text import quoted
from h264model.errors import InputError


class Explanation(NamedTuple):
    cycle: int
    transaction: str
    misses: list[Miss]

    def __str__(self) -> str:
        pins = ", ".join(f"{m.pin} {m.expected}>{m.got}" for m in self.misses[:_PINS_SHOWN])
        more = f" and {len(self.misses) - _PINS_SHOWN} more" * (len(self.misses) > _PINS_SHOWN)
        return f"cycle {self.cycle}: {self.transaction} ({pins}{more})"


_PINS_SHOWN = 4


class _Map:
    """The next beat of a stream, or of any, for cycles that only rise."""

    def __init__(self, pattern: Pattern) -> None:
        self._path = pattern.manifest_path
        self._readers: dict[str | None, Iterator[Beat]] = {}
        self._next: dict[str | None, Beat | None] = {}

    def next_beat(self, stream: str | None, cycle: int) -> Beat | None:
        if stream not in self._readers:
            beats = (beat for beat in read_beats(self._path) if stream in (None, beat.stream))
            self._readers[stream], self._next[stream] = beats, next(beats, None)
        while (beat := self._next[stream]) and beat.cycle < cycle:
            self._next[stream] = next(self._readers[stream], None)
        return beat


def judge(log: Log, most: int) -> tuple[list[Site], list[str]]:
    """Each chip with its first `most` failing cycles, and notes on the whole log."""
    sites, heading = Sites(log, most), log.heading
    if log.vector_is and heading.counter != "vector":
        raise InputError(f"{log.path}: --vector-is: no column of vectors numbers its rows")
    if odd := log.ignored - {heading.names[at] for at in heading.unknown}:
        raise InputError(f"{log.path}: --ignore: it has no unknown column {quoted(min(odd))}")
    if heading.lists_failures:
        judge_fail_log(log, sites)
    else:
        judge_capture(log, sites)
    return sites.verdicts(), sites.notes


def explain(pattern: Pattern, misses: Iterable[Miss]) -> Iterator[Explanation]:
    """One for each port that fails in a cycle."""
    pinout, beats = pattern.pinout, _Map(pattern)
    for cycle, of_cycle in groupby(misses, key=lambda miss: miss.cycle):
        in_order = sorted(set(of_cycle), key=lambda miss: pinout.index[miss.pin])
        for port, same in groupby(
            in_order, key=lambda miss: pinout.pins[pinout.index[miss.pin]].port
        ):
            of_port = list(same)
            yield Explanation(cycle, _describe(pattern, beats, port, of_port), of_port)


def _describe(pattern: Pattern, beats: _Map, port: Port, misses: list[Miss]) -> str:
    carries_beats = port.role in ("data", "last", "valid")
    beat = beats.next_beat(port.stream if carries_beats else None, misses[0].cycle)
    if beat is None:
        return f"{port.port}, after the last result"
    if not carries_beats or (port.role == "valid" and misses[0].expected == "L"):
        return f"{port.port}, on the way to {beat.text}"
    if port.role != "data":
        return f"{beat.text}, its {port.role}"
    layouts, pinout = pattern.manifest.layouts, pattern.pinout
    layout = layouts[beat.layout] if 0 <= beat.layout < len(layouts) else []
    bits = sorted(pinout.pins[pinout.index[miss.pin]].bit for miss in misses)
    fields = (next((name for name, low in reversed(layout) if low <= bit), "") for bit in bits)
    return ", ".join(filter(None, [beat.text, " and ".join(dict.fromkeys(fields))]))
