"""The pins transport: Python drives and watches every clock, on cocotb-bus."""

import random
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import Event
from cocotb.types import LogicArray
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor

from h264dv.exchange import CLOCK_NS, Stream
from h264dv.kit.beats import Beats, Observed
from h264dv.kit.job import harness, this_cycle
from h264dv.kit.stalls import Stalls
from h264dv.kit.transport import Counts, OnBeats, Violation

_SIGNALS = ["data", "last", "valid", "ready"]


def start_clock() -> None:
    Clock(harness().clk, CLOCK_NS, "ns").start(start_high=False)


class _PinPort:
    bus: Any

    def __init__(self, stream: Stream, seed: int) -> None:
        self.stream = stream
        self._random = random.Random(seed)
        self._stalls = Stalls.NONE
        self._beats = self._stalled = self._idle = 0
        self._edge = harness().clk.rising_edge
        self._in_reset = harness().reset

    def counts(self) -> Counts:
        return Counts(self._beats, self._stalled, self._idle)

    def set_stalls(self, stalls: Stalls) -> None:
        self._stalls = stalls

    def _draw_pause(self) -> int:
        return self._stalls.draw(self._random)

    def _known(self, signal: Any, violation: Violation) -> int:
        value = signal.value
        if not value.is_resolvable:
            violation.report(self.stream)
        return int(value)


class PinSource(_PinPort, BusDriver):
    _signals = _SIGNALS

    def __init__(self, stream: Stream, seed: int) -> None:
        _PinPort.__init__(self, stream, seed)
        BusDriver.__init__(self, harness(), stream.name, harness().clk, case_insensitive=False)
        self.block_done = Event()
        self._pending_blocks = 0
        self._first_cycle: int | None = None
        self._four_state = "icarus" in cocotb.SIM_NAME.lower()
        self._rest()

    def push(self, beats: Beats) -> None:
        self._pending_blocks += 1
        self.append(beats)

    def blocks_pending(self) -> int:
        return self._pending_blocks

    def first_cycle(self) -> int | None:
        return self._first_cycle

    async def _driver_send(self, transaction: Beats, sync: bool = True, **_: Any) -> None:
        for index in range(len(transaction)):
            if not await self._send_beat(transaction.value(index), bool(transaction.last[index])):
                self.clear()
                self._pending_blocks = 1
                break
        self._rest()
        self._pending_blocks -= 1
        self.block_done.set()

    async def _send_beat(self, data: int, last: bool) -> bool:
        """False if a reset came first."""
        for _ in range(self._draw_pause()):
            self._rest()
            await self._edge
            if self._in_reset.value:
                return False
            self._idle += self._known(self.bus.ready, Violation.UNKNOWN_READY)
        self.bus.data.value, self.bus.last.value, self.bus.valid.value = data, last, 1
        while True:
            await self._edge
            if self._in_reset.value:
                return False
            if self._known(self.bus.ready, Violation.UNKNOWN_READY):
                break
            self._stalled += 1
        if not self._beats:
            self._first_cycle = this_cycle()
        self._beats += 1
        return True

    def _rest(self) -> None:
        """Junk on the data lines shows up a core that reads them without valid."""
        width = self.stream.width
        junk = self._random.getrandbits(width)
        self.bus.data.value = LogicArray("X" * width) if self._four_state else junk
        self.bus.last.value, self.bus.valid.value = junk & 1, 0


class PinSink(_PinPort, BusMonitor):
    _signals = _SIGNALS

    def __init__(self, stream: Stream, seed: int, on_beats: OnBeats) -> None:
        _PinPort.__init__(self, stream, seed)
        top = harness()
        BusMonitor.__init__(
            self, top, stream.name, top.clk, callback=on_beats, case_insensitive=False
        )

    def report_from(self, beats: int) -> None:
        """Every beat is reported at once."""

    async def _monitor_recv(self) -> None:
        held: tuple[int, int] | None = None
        pause = 0
        self.bus.ready.value = 1
        while True:
            await self._edge
            if self._in_reset.value:
                held = None
                continue
            if not self._known(self.bus.valid, Violation.UNKNOWN_VALID):
                if held is not None:
                    Violation.VALID_DROPPED.report(self.stream)
                continue
            data = self._known(self.bus.data, Violation.UNKNOWN_DATA)
            last = self._known(self.bus.last, Violation.UNKNOWN_DATA)
            if held not in (None, (data, last)):
                Violation.DATA_CHANGED.report(self.stream)
            if pause:
                held, pause = (data, last), pause - 1
                self._stalled += 1
            else:
                held, pause = None, self._draw_pause()
                self._take(data, last)
            self.bus.ready.value = not pause

    def _take(self, data: int, last: int) -> None:
        self._beats += 1
        beat = Beats(Beats.from_ints([data], self.stream.beat_bytes).data, np.array([bool(last)]))
        self._recv(Observed(self.stream, beat, np.array([this_cycle()])))
