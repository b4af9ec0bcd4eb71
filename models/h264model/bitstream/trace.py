"""All that a parser met in a NAL unit, element by element, for a bench to score against."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, Self, cast

import numpy as np

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import COEFFICIENTS, BlockKind, Fault, Item, Residual, Value
from h264model.records import Record, Table, field

# Where the block to the left of a block lies, or the one above.
PLACES = ("available", "off the picture", "in another slice", "in another group")
CAVLC_CODES = (E.coeff_token, E.level_prefix, E.total_zeros, E.run_before)

_ELEMENTS = {element.value: element for element in E}


class Entry(Record):
    """A syntax element; or one of `CAVLC_CODES`, a `block` behind its codes, or a `level`.

    The value of a block is how many levels follow it.
    """

    element: int = field(np.int16)
    bits: int = field(np.int16)  # a token's include its signs, and a prefix's its suffix
    value: int = field(np.int32)
    address: int = field(np.int32)
    qp: int = field(np.int8)
    # A block's number; a level's place in the scan; a prefix's suffixLength; or another code's
    # index in `CAVLC_TABLES`.
    number: int = field(np.int8)
    # These are a block's.
    kind: int = field(np.int8)
    n_c: int = field(np.int8)
    left: int = field(np.int8)  # an index of PLACES
    above: int = field(np.int8)


def joined(parts: Sequence[Table[Entry]]) -> Table[Entry]:
    # As plain bytes, since numpy would copy field by field.
    data = bytearray().join(cast(Any, part).view(np.uint8) for part in parts)
    return cast(Table[Entry], np.frombuffer(data, Entry.DTYPE))


def neighbours_text(left: int, above: int) -> str:
    return f"left {PLACES[left]}, above {PLACES[above]}"


class Parsed(NamedTuple):
    headers: list[Value]
    slice_data: Table[Entry]
    fault: Fault | None

    @classmethod
    def of(cls, headers: list[Value], parts: Sequence[Table[Entry]], fault: Fault | None) -> Self:
        return cls(headers, joined(parts), fault)

    def items(self) -> list[Item]:
        return [*self.headers, *items_of(self.slice_data), *filter(None, [self.fault])]


def items_of(trace: Table[Entry]) -> Iterator[Item]:
    rows = iter(cast(Any, trace).tolist())
    for element, bits, value, address, qp, number, kind, n_c, left, above in rows:
        if element == E.block:
            levels = [0] * COEFFICIENTS[kind]
            for _, _, level, _, _, place, *_ in islice(rows, value):
                levels[place] = level
            yield Residual(BlockKind(kind), number, levels, bits, n_c, neighbours_text(left, above))
        elif element not in CAVLC_CODES:
            yield Value(_ELEMENTS[element], value, bits, address, qp)
