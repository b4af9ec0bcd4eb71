"""Records how a test opens: each thing that it asked of a peer, when, and the first output.

After a reset a core must do as it did after power-up, so the kit can play this again without the
bench's help. See reset_trials.py.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from h264dv.exchange import CLOCK_NS
from h264dv.kit.beats import Beats, Observed
from h264dv.kit.job import now_ns

MOST_CLOCKS = 1 << 20
_MOST_STEPS = 1 << 13
_MOST_BYTES = 1 << 25
_MOST_BEATS = 64  # of each output


@dataclass
class Step:
    clock: int  # from the end of the reset at power-up
    moved: dict[str, int]  # the beats that each stream and bus had carried by then
    port: str  # none for a reset, or for the end
    method: str
    arguments: tuple[Any, ...]
    answer: Any = None  # of an access, once it has come
    answered: int = MOST_CLOCKS + 1  # the clock of that


class Beat(NamedTuple):
    clock: int
    data: int
    last: bool


def beats_of(observed: Observed, first_clock: int, most: int) -> list[Beat]:
    beats, has_last = observed.beats[:most], observed.stream.has_last
    return [
        Beat(
            int(observed.cycles[n]) - first_clock, beats.value(n), has_last and bool(beats.last[n])
        )
        for n in range(len(beats))
    ]


def edges_so_far() -> int:
    """What is done at a rising edge comes after it."""
    return (now_ns() + CLOCK_NS // 2) // CLOCK_NS


@dataclass
class Opening:
    steps: list[Step] = field(default_factory=list)
    output: dict[str, list[Beat]] = field(default_factory=lambda: defaultdict(list))
    latency: int = 0
    end: int = 0  # the first clock that is not recorded
    _start: int = 0
    _bytes: int = 0
    _count_beats: Callable[[], dict[str, int]] = dict

    def begin(self, count_beats: Callable[[], dict[str, int]], latency: int) -> None:
        self._count_beats, self.latency = count_beats, latency
        self._start, self.end = edges_so_far(), MOST_CLOCKS

    def clock(self) -> int:
        return edges_so_far() - self._start

    def close(self) -> None:
        if self.is_open:
            self.end = self.clock()
            self.steps.append(Step(self.end, self._count_beats(), "", "end", ()))

    @property
    def is_open(self) -> bool:
        return self.clock() < self.end

    def add(self, port: str, method: str, arguments: tuple[Any, ...], size: int) -> Step | None:
        if len(self.steps) == _MOST_STEPS or self._bytes > _MOST_BYTES:
            self.close()
        if not self.is_open:
            return None
        self._bytes += size
        self.steps.append(Step(self.clock(), self._count_beats(), port, method, arguments))
        return self.steps[-1]

    def add_output(self, observed: Observed) -> None:
        kept = self.output[observed.stream.name]
        if room := _MOST_BEATS - len(kept):
            kept += [
                beat for beat in beats_of(observed, self._start, room) if beat.clock < self.end
            ]


@cache
def this_opening() -> Opening:
    return Opening()


def note_step(port: str, method: str, *arguments: Any, size: int = 0) -> Step | None:
    return this_opening().add(port, method, arguments, size)


def note_beats(stream: str, beats: Beats) -> None:
    if this_opening().is_open:
        kept = beats[:MOST_CLOCKS]
        note_step(stream, "push", Beats(kept.data.copy(), kept.last.copy()), size=kept.data.nbytes)
