"""The syntax is written down once. A `Reader` parses by it, and a `Writer` is its inverse."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Protocol

from h264model.bitstream.bits import BitReader, codeword, rbsp_of
from h264model.bitstream.cavlc import LevelTooLargeError, block_codes, read_block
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


class Coder(ABC):
    """Goes through one NAL unit, and keeps its items."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self.last = Element.nal_unit_header
        self.position = self.address = self.qp = 0

    def __call__(
        self, element: Element, argument: int | None = None, most: int | None = None
    ) -> int:
        """One element. `argument` is that of `BitReader.read_value`; `most` sets its highest."""
        self.last, start = element, self.position
        most = element.highest if most is None else most
        if argument is None:
            argument = most if element.descriptor == "te" else element.highest.bit_length()
        value = self._value(element, argument, most)
        require(element.lowest <= value <= most)
        if element is Element.mb_qp_delta:
            self.qp = (self.qp + value) % 52
        self.items.append(Value(element, value, self.position - start, self.address, self.qp))
        return value

    def residual(self, kind: BlockKind, number: int, n_c: int, neighbours: str = "") -> int:
        """One block. Returns its TotalCoeff."""
        start, levels = self.position, self._levels(kind, number, n_c)
        self.items.append(Residual(kind, number, levels, self.position - start, n_c, neighbours))
        return len(levels) - levels.count(0)

    @abstractmethod
    def unneeded(self, bits: str) -> None:
        """Last fields that a reader ignores, and a writer fills with these bits."""

    @abstractmethod
    def more_rbsp_data(self) -> bool: ...

    @abstractmethod
    def _value(self, element: Element, argument: int, most: int) -> int: ...

    @abstractmethod
    def _levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]: ...


def require(condition: object, cause: Cause = Cause.out_of_range) -> None:
    if not condition:
        raise StreamError(cause)


class Reader(Coder):
    def __init__(self, nal_unit: bytes) -> None:
        super().__init__()
        self._bits = BitReader(nal_unit)

    def unneeded(self, bits: str) -> None:
        pass

    def more_rbsp_data(self) -> bool:
        return self.position < self._bits.end

    def _value(self, element: Element, argument: int, most: int) -> int:
        if element is Element.nal_unit_header:  # some units end with it, without a stop bit
            value, self._bits.position = self._bits.peek(8), 8
        else:
            value = self._bits.read_value(element.descriptor, argument)
        self.position = self._bits.position
        return value

    def _levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]:
        levels = read_block(self._bits, n_c, COEFFICIENTS[kind])
        self.position = self._bits.position
        return levels


class Source(Protocol):
    """Answers a writer's questions, in the order of the syntax."""

    def value(self, element: Element, most: int) -> int: ...

    def levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]: ...

    def more_rbsp_data(self) -> bool: ...


class Writer(Coder):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source
        self._codes: list[str] = []

    def nal_unit(self) -> bytes:
        return rbsp_of("".join(self._codes))

    def attempt(self, source: Source, step: Callable[[], object], most_bits: int) -> bool:
        """Takes a step of the syntax back if it is too long, or holds a level with no code."""
        self._source, codes, start = source, len(self._codes), self.position
        with suppress(LevelTooLargeError):
            step()
            if self.position - start <= most_bits:
                return True
        del self._codes[codes:]
        self.position = start
        return False

    def unneeded(self, bits: str) -> None:
        self._put(bits)

    def more_rbsp_data(self) -> bool:
        return self._source.more_rbsp_data()

    def _value(self, element: Element, argument: int, most: int) -> int:
        if element.descriptor == "u":
            most = min(most, 2**argument - 1)
        value = self._source.value(element, most) if most else 0
        self._put(codeword(element.descriptor, value, argument))
        return value

    def _levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]:
        levels = self._source.levels(kind, number, n_c)
        self._put("".join(code.bits for code in block_codes(levels, n_c)))
        return levels

    def _put(self, bits: str) -> None:
        self._codes.append(bits)
        self.position += len(bits)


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
