"""The pins transport: Python drives and watches every clock, on cocotb-bus."""

from typing import Any

import numpy as np
from cocotb.clock import Clock
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor

from h264dv.exchange import CLOCK_NS, Stream
from h264dv.kit.beats import Beats, Observed
from h264dv.kit.job import harness, this_cycle
from h264dv.kit.transport import OnBeats, Sink, Source

_SIGNALS = ["data", "last", "valid", "ready"]


def start_clock() -> None:
    Clock(harness().clk, CLOCK_NS, "ns").start(start_high=False)


class PinSource(Source):
    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._driver = _Driver(self)

    def _send(self, beats: Beats) -> None:
        self._driver.append(beats)


class _Driver(BusDriver):
    _signals = _SIGNALS
    bus: Any

    def __init__(self, source: PinSource) -> None:
        top = harness()
        super().__init__(top, f"h264dv_{source.name}", top.clk, case_insensitive=False)
        self._source, self._edge, self._in_reset = source, top.clk.rising_edge, top.reset
        self.bus.valid.value = 0

    async def _driver_send(self, transaction: Beats, sync: bool = True, **_: Any) -> None:
        finished = 1
        for index in range(len(transaction)):
            if not await self._send_beat(transaction.value(index), bool(transaction.last[index])):
                self.clear()
                finished = self._source.blocks_pending()
                break
        self.bus.valid.value = 0
        self._source.finish_blocks(finished)

    async def _send_beat(self, data: int, last: bool) -> bool:
        """False if a reset came first."""
        self.bus.data.value, self.bus.last.value, self.bus.valid.value = data, last, 1
        while True:
            await self._edge
            if self._in_reset.value:
                return False
            if self.bus.ready.value:
                return True


class PinSink(Sink):
    """It reports every beat at once."""

    def __init__(self, stream: Stream, on_beats: OnBeats) -> None:
        super().__init__(stream, on_beats)
        self._monitor = _Monitor(stream, on_beats)


class _Monitor(BusMonitor):
    _signals = _SIGNALS
    bus: Any

    def __init__(self, stream: Stream, on_beats: OnBeats) -> None:
        self._stream, top = stream, harness()
        name = f"h264dv_{stream.name}"
        super().__init__(  # type: ignore[no-untyped-call]
            top, name, top.clk, callback=on_beats, case_insensitive=False
        )

    async def _monitor_recv(self) -> None:
        self.bus.ready.value = 1
        edge = self.clock.rising_edge
        while True:
            await edge
            if self.bus.valid.value:
                data = Beats.from_ints([int(self.bus.data.value)], self._stream.beat_bytes).data
                beat = Beats(data, np.array([bool(self.bus.last.value)]))
                self._recv(Observed(self._stream, beat, np.array([this_cycle()])))
