"""Writes the stream again from the core's records alone, for the golden decoder to decode."""

from typing import BinaryIO

import numpy as np

from h264dv.benches.shared.record_layouts import ELEMENT_RECORD, END, ERROR, ROW_RECORD
from h264dv.kit import Observed
from h264model.bitstream import BlockKind, Limits, Stream, Value, byte_stream
from h264model.bitstream import Element as E
from h264model.bitstream.coder import Replay, Writer
from h264model.bitstream.macroblock import PREDICTED_MODE, Kind, Macroblock
from h264model.bitstream.parameter_sets import Pps
from h264model.bitstream.tables import ZIG_ZAG
from h264model.records import Array, Table

_FILLER = b"\x0c\x80"  # for a unit with an error, so that the others keep their numbers
_PLACES_IN_SCAN = np.argsort(ZIG_ZAG)
# The field of a `Macroblock` that each element goes to, one value after another.
_FIELDS = {
    E.mb_type: "mb_type",
    E.sub_mb_type: "sub_mb_types",
    E.intra_chroma_pred_mode: "chroma_mode",
    E.ref_idx_l0: "references",
    E.mvd_l0: "differences",
    E.coded_block_pattern: "pattern",
    E.mb_qp_delta: "qp_delta",
    E.pcm_sample: "pcm",
}


class Rebuilder:
    def __init__(self, file: BinaryIO, limits: Limits) -> None:
        self._file, self._stream = file, Stream(limits)
        self._unit: list[Array] = []  # the records so far

    def write(self, observed: Observed) -> None:
        records = observed.beats.data.view("<u8").ravel()
        elements, values = _elements(records), records.astype(np.uint32)
        has_no_header = (elements == ERROR) & (values >> 8 & 0x7F == E.nal_unit_header)
        starts = np.isin(elements, [E.nal_unit_header, END]) | has_no_header
        for number, part in enumerate(np.split(records, np.flatnonzero(starts))):
            if number and self._unit:
                self._file.write(byte_stream(self._nal_unit(np.concatenate(self._unit))))
                self._unit = []
            self._unit += [part] * bool(len(part))

    def _nal_unit(self, records: Array) -> bytes:
        elements = _elements(records)
        if ERROR in elements:
            return _FILLER
        # Without this flag the PPS ends early, and so has no second chroma offset.
        in_header = (elements < E.mb_skip_run) & (elements != E.transform_8x8_mode_flag)
        pairs = zip(elements[in_header].tolist(), _values(records[in_header]).tolist(), strict=True)
        items = [Value(E(element), value) for element, value in pairs]
        writer = Writer(Replay(items))
        if header := self._stream.headers(writer):
            self._stream.slice_data.start_writing(header, writer)
            self._stream.slice_data.write(_macroblocks(records), is_last=True)
            return self._stream.slice_data.nal_unit()
        is_pps = items[1:] and items[1].element is E.pic_parameter_set_id
        if is_pps and not isinstance(self._stream.sets.pps[items[1].value], Pps):
            return _FILLER  # the core read no further than a tool that it lacks
        return writer.nal_unit()


def _elements(records: Array) -> Array:
    """Above 127 for a row of levels."""
    return (records >> ELEMENT_RECORD.low["element"]).astype(np.int64)


def _values(records: Array) -> Array:
    return records.astype(np.uint32).view(np.int32)


def _macroblocks(records: Array) -> Table[Macroblock]:
    elements, values = _elements(records), _values(records)
    starts = np.isin(elements, [E.skipped, E.mb_type])
    table, owners = Macroblock.table(int(starts.sum())), starts.cumsum() - 1
    table["kind"][owners[elements == E.skipped]] = Kind.skipped

    def fill(name: str, chosen: Array, values: Array) -> None:
        owner = owners[chosen]
        turn = np.arange(len(owner)) - owner.searchsorted(owner)
        table[name].reshape(len(table), -1)[owner, turn] = values[chosen]

    for element, name in _FIELDS.items():
        fill(name, elements == element, values)
    is_predicted = elements == E.prev_intra4x4_pred_mode_flag
    is_mode = is_predicted | (elements == E.rem_intra4x4_pred_mode)
    fill("mode_codes", is_mode, np.where(is_predicted, PREDICTED_MODE, values))
    _fill_levels(table, records[elements > END], owners[elements > END])
    return table


def _fill_levels(table: Table[Macroblock], rows: Array, owners: Array) -> None:
    fields = ROW_RECORD.unpack(rows.view(np.uint8).reshape(-1, 8))
    kind, block, levels = fields["kind"], fields["block"][:, None], fields["levels"]
    places = _PLACES_IN_SCAN[4 * fields["row"][:, None] + np.arange(4)]
    for name, kinds, index in (
        ("luma", (BlockKind.luma, BlockKind.luma_ac), 16 * block + places),
        ("luma_dc", (BlockKind.luma_dc,), places),
        ("chroma_dc", (BlockKind.chroma_dc,), 4 * block + np.arange(4)),
        ("chroma_ac", (BlockKind.chroma_ac,), 16 * block + places),
    ):
        chosen = np.isin(kind, kinds)
        table[name].reshape(len(table), -1)[owners[chosen, None], index[chosen]] = levels[chosen]
