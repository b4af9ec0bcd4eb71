"""A peer to which the driver gives beats, as the environment sees it."""

from collections.abc import Callable

from cocotb.triggers import Event

from h264dv.exchange import Interface
from h264dv.kit.beats import Beats, Stream
from h264dv.kit.job import Job
from h264dv.kit.link import Link


class Source(Link):
    """A reset drops whatever it holds."""

    def __init__(self, job: Job, interface: Interface, stream: Stream) -> None:
        super().__init__(job, interface)
        self.stream = stream
        self.blocks_pushed = self.blocks_done = 0
        self.block_done = Event()
        self.on_block_done: Callable[[], None] = lambda: None

    def push(self, beats: Beats) -> None:
        """They are complete."""
        self.job.opening.note_input(self.name, beats)
        self.blocks_pushed += 1
        self._send(beats)

    def shortened(self, beats: Beats, count: int) -> Beats:
        """The first so many, or as few more as a core may be given."""
        return beats[:count]

    def blocks_pending(self) -> int:
        return self.blocks_pushed - self.blocks_done

    @property
    def busy(self) -> bool:
        return self.blocks_pending() > 0

    def awaited(self) -> str | None:
        return f"ready on {self.name}" if self.busy else None

    def first_cycle(self) -> int | None:
        first = int(self._tally.first_cycle.value)
        return self.clock.in_first_clock(first) if self.beats() else None

    def _send(self, beats: Beats) -> None:
        raise NotImplementedError

    def finish_blocks(self, count: int) -> None:
        self.blocks_done += count
        self.on_block_done()
        self.block_done.set()
