"""The decoder's records of 64 bits: made from the model's items, and taken apart again."""

from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from h264dv.kit import Beats, Difference, Meaning
from h264model.bitstream import BlockKind, Cause, Element, Item, Residual, Value
from h264model.bitstream.items import COEFFICIENTS

ERROR, END = 126, 127
_LEVEL_BITS = 13
_MODE_FLAG = Element.prev_intra4x4_pred_mode_flag


def _places(kind: BlockKind) -> list[tuple[int, int]]:
    """Of each level in scan order: its row, and its lowest bit there."""
    numbers = list(range(1, COEFFICIENTS[kind] + 1))
    raster = Residual(kind, 0, numbers).raster()
    return [(place // 4, place % 4 * _LEVEL_BITS) for place in map(raster.index, numbers)]


_PLACES = list(map(_places, BlockKind))


def records_of(item: Item, unit: int = 0) -> list[int]:
    """`unit` counts the NAL units of the stream from 0."""
    if isinstance(item, Value):
        element, value, _, address, qp = item
        if not value and element is _MODE_FLAG:
            return []  # the record of the mode behind it says as much
        return [element << 56 | (qp << 14 | address) << 32 | value & 0xFFFF_FFFF]
    if isinstance(item, Residual):
        return _rows(item) if any(item.levels) else []
    return [ERROR << 56 | item.address << 32 | unit % 2**16 << 16 | item.element << 8 | item.cause]


def end_record(units: int) -> int:
    return END << 56 | units % 2**16 << 16


def as_beats(records: Iterable[int]) -> Beats:
    words = np.array(records, "<u8")
    return Beats(words.view(np.uint8).reshape(-1, 8), words >> 56 == END)


def _rows(block: Residual) -> list[int]:
    label, levels = 1 << 63 | block.kind << 60 | block.number << 56, [0] * 4
    for place in compress(range(16), block.levels):
        row, shift = _PLACES[block.kind][place]
        levels[row] |= block.levels[place] % (1 << _LEVEL_BITS) << shift
    rows = [label | row << 52 | each for row, each in enumerate(levels) if each]
    rows[-1] |= 1 << 54
    return rows


def _signed(value: int, bits: int) -> int:
    half = 1 << bits - 1
    return (value + half) % (2 * half) - half


def _name(names: type[Element | Cause | BlockKind], number: int) -> str:
    """Broken RTL may put out any number."""
    return next((each.name for each in names if each == number), f"number {number}")


class Row(NamedTuple):
    kind: int
    number: int
    row: int
    last: int
    levels: list[int]

    @property
    def kind_name(self) -> str:
        return _name(BlockKind, self.kind)

    def __str__(self) -> str:
        which = "last row" if self.last else "row"
        return f"{self.kind_name} block {self.number}, {which} {self.row}: {self.levels}"


class Field(NamedTuple):
    """Any record but a row."""

    element: int
    value: int
    address: int
    qp: int

    @property
    def place(self) -> int:
        """Of an error."""
        return self.value >> 8 & 0x7F

    def __str__(self) -> str:
        unit = self.value >> 16 & 0xFFFF
        if self.element == END:
            return f"the end, after {unit} NAL units"
        if self.element == ERROR:
            inside = f" of macroblock {self.address}" if self.place >= Element.mb_skip_run else ""
            cause = _name(Cause, self.value & 0xFF).replace("_", " ")
            return f"{cause} at {_name(Element, self.place)}{inside} in NAL unit {unit}"
        inside = f" (macroblock {self.address}, QP {self.qp})" * bool(self.address or self.qp)
        return f"{_name(Element, self.element)} = {self.value}{inside}"


def unpack(record: int) -> Row | Field:
    if record >> 63:
        levels = [_signed(record >> _LEVEL_BITS * n, _LEVEL_BITS) for n in range(4)]
        return Row(record >> 60 & 7, record >> 56 & 15, record >> 52 & 3, record >> 54 & 1, levels)
    return Field(record >> 56, _signed(record, 32), record >> 32 & 0x3FFF, record >> 46 & 63)


def meaning(place: str, record: int) -> Meaning:
    unpacked = unpack(record)
    if isinstance(unpacked, Row):
        levels = ((f"coefficient {4 * unpacked.row + n}", _LEVEL_BITS * n) for n in range(4))
        text = f"{unpacked.kind_name} block {unpacked.number}"
        return Meaning(f"{place}, {text}", (*levels, ("row", 52), ("block", 56), ("kind", 60)))
    text = {ERROR: "an error", END: "the end"}.get(unpacked.element, "")
    fields = ("value", 0), ("address", 32), ("QP", 46), ("element", 56)
    return Meaning(f"{place}, {text or _name(Element, unpacked.element)}", fields)


def difference(expected: int, got: int) -> Difference:
    pair = unpack(expected), unpack(got)
    if any(isinstance(each, Field) and each.element == ERROR for each in pair):
        field = "error"
    else:
        field = "coefficients" if isinstance(pair[0], Row) else "element"
    texts = list(map(str, pair))
    return Difference(field, *(texts if texts[0] != texts[1] else [hex(expected), hex(got)]))
