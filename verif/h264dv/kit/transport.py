"""The peers of the streams, as the environment sees them. `pins` and `batch` each provide them."""

from collections.abc import Callable

from cocotb.triggers import Event

from h264dv.exchange import Stream
from h264dv.kit.beats import Beats, Observed
from h264dv.kit.link import Link
from h264dv.kit.opening import note_beats

OnBeats = Callable[[Observed], None]


class Source(Link):
    """Feeds one input stream. A reset drops whatever it holds."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.stream = stream
        self.blocks_pushed = self.blocks_done = 0
        self.block_done = Event()
        self.on_block_done: Callable[[], None] = lambda: None

    def push(self, beats: Beats) -> None:
        note_beats(self.name, beats)
        self.blocks_pushed += 1
        self._send(beats)

    def blocks_pending(self) -> int:
        return self.blocks_pushed - self.blocks_done

    def first_cycle(self) -> int | None:
        return int(self._tally.first_cycle.value) if self.beats() else None

    def _send(self, beats: Beats) -> None:
        raise NotImplementedError

    def finish_blocks(self, count: int) -> None:
        self.blocks_done += count
        self.on_block_done()
        self.block_done.set()


class Sink(Link):
    """Takes one output stream."""

    def __init__(self, stream: Stream, on_beats: OnBeats) -> None:
        super().__init__(stream)
        self.stream, self._on_beats = stream, on_beats

    def report_from(self, beats: int) -> None:
        """Once the stream has carried so many beats in all, none may be held back."""
