"""Writes a slice one macroblock at a time, so that an encoder can take one back."""

from collections.abc import Iterable

from h264model.bitstream.coder import Replay, Writer
from h264model.bitstream.elements import Element
from h264model.bitstream.items import Item, StreamError
from h264model.bitstream.macroblock import Kind, Macroblock
from h264model.bitstream.stream import Stream

MOST_MACROBLOCK_BITS = 3200  # clause A.3.1: 128 more than its raw samples


class SliceWriter:
    def __init__(self, stream: Stream, header_items: Iterable[Item]) -> None:
        writer = Writer(Replay(header_items))
        header = stream.headers(writer)
        assert header
        self._data = stream.slice_data
        self._data.start_writing(header, writer)
        self._has_runs = bool(header.lists) and not header.pps.is_cabac
        # The skipped macroblocks that are not yet written, and room for the one behind them.
        self._waiting, self._run = Macroblock.table(header.size), 0

    def skip(self) -> None:
        self._waiting[self._run].kind = Kind.skipped
        if self._has_runs:
            self._run += 1
        else:
            self._data.write(self._waiting[:1])

    def macroblock(self, macroblock: Macroblock) -> bool:
        """False if the profile does not allow it. Then I_PCM, which fits, must follow."""
        saved, start = self._data.save(), self._data.position
        run_bits = self._has_runs * (2 * (self._run + 1).bit_length() - 1)
        self._waiting[self._run] = macroblock
        try:
            self._data.write(self._waiting[: self._run + 1])
            fits = self._data.position - start - run_bits <= MOST_MACROBLOCK_BITS
        except StreamError as error:
            if error.element is not Element.level_prefix:
                raise
            fits = False
        if fits:
            self._run = 0
        else:
            self._data.restore(saved)
        return fits

    def nal_unit(self) -> bytes:
        self._data.write(self._waiting[: self._run], is_last=True)
        return self._data.nal_unit()
