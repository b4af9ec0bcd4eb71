"""Records how a test opens: each thing that it asked of a peer, when, and the first output.

After a reset a core must do as it did after power-up, so the kit can play this again without the
bench's help. See reset_trials.py.
"""

from collections import defaultdict
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from h264dv.kit.beats import Beats, Observed
from h264dv.kit.clocks import FIRST_CLOCK, now_ps

MOST_CLOCKS = 1 << 20
_MOST_STEPS = 1 << 13
_MOST_BYTES = 1 << 25
_MOST_BEATS = 64  # of each output


@dataclass
class Step:
    clock: int  # from the end of the reset at power-up
    moved: dict[str, int]  # the beats that each interface had carried by then
    port: str  # none for a reset, or for the end
    method: str
    arguments: tuple[Any, ...]
    answer: Any = None  # that the test got, once it has come
    answered: int = MOST_CLOCKS + 1  # the clock of that


class Beat(NamedTuple):
    clock: int
    values: dict[str, int]  # by signal
    ignored: dict[str, int]

    def differs_from(self, other: "Beat") -> bool:
        return any(
            (value ^ other.values[name]) & ~self.ignored.get(name, 0)
            for name, value in self.values.items()
        )

    def __str__(self) -> str:
        others = [(name, value) for name, value in self.values.items() if name != "data" and value]
        words = [name if name == "last" else f"{name} {value:#x}" for name, value in others]
        return " with ".join([hex(self.values["data"]), *words])


def beats_of(observed: Observed, first_clock: int, most: int) -> list[Beat]:
    beats, stream = observed.beats[:most], observed.stream
    clocks = stream.clock.in_first_clock(observed.cycles[:most]) - first_clock
    return [
        Beat(clock, {name: beats.value(n, name) for name in stream.compared}, {})
        for n, clock in enumerate(clocks.tolist())
    ]


def edges_so_far() -> int:
    """What is done at a rising edge comes after it."""
    return (now_ps() + FIRST_CLOCK.period_ps // 2) // FIRST_CLOCK.period_ps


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

    def note(self, port: str, method: str, *arguments: Any, size: int = 0) -> Step | None:
        """The replay calls that method of that port's peer."""
        if len(self.steps) == _MOST_STEPS or self._bytes > _MOST_BYTES:
            self.close()
        if not self.is_open:
            return None
        self._bytes += size
        self.steps.append(Step(self.clock(), self._count_beats(), port, method, arguments))
        return self.steps[-1]

    def note_input(self, stream: str, beats: Beats) -> None:
        if self.is_open:
            kept = deepcopy(replace(beats[:MOST_CLOCKS], layout=None))
            self.note(stream, "push", kept, size=kept.data.nbytes)

    def note_output(self, observed: Observed, unsure: bool) -> None:
        """Where it is `unsure` which beat comes when, only their number counts."""
        kept = self.output[observed.stream.name]
        if room := _MOST_BEATS - len(kept):
            for beat in beats_of(observed, self._start, room):
                beat.ignored.update(dict.fromkeys(beat.values, -1) if unsure else {})
                kept += [beat] * (beat.clock < self.end)

    def ignore(self, stream: str, number: int, bits: dict[str, int]) -> None:
        """These of the stream's beat with that number do not matter."""
        if number < len(kept := self.output[stream]):
            kept[number] = kept[number]._replace(ignored=bits | kept[number].ignored)
