"""A header's syntax is written down once. A `Reader` parses by it; a `Writer` is its inverse."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable
from typing import Protocol

from h264model.bitstream.bits import BitReader, codeword, rbsp_of, text_of
from h264model.bitstream.elements import Element
from h264model.bitstream.items import (
    COEFFICIENTS,
    BlockKind,
    Cause,
    Item,
    Residual,
    StreamError,
    Value,
)

_LONGEST_REST = 1024  # bytes; the longest VUI has less


class Coder(ABC):
    """Goes through the headers of one NAL unit, and keeps their items."""

    def __init__(self) -> None:
        self.items: list[Value] = []
        self.last = Element.nal_unit_header
        self.position = 0

    def __call__(
        self, element: Element, argument: int | None = None, most: int | None = None
    ) -> int:
        """One element. `argument` is the length of u(n); `most` sets the highest value."""
        self.last, start = element, self.position
        most = element.highest if most is None else most
        if argument is None:
            argument = element.highest.bit_length()
        value = self._value(element, argument, most)
        require(element.lowest <= value <= most)
        self.items.append(Value(element, value, self.position - start))
        return value

    @abstractmethod
    def rest(self, bits: str) -> str:
        """The last fields, as bits and no items. A writer puts the given ones there."""

    @abstractmethod
    def more_rbsp_data(self) -> bool: ...

    @abstractmethod
    def _value(self, element: Element, argument: int, most: int) -> int: ...


def require(condition: object, cause: Cause = Cause.out_of_range) -> None:
    if not condition:
        raise StreamError(cause)


class Reader(Coder):
    def __init__(self, nal_unit: bytes) -> None:
        super().__init__()
        self._unit, self._bits = nal_unit, BitReader(nal_unit)

    def rest(self, bits: str) -> str:
        byte, bit = divmod(self.position, 8)
        return text_of(self._unit[byte : byte + _LONGEST_REST])[bit : self._bits.end - 8 * byte]

    def more_rbsp_data(self) -> bool:
        return self.position < self._bits.end

    def _value(self, element: Element, argument: int, most: int) -> int:
        if element is Element.nal_unit_header:  # some units end with it, without a stop bit
            value, self._bits.position = self._bits.peek(8), 8
        else:
            value = self._bits.read_value(element.descriptor, argument)
        self.position = self._bits.position
        return value


class Source(Protocol):
    """Answers a writer's questions, in the order of the syntax."""

    def value(self, element: Element, most: int) -> int: ...

    def levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]: ...

    def more_rbsp_data(self) -> bool: ...


class Writer(Coder):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source
        self._codes: list[str] = []

    def nal_unit(self) -> bytes:
        return rbsp_of("".join(self._codes))

    def put(self, bits: str) -> None:
        self._codes.append(bits)
        self.position += len(bits)

    def rest(self, bits: str) -> str:
        self.put(bits)
        return bits

    def more_rbsp_data(self) -> bool:
        return self.source.more_rbsp_data()

    def _value(self, element: Element, argument: int, most: int) -> int:
        if element.descriptor == "u":
            most = min(most, 2**argument - 1)
        value = self.source.value(element, most)
        self.put(codeword(element.descriptor, value, argument))
        return value


class Replay:
    """A source that gives items. Those that can only be 0 may be left out."""

    def __init__(self, items: Iterable[Item]) -> None:
        self._items = deque(i for i in items if not isinstance(i, Value) or i.element.highest)

    def value(self, element: Element, most: int) -> int:
        item = self._next()
        if not (isinstance(item, Value) and item.element is element):
            raise ValueError(f"the syntax wants {element.name}, not {item}")
        return item.value

    def levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]:
        item = self._next()
        wanted = kind, number, COEFFICIENTS[kind]
        if not (isinstance(item, Residual) and (*item[:2], len(item.levels)) == wanted):
            raise ValueError(f"the syntax wants block {number} of kind {kind.name}, not {item}")
        return item.levels

    def more_rbsp_data(self) -> bool:
        return bool(self._items)

    def _next(self) -> Item | None:
        return self._items.popleft() if self._items else None
