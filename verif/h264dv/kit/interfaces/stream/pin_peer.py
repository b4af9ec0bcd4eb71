"""An input stream on pins: Python drives every clock, on cocotb-bus."""

from typing import Any, ClassVar

import numpy as np
from cocotb_bus.drivers import BusDriver
from numpy.typing import NDArray

from h264dv.kit.beats import Rows
from h264dv.kit.source import Source


class PinFeed(BusDriver):
    _signals: ClassVar[list[str]] = ["data", "last", "valid", "ready"]
    bus: Any

    def __init__(self, source: Source) -> None:
        job, clock = source.job, source.job.find(source.clock.signal("clk"))
        super().__init__(job.harness, f"h264dv_{source.name}", clock, case_insensitive=False)
        self._source, self._edge = source, clock.rising_edge
        self._in_reset = job.find(source.clock.signal("reset"))
        self.bus.valid.value = 0

    def feed(self, rows: Rows, last: NDArray[np.bool_]) -> None:
        self.append((rows, last))

    async def _driver_send(self, transaction: Any, sync: bool = True, **_: Any) -> None:
        finished = 1
        for row, last in zip(*transaction, strict=True):
            if not await self._send_beat(int.from_bytes(row.tobytes(), "little"), bool(last)):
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
