"""Writes the macroblocks that the core put out as JSON Lines, with no look at the model."""

import json
from typing import Any, TextIO

import numpy as np

from h264dv.benches.shared.record_layouts import ELEMENT_RECORD, END, ERROR
from h264dv.benches.shared.records import Field, Row, unpack
from h264dv.kit import Observed
from h264model.bitstream import BlockKind
from h264model.bitstream import Element as E
from h264model.bitstream.stream import IDR_SLICE, SLICE

DUMP_FORMAT = 1
_ERRORS_KEPT = 20
_ELEMENT = ELEMENT_RECORD.low["element"]
_LISTS = {E.sub_mb_type: "sub_mb_type", E.ref_idx_l0: "ref_idx", E.pcm_sample: "pcm"}
_BETWEEN_MACROBLOCKS = (E.nal_unit_header, E.mb_skip_run, E.skipped, E.mb_address, E.mb_type, END)


class Dump:
    """A macroblock that an error cut short is left out."""

    def __init__(self, file: TextIO | None) -> None:
        self.macroblocks = self.errors = 0
        self.first_errors: list[str] = []
        self._file = file
        self._slice: dict[str, Any] = {"format": DUMP_FORMAT, "slice": -1}
        self._open: dict[str, Any] = {}
        self._in_block = False

    def write(self, observed: Observed) -> None:
        records = observed.beats.data.view("<u8").ravel()
        if not self._file:  # counting needs few of them
            records = records[np.isin(records >> _ELEMENT, [*_BETWEEN_MACROBLOCKS, ERROR])]
        for record in map(unpack, records.tolist()):
            if isinstance(record, Field):
                self._take_field(record)
            elif self._open:
                self._take_row(record)
        if self._file:
            self._file.flush()

    def _take_row(self, row: Row) -> None:
        blocks = self._open["blocks"]
        if not self._in_block:
            size = 4 if row.kind == BlockKind.chroma_dc else 16
            blocks.append({"kind": row.kind_name, "index": row.number, "coeffs": [0] * size})
        blocks[-1]["coeffs"][4 * row.row : 4 * row.row + 4] = row.levels
        self._in_block = not row.last

    def _take_field(self, field: Field) -> None:
        element, value, self._in_block = field.element, field.value, False
        if element == ERROR:
            self.errors += 1
            self.first_errors += [str(field)] * (self.errors <= _ERRORS_KEPT)
            if field.place not in _BETWEEN_MACROBLOCKS:
                self._open = {}
        if element in _BETWEEN_MACROBLOCKS:
            self._close()
        match element:
            case E.nal_unit_header if value % 32 in (SLICE, IDR_SLICE):
                self._slice = {"format": DUMP_FORMAT, "slice": self._slice["slice"] + 1}
            case E.slice_type:
                self._slice["slice_type"] = "I" if value % 5 else "P"
            case E.redundant_pic_cnt if value:
                self._slice["redundant"] = True
            case E.skipped | E.mb_type:
                skip = element == E.skipped
                self._open = self._slice | {"addr": field.address, "skip": skip}
                self._open |= {"mb_type": None if skip else value, "qp": field.qp}
                self._open |= {"mvd": [], "blocks": []}
            case E.mb_qp_delta if self._open:
                self._open["qp"] = field.qp
            case E.mvd_l0 if self._open:
                vectors = self._open["mvd"]
                if not vectors or len(vectors[-1]) == 2:
                    vectors.append([])
                vectors[-1].append(value)
            case E.sub_mb_type | E.ref_idx_l0 | E.pcm_sample if self._open:
                self._open.setdefault(_LISTS[E(element)], []).append(value)

    def _close(self) -> None:
        if self._open:
            self.macroblocks += 1
            if self._file:
                self._file.write(json.dumps(self._open) + "\n")
        self._open = {}
