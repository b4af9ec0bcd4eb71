"""Writes a slice one macroblock at a time, so that an encoder can take one back."""

import sys
from collections.abc import Callable, Iterable

from h264model.bitstream.coder import Replay, Writer
from h264model.bitstream.elements import Element
from h264model.bitstream.items import Item, Value
from h264model.bitstream.slice_data import SliceData
from h264model.bitstream.slice_header import slice_header
from h264model.bitstream.stream import IDR_SLICE, Stream

MOST_MACROBLOCK_BITS = 3200  # clause A.3.1: 128 more than its raw samples


class SliceWriter:
    def __init__(self, stream: Stream, header_items: Iterable[Item]) -> None:
        self._writer = Writer(Replay(header_items))
        reference, unit_type = divmod(self._writer(Element.nal_unit_header, 8), 32)
        header = slice_header(self._writer, stream.sets, unit_type == IDR_SLICE, reference != 0)
        self._data = SliceData(self._writer, header)
        self._has_runs = bool(header.last_references)
        self._run: int | None = 0  # None once it is written

    def skip(self) -> None:
        self._run = (self._run or 0) + 1

    def macroblock(self, items: Iterable[Item]) -> bool:
        """False if Baseline and Main do not allow it. Then I_PCM, which fits, must follow."""
        self._end_run()
        if not self._write(items, self._data.macroblock_layer, MOST_MACROBLOCK_BITS):
            return False
        self._data.next_address()
        self._run = 0
        return True

    def nal_unit(self) -> bytes:
        if self._run:
            self._end_run()
        return self._writer.nal_unit()

    def _end_run(self) -> None:
        if self._has_runs and self._run is not None:
            self._write([Value(Element.mb_skip_run, self._run)], self._data.skip_run, sys.maxsize)
        self._run = None

    def _write(self, items: Iterable[Item], step: Callable[[], object], most_bits: int) -> bool:
        self._writer.items.clear()  # a large picture has millions
        return self._writer.attempt(Replay(items), step, most_bits)
