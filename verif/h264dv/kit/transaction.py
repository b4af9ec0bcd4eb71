"""The sequence item: stimulus, what the model says of it, and how to talk about it."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

from pyuvm import uvm_sequence, uvm_sequence_item

from h264dv.kit.beats import Beats
from h264dv.kit.layout import Layout


class Difference(NamedTuple):
    field: str  # what differs, such as "vector"; it names the failure's bucket
    expected: str
    got: str


class Meaning(NamedTuple):
    """Of a beat, for whoever has only a cycle and a pin to go by."""

    text: str
    fields: tuple[tuple[str, int], ...] = ()  # the name and the lowest bit of each, from bit 0 up


class Transaction(uvm_sequence_item):
    """Make it large (a row of macroblocks, not a beat): Python wakes once for each."""

    def __init__(self) -> None:
        super().__init__(type(self).__name__)  # type: ignore[no-untyped-call]

    def inputs(self) -> Mapping[str, Beats]:
        """The beats to send, by stream."""
        return {}

    def expected(self) -> Mapping[str, Any]:
        """What the model predicts, by interface: `Beats`, or for a memory `Writes`."""
        raise NotImplementedError

    def locate(self, stream: str, index: int) -> str:
        """What the `index`-th expected beat is, in the core's own terms."""
        return f"beat {index} of a transaction on {stream}"

    def layout_at(self, stream: str, index: int) -> Layout | None:
        """Of that expected beat, if they differ. `Beats.from_fields` gives all the same."""
        return None

    def meanings(self, stream: str) -> Iterator[Meaning]:
        """Of each expected beat in turn, for the map of a tester pattern."""
        return (Meaning(self.locate(stream, index)) for index in count())

    def explain(self, stream: str, expected: int, got: int) -> Difference:
        """How two unequal beats differ, in the core's own terms."""
        return Difference("data", hex(expected), hex(got))

    def explain_at(self, stream: str, index: int, expected: int, got: int) -> Difference:
        """Override this one instead where a beat's layout depends on its place."""
        return self.explain(stream, expected, got)

    def explains_itself(self) -> bool:
        ours = Transaction.explain, Transaction.explain_at
        return (type(self).explain, type(self).explain_at) != ours


class TransactionSequence(uvm_sequence):
    """Plays an iterable. It is read lazily, so a long clip takes no more memory than a short."""

    def __init__(self, transactions: Iterable[Transaction]) -> None:
        super().__init__("transactions")  # type: ignore[no-untyped-call]
        self._transactions = transactions

    async def body(self) -> None:
        for transaction in self._transactions:
            await self.start_item(transaction)
            await self.finish_item(transaction)
