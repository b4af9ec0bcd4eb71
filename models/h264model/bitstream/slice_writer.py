"""Writes a slice one macroblock at a time, so that an encoder can take one back."""

from collections.abc import Callable, Iterable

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

    @property
    def bits(self) -> int:
        """So far. Under CAVLC a run of skipped macroblocks counts once it has ended."""
        return self._data.bits

    @property
    def bins(self) -> int:
        return self._data.bins

    def skip(self) -> None:
        self._waiting[self._run].kind = Kind.skipped.value
        if self._has_runs:
            self._run += 1
        else:
            self._data.write(self._waiting[:1])

    def macroblock(
        self, macroblock: Macroblock, has_room: Callable[[], bool] | None = None
    ) -> bool:
        """It is taken back if the profile does not allow it, or if afterwards there is no room.

        Then another one must follow. The profile always allows I_PCM.
        """
        saved, start = self._data.save(), self.bits
        run_bits = self._has_runs * (2 * (self._run + 1).bit_length() - 1)
        self._waiting[self._run] = macroblock
        try:
            self._data.write(self._waiting[: self._run + 1])
            fits = self.bits - start - run_bits <= MOST_MACROBLOCK_BITS
            fits = fits and (has_room is None or has_room())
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
