"""Sets the compiled coder up for a slice, and runs it."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from h264model.bitstream.annex_b import LARGEST_UNIT
from h264model.bitstream.bits import stop_bit, text_of
from h264model.bitstream.cabac_tables import initial_contexts
from h264model.bitstream.coder import Source, Writer
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import BlockKind, Cause, StreamError
from h264model.bitstream.macroblock import Macroblock
from h264model.bitstream.parameter_sets import Limits
from h264model.bitstream.slice_data.state import (
    ASKING,
    PADDING,
    READING,
    WRITING,
    Coder,
    StoppedError,
)
from h264model.bitstream.slice_data.walk import code_macroblocks
from h264model.bitstream.slice_groups import macroblock_groups
from h264model.bitstream.slice_header import SliceHeader
from h264model.bitstream.trace import CAVLC_CODES, Entry, joined
from h264model.records import Array, Table, update

LONGEST_PREFIX, LONGEST_HIGH_PREFIX = 15, 19  # level_prefix: clause 9.2.2.1
_SAVED_BYTES = cast(Any, Coder.DTYPE.fields)["answered"][1]
_TRACED_AT_ONCE = 64  # macroblocks
_ONE_GROUP = np.zeros(0, np.uint8)


class Driver:
    """A compiled coder with its buffers."""

    def __init__(self) -> None:
        rows = Coder.table(1)
        self._coder, self._saved_part = rows[0], cast(Array, rows).view(np.uint8)[:_SAVED_BYTES]
        self._unit, self._entries = self._coder.unit, self._coder.entries
        update(self._coder.absent, pattern=15, dc_totals=-1, totals=-1)

    @property
    def position(self) -> int:
        return int(self._coder.position)

    def save(self) -> Array:
        return self._saved_part.copy()

    def restore(self, saved: Array) -> None:
        self._saved_part[:] = saved

    def _reset(self, mode: int, position: int, **settings: object) -> None:
        self._saved_part[:] = 0
        update(self._coder, mode=mode, position=position, run=-1, **settings)

    def _load(self, unit: bytes, end: int) -> None:
        if len(unit) > LARGEST_UNIT:
            raise StreamError(Cause.picture_too_large)
        self._unit[: len(unit) + PADDING] = np.frombuffer(unit + bytes(PADDING), np.uint8)
        self._coder.end = end

    def _written_since(self, start: int) -> str:
        first, bit = divmod(start, 8)
        data = self._unit[first : self.position // 8 + 1].tobytes()
        return text_of(data)[bit : self.position - 8 * first]

    def _trace(self) -> Table[Entry]:
        """Without the codes of a block that went wrong."""
        entries = self._entries[: self._coder.noted]
        elements, sound = entries["element"], len(entries)
        while self._coder.cause and sound and elements[sound - 1] in CAVLC_CODES:
            sound -= 1
        return joined([entries[:sound]])

    def _error(self) -> StreamError:
        coder = self._coder
        return StreamError(Cause(coder.cause), E(coder.element), int(coder.address))


class SliceData(Driver):
    def __init__(self, limits: Limits) -> None:
        super().__init__()
        self._limits, self._scratch = limits, Macroblock.table(_TRACED_AT_ONCE)
        self._groups = _ONE_GROUP
        self._map_of: tuple[object, ...] = ()

    def load_kernels(self) -> None:
        """Else the first slice does. That takes a moment, and the first time half a minute."""
        code_macroblocks(self._coder, _ONE_GROUP, self._scratch[:0], False)

    @property
    def bins(self) -> int:
        """Of CABAC, in the slice so far."""
        return int(self._coder.bins)

    @property
    def contexts(self) -> Array:
        """A copy of CABAC's, as they are now."""
        return self._coder.contexts.copy()

    @property
    def bits(self) -> int:
        """Of the slice so far, with those that wait for a carry."""
        return self.position + int(self._coder.outstanding)

    def read(
        self, header: SliceHeader, unit: bytes, position: int, table: Table[Macroblock]
    ) -> tuple[int, StreamError | None]:
        """Fills a table, and returns how many macroblocks came before the end or the error.

        The table has a row more than the picture has macroblocks.
        """
        assert len(table) > header.size
        self._start_reading(header, unit, position)
        try:
            code_macroblocks(self._coder, self._groups, table, False)
        except StoppedError:
            return int(self._coder.done), self._error()
        return int(self._coder.done), None

    def trace(
        self, header: SliceHeader, unit: bytes, position: int, take: Callable[[Table[Entry]], None]
    ) -> None:
        """Hands out the entries in parts, up to the end or to a `StreamError`."""
        self._start_reading(header, unit, position)
        self._coder.is_traced = True
        try:
            while not self._coder.has_ended:
                code_macroblocks(self._coder, self._groups, self._scratch, False)
                take(self._trace())
        except StoppedError:
            take(self._trace())
            error = self._error()
            is_too_long = (error.cause, error.element) == (Cause.invalid_code, E.level_prefix)
            if is_too_long and header.sps.is_high and not self._limits.all_tools:
                error.cause = Cause.high_profile_level_prefix
            raise error from None

    def start_writing(self, header: SliceHeader, writer: Writer) -> None:
        """Behind the header that the writer holds."""
        self._start(header, WRITING, writer.position)
        self._load(writer.nal_unit(), 0)

    def write(self, table: Table[Macroblock], is_last: bool = False) -> None:
        """Under CAVLC, only the last table may end in a skipped macroblock."""
        try:
            code_macroblocks(self._coder, self._groups, table, is_last)
        except StoppedError:
            raise self._error() from None

    def nal_unit(self) -> bytes:
        """After the last table."""
        byte, bit = divmod(self.position - self._coder.is_cabac, 8)
        last = int(self._unit[byte]) & 0xFF00 >> bit | 0x80 >> bit
        return self._unit[:byte].tobytes() + bytes([last])

    def ask(self, header: SliceHeader, writer: Writer) -> None:
        """Writes what the writer's source answers, up to the end or to a `StreamError`."""
        self._start(header, ASKING, writer.position)
        try:
            self._ask_macroblock(writer.source)
            while self._coder.run > 0 or writer.source.more_rbsp_data():
                self._ask_macroblock(writer.source)
            self.write(self._scratch[:0], is_last=True)
            self._coder.position -= self._coder.is_cabac  # the writer adds the stop bit
        finally:
            writer.put(self._written_since(writer.position))

    def _ask_macroblock(self, source: Source) -> None:
        coder, row, answered = self._coder, self._scratch[:1], 0
        update(coder, taken=0, answered=0)
        saved, question, answers = self.save(), coder.question, coder.answers
        while True:
            try:
                return code_macroblocks(coder, self._groups, row, False)
            except StoppedError:
                if coder.cause:
                    raise self._error() from None
            element, (first, number, n_c) = E(coder.element), question.tolist()
            if element is E.block:
                values = source.levels(BlockKind(first), number, n_c)
            else:
                values = [source.value(element, first)]
            answers[answered : answered + len(values)] = values
            answered += len(values)
            self.restore(saved)
            update(coder, answered=answered)

    def _start_reading(self, header: SliceHeader, unit: bytes, position: int) -> None:
        self._start(header, READING, position)
        if header.pps.is_cabac:
            unit = unit.rstrip(b"\0")  # cabac_zero_words
        self._load(unit, stop_bit(unit) + header.pps.is_cabac)  # the engine reads the stop bit

    def _start(self, header: SliceHeader, mode: int, position: int) -> None:
        sps, pps = header.sps, header.pps
        self._find_groups(header)
        has_long_levels = sps.is_high and self._limits.all_tools
        self._reset(
            mode,
            position,
            is_cabac=pps.is_cabac,
            is_field=header.is_field,
            has_chroma=sps.has_chroma,
            allows_8x8=pps.transform_8x8,
            infers_8x8=sps.infers_8x8,
            lists=header.lists,
            last_references=[*header.last_references, 0, 0][:2],
            longest_prefix=LONGEST_HIGH_PREFIX if has_long_levels else LONGEST_PREFIX,
            longest_run=self._limits.largest,
            width=sps.width,
            macroblocks=header.size,
            first=header.first_mb,
            address=header.first_mb,
            qp=header.qp,
        )
        if pps.is_cabac:
            model = 1 + header.cabac_init_idc if header.lists else 0
            update(self._coder, contexts=initial_contexts(model, header.qp))

    def _find_groups(self, header: SliceHeader) -> None:
        """Once for all slices of a picture, which may be thousands."""
        groups = header.pps.groups
        wanted = groups, header.sps, header.change_cycle, header.rows
        if groups.count == 1:
            self._groups, self._map_of = _ONE_GROUP, ()
        elif wanted != self._map_of:
            self._groups, self._map_of = np.array(macroblock_groups(*wanted), np.uint8), wanted
