"""The decoder's records of 64 bits: made from the model's items, and taken apart again."""

from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from h264dv.benches.shared.record_layouts import (
    ELEMENT_RECORD,
    END,
    ERROR,
    ERROR_RECORD,
    ROW_RECORD,
)
from h264dv.kit import Beats, Difference, Meaning
from h264model.bitstream import BlockKind, Cause, Element, Item, Residual, Value
from h264model.bitstream.items import COEFFICIENTS

# A stream has millions of records, so they are put together by shifts and not by `Layout.pack`.
_, _ADDRESS, _QP, _ELEMENT = ELEMENT_RECORD.low.values()
_PLACE, _UNIT = ERROR_RECORD.low["place"], ERROR_RECORD.low["unit"]
_, _ROW, _LAST, _BLOCK, _KIND, _IS_ROW = ROW_RECORD.low.values()
_LEVEL_BITS = ROW_RECORD.fields["levels"].bits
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
        return [element << _ELEMENT | qp << _QP | address << _ADDRESS | value & 0xFFFF_FFFF]
    if isinstance(item, Residual):
        return _rows(item) if any(item.levels) else []
    where = item.address << _ADDRESS | unit % 2**16 << _UNIT | item.element << _PLACE
    return [ERROR << _ELEMENT | where | item.cause]


def end_record(units: int) -> int:
    return END << _ELEMENT | units % 2**16 << _UNIT


def as_beats(records: Iterable[int]) -> Beats:
    words = np.array(records, "<u8")
    return Beats(
        words.view(np.uint8).reshape(-1, 8), words >> _ELEMENT == END, layout=ELEMENT_RECORD
    )


def _rows(block: Residual) -> list[int]:
    label, levels = 1 << _IS_ROW | block.kind << _KIND | block.number << _BLOCK, [0] * 4
    for place in compress(range(16), block.levels):
        row, shift = _PLACES[block.kind][place]
        levels[row] |= block.levels[place] % (1 << _LEVEL_BITS) << shift
    rows = [label | row << _ROW | each for row, each in enumerate(levels) if each]
    rows[-1] |= 1 << _LAST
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
        return self.value >> _PLACE & 0x7F

    def __str__(self) -> str:
        unit = self.value >> _UNIT & 0xFFFF
        if self.element == END:
            return f"the end, after {unit} NAL units"
        if self.element == ERROR:
            inside = f" of macroblock {self.address}" if self.place >= Element.mb_skip_run else ""
            cause = _name(Cause, self.value & 0xFF).replace("_", " ")
            return f"{cause} at {_name(Element, self.place)}{inside} in NAL unit {unit}"
        inside = f" (macroblock {self.address}, QP {self.qp})" * bool(self.address or self.qp)
        return f"{_name(Element, self.element)} = {self.value}{inside}"


def unpack(record: int) -> Row | Field:
    if record >> _IS_ROW:
        levels = [_signed(record >> _LEVEL_BITS * n, _LEVEL_BITS) for n in range(4)]
        kind, block = record >> _KIND & 7, record >> _BLOCK & 15
        return Row(kind, block, record >> _ROW & 3, record >> _LAST & 1, levels)
    address, qp = record >> _ADDRESS & 0x3FFF, record >> _QP & 63
    return Field(record >> _ELEMENT, _signed(record, 32), address, qp)


def meaning(place: str, record: int) -> Meaning:
    unpacked = unpack(record)
    if isinstance(unpacked, Row):
        levels = ((f"coefficient {4 * unpacked.row + n}", _LEVEL_BITS * n) for n in range(4))
        text = f"{unpacked.kind_name} block {unpacked.number}"
        return Meaning(
            f"{place}, {text}", (*levels, ("row", _ROW), ("block", _BLOCK), ("kind", _KIND))
        )
    text = {ERROR: "an error", END: "the end"}.get(unpacked.element, "")
    fields = tuple(ELEMENT_RECORD.low.items())
    return Meaning(f"{place}, {text or _name(Element, unpacked.element)}", fields)


def difference(expected: int, got: int) -> Difference:
    pair = unpack(expected), unpack(got)
    if any(isinstance(each, Field) and each.element == ERROR for each in pair):
        field = "error"
    else:
        field = "coefficients" if isinstance(pair[0], Row) else "element"
    texts = list(map(str, pair))
    return Difference(field, *(texts if texts[0] != texts[1] else [hex(expected), hex(got)]))
