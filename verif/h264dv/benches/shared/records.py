"""The decoder's records of 64 bits: made from the model's trace, and taken apart again."""

from collections.abc import Iterable
from typing import Any, NamedTuple, cast

import numpy as np

from h264dv.benches.shared.record_layouts import (
    ELEMENT_RECORD,
    END,
    ERROR,
    ERROR_RECORD,
    ROW_RECORD,
)
from h264dv.kit import Beats, Difference, Meaning
from h264model.bitstream import BlockKind, Cause, Element
from h264model.bitstream.items import CAVLC_KINDS, VLD_CAUSES
from h264model.bitstream.tables import ZIG_ZAG
from h264model.bitstream.trace import Entry, Parsed, joined
from h264model.records import Array, Table

# A stream has millions of records, so they are put together by shifts and not by `Layout.pack`.
_, _ADDRESS, _QP, _ELEMENT = ELEMENT_RECORD.low.values()
_PLACE, _UNIT = ERROR_RECORD.low["place"], ERROR_RECORD.low["unit"]
_, _ROW, _LAST, _BLOCK, _KIND, _IS_ROW = ROW_RECORD.low.values()
_LEVEL_BITS = ROW_RECORD.fields["levels"].bits

# [kind, place in the scan]: a level's place in its block's rows.
_AC = (*ZIG_ZAG[1:], 0)
_POSITIONS = np.array([ZIG_ZAG, ZIG_ZAG, _AC, range(16), _AC])


def trace_of(units: Iterable[Parsed], first: int = 0) -> Table[Entry]:
    """Headers, slice data and errors in one trace. `first` is the number of the first unit."""
    parts: list[Table[Entry]] = []
    rows: list[tuple[int, ...]] = []

    def add(element: int, bits: int, value: int, address: int) -> None:
        rows.append((element, bits, value, address, *[0] * 6))

    def flush() -> None:
        parts.append(cast(Any, np.array(rows, Entry.DTYPE)))
        rows.clear()

    for unit, (headers, slice_data, fault) in enumerate(units, first):
        for each in headers:
            add(each.element, each.bits, each.value, 0)
        if len(slice_data):
            flush()
            parts.append(slice_data)
        if fault:
            value = unit << _UNIT | fault.element << _PLACE | fault.cause
            add(ERROR, 0, _signed(value, 32), fault.address)
    flush()
    return joined(parts)


def records_of(trace: Table[Entry]) -> tuple[Array, Array]:
    """The records, and for each the index of the entry that it comes from."""
    element, value = trace["element"], trace["value"]
    has_record = (element <= Element.mb_qp_delta) | (element == ERROR)
    # The record of the mode behind such a flag says as much.
    has_record &= (element != Element.prev_intra4x4_pred_mode_flag) | (value != 0)
    at = np.flatnonzero(has_record)
    fields = value[at].view(np.uint32).astype(np.uint64)
    for name, shift in (("address", _ADDRESS), ("qp", _QP), ("element", _ELEMENT)):
        fields |= trace[name][at].astype(np.uint64) << shift
    rows, rows_at = _rows(trace)
    origins = np.append(at, rows_at)
    order = origins.argsort(kind="stable")
    return np.append(fields, rows)[order], origins[order]


def _rows(trace: Table[Entry]) -> tuple[Array, Array]:
    blocks = np.flatnonzero((trace["element"] == Element.block) & (trace["value"] > 0))
    levels = np.flatnonzero(trace["element"] == Element.level)
    owner, kinds = np.arange(len(blocks)).repeat(trace["value"][blocks]), trace["kind"][blocks]
    position = _POSITIONS[kinds[owner], trace["number"][levels]]
    rows = np.zeros(4 * len(blocks), np.int64)
    bits = trace["value"][levels].astype(np.int64) % (1 << _LEVEL_BITS)
    np.add.at(rows, 4 * owner + position // 4, bits << position % 4 * _LEVEL_BITS)

    kept = np.flatnonzero(rows)
    block, is_last = kept // 4, np.diff(kept // 4, append=len(blocks)) > 0
    labels = kinds.astype(np.int64) << _KIND | trace["number"][blocks].astype(np.int64) << _BLOCK
    records = rows[kept] | labels[block] | kept % 4 << _ROW | is_last.astype(np.int64) << _LAST
    return records.astype(np.uint64) | 1 << _IS_ROW, blocks[block]


def end_record(units: int) -> int:
    return END << _ELEMENT | units % 2**16 << _UNIT


def as_beats(records: Array) -> Beats:
    words = records.astype("<u8")
    return Beats(
        words.view(np.uint8).reshape(-1, 8), words >> _ELEMENT == END, layout=ELEMENT_RECORD
    )


def _signed(value: int, bits: int) -> int:
    half = 1 << bits - 1
    return (value + half) % (2 * half) - half


def _name(names: Iterable[Element | Cause | BlockKind], number: int) -> str:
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
        return _name(CAVLC_KINDS, self.kind)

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
            cause = _name(VLD_CAUSES, self.value & 0xFF).replace("_", " ")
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
