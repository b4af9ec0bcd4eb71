"""What the scoreboard still awaits from one interface."""

from dataclasses import dataclass
from typing import Any

from h264dv.kit.beats import Observed
from h264dv.kit.expected_trace import ExpectedTrace, Shown
from h264dv.kit.transaction import Transaction


@dataclass
class Open:
    """A transaction with output still to come."""

    number: int  # in the order of play, from 1
    transaction: Transaction
    parts_left: int = 0  # each lane counts its own up and down


class MismatchError(Exception):
    def __init__(self, bucket: str, message: str, cycle: int) -> None:
        super().__init__(message)
        self.bucket, self.message, self.cycle = bucket, message, int(cycle)


class Lane:
    is_inside = False  # of the core, and so ahead of its outputs
    has_free_order = False
    trace: ExpectedTrace | None = None  # in the run before a traced one

    def expect(self, owner: Open, expected: Any) -> None:
        """Raises UnfitError for what this interface cannot put out."""
        raise NotImplementedError

    def compare(self, observed: Observed) -> list[Open]:
        """Returns those of which nothing is left. Raises MismatchError."""
        raise NotImplementedError

    def outstanding(self) -> int:
        """The fewest beats that could bring all that is awaited."""
        raise NotImplementedError

    def oldest(self) -> Open | None:
        raise NotImplementedError

    def next_awaited(self) -> str:
        """For messages only: to name a beat's place can take as long as to predict it."""
        raise NotImplementedError

    def show_awaited(self, until: int) -> None:
        """Notes in `trace` what should come next."""
        assert self.trace
        self.trace.note(Shown(until, label=self.next_awaited()))

    def in_mid_output(self) -> bool:
        raise NotImplementedError

    def abandon(self) -> None:
        """A reset cancels the rest of the work in flight."""
        raise NotImplementedError
