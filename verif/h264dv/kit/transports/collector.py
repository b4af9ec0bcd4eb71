"""Takes the beats that a link hands in for scoring."""

from collections.abc import Callable

import cocotb
import numpy as np

from h264dv.kit.beats import Observed, Rows, Stream
from h264dv.kit.job import Job
from h264dv.kit.transports.block_files import BlockFiles


class Collector:
    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.listeners: list[Callable[[Observed], None]] = []

    def beats(self) -> int:
        """So far, with those that are held back."""
        raise NotImplementedError

    def report_from(self, beats: int) -> None:
        """Once there have been so many in all, none may be held back."""

    def _hand_in(self, rows: Rows, last: np.typing.ArrayLike, cycles: np.typing.ArrayLike) -> None:
        beats = self.stream.from_rows(rows, np.asarray(last, np.bool_))
        observed = Observed(self.stream, beats, np.asarray(cycles, np.int64))
        for listener in self.listeners:
            listener(observed)


def collector_of(job: Job, stream: Stream) -> Collector:
    return (_BatchCollector if job.order.transport == "batch" else _PinCollector)(job, stream)


class _BatchCollector(Collector):
    def __init__(self, job: Job, stream: Stream) -> None:
        super().__init__(stream)
        self._files = BlockFiles(job, stream.name, "out", lambda file: self._read(file.read_text()))

    def beats(self) -> int:
        return int(self._files.hdl.beats.value)

    def report_from(self, beats: int) -> None:
        self._files.hdl.report_from.value = beats

    def _read(self, text: str) -> None:
        # A line of hex for each beat: eight bytes of cycle, one of last, then the other signals.
        layout = [("cycle", ">i8"), ("last", "?"), ("row", "u1", (self.stream.row_bytes,))]
        lines = np.frombuffer(bytes.fromhex(text), layout)
        self._hand_in(lines["row"][:, ::-1], lines["last"], lines["cycle"])


class _PinCollector(Collector):
    """It watches every clock, and holds nothing back."""

    def __init__(self, job: Job, stream: Stream) -> None:
        super().__init__(stream)
        self._beats = 0
        cocotb.start_soon(self._watch(job))

    def beats(self) -> int:
        return self._beats

    async def _watch(self, job: Job) -> None:
        stream = self.stream
        data, last, valid = (
            job.find(f"h264dv_{stream.name}_{role}") for role in ("data", "last", "valid")
        )
        edge = job.find(stream.clock.signal("clk")).rising_edge
        while True:
            await edge
            if valid.value:
                self._beats += 1
                row = np.frombuffer(int(data.value).to_bytes(stream.row_bytes, "little"), np.uint8)
                self._hand_in(row[None], [bool(last.value)], [stream.clock.cycle()])
