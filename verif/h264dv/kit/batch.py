"""The batch transport: the harness in hdl/ moves the beats, and Python sleeps.

Blocks of beats pass through numbered files in the job's folder, which are deleted once
read. Only counters cross the simulator's interface.
"""

from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import Event

from h264dv.exchange import Stream
from h264dv.kit.beats import Beats, Observed
from h264dv.kit.job import harness, this_job
from h264dv.kit.stalls import Stalls
from h264dv.kit.transport import Counts, OnBeats, Violation


class Pauses:
    """An instance of h264dv_pauses."""

    def __init__(self, hdl: Any, seed: int) -> None:
        self._hdl = hdl
        hdl.state.value = seed | 1  # xorshift is stuck at zero

    def set(self, stalls: Stalls) -> None:
        self._hdl.chance.value = round(stalls.chance * 2**16)
        self._hdl.longest.value = stalls.longest


class _BatchPort:
    def __init__(self, stream: Stream, seed: int) -> None:
        self.stream = stream
        self._hdl: Any = getattr(harness(), f"u_{stream.name}")
        self._pauses = Pauses(self._hdl.u_pauses, seed)
        self._blocks_done = 0
        cocotb.start_soon(self._follow_harness())

    def counts(self) -> Counts:
        hdl = self._hdl
        return Counts(int(hdl.beats.value), int(hdl.stalled.value), int(hdl.idle.value))

    def set_stalls(self, stalls: Stalls) -> None:
        self._pauses.set(stalls)

    def _file(self, block: int) -> Path:
        return Path(f"{self.stream.name}.{block}.{self.stream.direction}")

    def _on_block_done(self, file: Path) -> None:
        raise NotImplementedError

    async def _follow_harness(self) -> None:
        keep_files = this_job().order.options.get("keep_blocks", False)
        while True:
            await self._hdl.status.value_change
            violation, blocks_done = divmod(int(self._hdl.status.value), 2**32)
            while self._blocks_done < blocks_done:
                file = self._file(self._blocks_done)
                self._blocks_done += 1
                self._on_block_done(file)
                if not keep_files:
                    file.unlink()
            if violation:
                Violation(violation).report(self.stream)


class BatchSource(_BatchPort):
    def __init__(self, stream: Stream, seed: int) -> None:
        super().__init__(stream, seed)
        self.block_done = Event()
        self._blocks_written = 0

    def push(self, beats: Beats) -> None:
        # $fread fills a word from its top: a byte for last, then the data.
        words = np.empty((len(beats), 1 + self.stream.beat_bytes), np.uint8)
        words[:, 0] = beats.last
        for byte in range(self.stream.beat_bytes):
            words[:, -1 - byte] = beats.data[:, byte]
        self._file(self._blocks_written).write_bytes(words.data)
        self._blocks_written += 1
        self._hdl.blocks_written.value = self._blocks_written

    def blocks_pending(self) -> int:
        return self._blocks_written - self._blocks_done

    def first_cycle(self) -> int | None:
        return int(self._hdl.first_cycle.value) if self.counts().beats else None

    def _on_block_done(self, file: Path) -> None:
        self.block_done.set()


class BatchSink(_BatchPort):
    def __init__(self, stream: Stream, seed: int, on_beats: OnBeats) -> None:
        super().__init__(stream, seed)
        self._on_beats = on_beats

    def report_from(self, beats: int) -> None:
        self._hdl.report_from.value = beats

    def _on_block_done(self, file: Path) -> None:
        # A line of hex for each beat: eight bytes of cycle, one of last, then the data.
        layout = [("cycle", ">i8"), ("last", "?"), ("data", "u1", (self.stream.beat_bytes,))]
        rows = np.frombuffer(bytes.fromhex(file.read_text()), layout)
        beats = Beats(np.ascontiguousarray(rows["data"][:, ::-1]), rows["last"])
        self._on_beats(Observed(self.stream, beats, rows["cycle"].astype(np.int64)))
