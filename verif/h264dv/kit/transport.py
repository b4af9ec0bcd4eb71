"""What the environment asks of a transport. `pins` and `batch` each provide it."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple, NoReturn, Protocol

from cocotb.triggers import Event

from h264dv.exchange import Bus, Stream
from h264dv.kit.beats import Beats, Observed
from h264dv.kit.job import fail
from h264dv.kit.stalls import Stalls


class Counts(NamedTuple):
    beats: int
    stalled: int  # clocks with valid and no ready
    idle: int  # clocks in which an input was ready and the bench held its beat back


class Port(Protocol):
    stream: Stream

    def counts(self) -> Counts: ...

    def set_stalls(self, stalls: Stalls) -> None: ...


class Source(Port, Protocol):
    """Feeds one input stream. A reset drops whatever it holds."""

    block_done: Event

    def push(self, beats: Beats) -> None: ...

    def blocks_pending(self) -> int: ...

    def first_cycle(self) -> int | None: ...


class Sink(Port, Protocol):
    """Takes one output stream and checks its handshake."""

    def report_from(self, beats: int) -> None:
        """Once the stream has carried so many beats in all, none may be held back."""


OnBeats = Callable[[Observed], None]


class Violation(IntEnum):
    """Broken rules of a stream or a bus. The harness reports the same numbers."""

    UNKNOWN_READY = 1
    UNKNOWN_VALID = 2
    UNKNOWN_DATA = 3
    VALID_DROPPED = 4
    DATA_CHANGED = 5
    ODD_BURST = 6
    CROSSES_4K = 7
    UNASKED_ANSWER = 8

    def report(self, port: Stream | Bus, time_ns: int | None = None) -> NoReturn:
        text = {
            Violation.UNKNOWN_READY: "X on ready",
            Violation.UNKNOWN_VALID: "X on valid",
            Violation.UNKNOWN_DATA: "X on valid data",
            Violation.VALID_DROPPED: "valid dropped while stalled",
            Violation.DATA_CHANGED: "data changed while stalled",
            Violation.ODD_BURST: "burst not INCR, full width and aligned",
            Violation.CROSSES_4K: "burst across 4 KiB",
            Violation.UNASKED_ANSWER: "answer before the request",
        }[self]
        fail(text, f"{type(port).__name__.lower()} {port.name}: {text}", time_ns)
