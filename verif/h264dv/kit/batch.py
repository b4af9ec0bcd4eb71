"""The batch transport: the harness in hdl/ moves the beats, and Python sleeps.

Blocks of beats pass through numbered files in the job's folder, which are deleted once
read. Only counters cross the simulator's interface.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import cocotb
import numpy as np

from h264dv.exchange import Stream
from h264dv.kit.beats import Beats, Observed
from h264dv.kit.job import harness, now_ns, this_job
from h264dv.kit.transport import OnBeats, Sink, Source


class _BlockFiles:
    """Those of one stream. The harness counts the ones that it is done with."""

    def __init__(self, stream: Stream, on_done: Callable[[Path], None]) -> None:
        self.hdl: Any = getattr(harness(), f"h264dv_{stream.name}")
        self._stream, self._on_done = stream, on_done
        self.first = int(self.hdl.status.value) if now_ns() else 0  # after those of earlier peers
        cocotb.start_soon(self._follow_harness())

    def path(self, block: int) -> Path:
        return Path(f"{self._stream.name}.{block}.{self._stream.direction}")

    async def _follow_harness(self) -> None:
        keep_files = this_job().order.options.get("keep_blocks", False)
        done = self.first
        while True:
            await self.hdl.status.value_change
            while done < int(self.hdl.status.value):
                self._on_done(file := self.path(done))
                done += 1
                if not keep_files:
                    file.unlink()


class BatchSource(Source):
    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._files = _BlockFiles(stream, lambda _: self.finish_blocks(1))

    def _send(self, beats: Beats) -> None:
        # $fread fills a word from its top: a byte for last, then the data.
        words = np.empty((len(beats), 1 + self.stream.beat_bytes), np.uint8)
        words[:, 0] = beats.last
        for byte in range(self.stream.beat_bytes):
            words[:, -1 - byte] = beats.data[:, byte]
        written = self._files.first + self.blocks_pushed
        self._files.path(written - 1).write_bytes(words.data)
        self._files.hdl.blocks_written.value = written


class BatchSink(Sink):
    def __init__(self, stream: Stream, on_beats: OnBeats) -> None:
        super().__init__(stream, on_beats)
        self._files = _BlockFiles(stream, self._read)

    def report_from(self, beats: int) -> None:
        self._files.hdl.report_from.value = beats

    def _read(self, file: Path) -> None:
        # A line of hex for each beat: eight bytes of cycle, one of last, then the data.
        layout = [("cycle", ">i8"), ("last", "?"), ("data", "u1", (self.stream.beat_bytes,))]
        rows = np.frombuffer(bytes.fromhex(file.read_text()), layout)
        beats = Beats(np.ascontiguousarray(rows["data"][:, ::-1]), rows["last"])
        self._on_beats(Observed(self.stream, beats, rows["cycle"].astype(np.int64)))
