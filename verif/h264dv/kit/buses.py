"""A core's AXI ports as a test sees them: registers to access, and a memory that the core reads.

The transports add the peers. A checker in the harness watches the pins under both.
"""

import os
from pathlib import Path
from typing import Any, NamedTuple

import cocotb
from cocotb.triggers import SimTimeoutError, with_timeout

from h264dv.exchange import CLOCK_NS, Bus
from h264dv.kit.job import fail, harness, this_cycle, this_job
from h264dv.kit.stalls import LONGEST_PAUSE, Stalls
from h264dv.kit.transport import Counts, Violation

PAGE_BYTES = 1 << 24
_ACCESS_CLOCKS = 10 * LONGEST_PAUSE


class BusPort:
    def __init__(self, bus: Bus, seed: int) -> None:
        self.bus, self._seed = bus, seed
        self._checker: Any = getattr(harness(), f"u_{bus.name}_checker")
        cocotb.start_soon(self._follow_checker())

    def start(self) -> None:
        """Called once the reset at power-up is over."""

    def set_stalls(self, stalls: Stalls) -> None:
        raise NotImplementedError

    def counts(self) -> Counts:
        hdl = self._checker
        return Counts(int(hdl.beats.value), int(hdl.stalled.value), int(hdl.idle.value))

    async def _follow_checker(self) -> None:
        while True:
            await self._checker.violation.value_change
            if violation := int(self._checker.violation.value):
                Violation(violation).report(self.bus)


class Answer(NamedTuple):
    okay: bool
    value: int  # 0 for a write


class Registers(BusPort):
    """The master of the core's AXI4-Lite port."""

    first_cycle: int | None = None

    async def read(self, address: int) -> int:
        return self._accepted(await self.try_read(address), f"a read of {address:#x}")

    async def write(self, address: int, value: int) -> None:
        answer = await self.try_write(address, value.to_bytes(4, "little"))
        self._accepted(answer, f"the write of {value:#x} to {address:#x}")

    async def try_read(self, address: int) -> Answer:
        return await self._in_time(address, b"")

    async def try_write(self, address: int, data: bytes) -> Answer:
        """Writes these bytes of one word."""
        if not 0 < len(data) <= 4 - address % 4:
            raise ValueError(f"{len(data)} bytes at {address:#x} are not inside one word")
        return await self._in_time(address, data)

    async def _access(self, address: int, data: bytes) -> Answer:
        """A read if there is no data."""
        raise NotImplementedError

    async def _in_time(self, address: int, data: bytes) -> Answer:
        if not 0 <= address < 1 << self.bus.width:
            raise ValueError(f"{self.bus.name} has no address {address:#x}")
        if self.first_cycle is None:
            self.first_cycle = this_cycle()
        try:
            return await with_timeout(self._access(address, data), _ACCESS_CLOCKS * CLOCK_NS, "ns")
        except SimTimeoutError:
            fail("hang", f"bus {self.bus.name}: no answer for {address:#x}")

    def _accepted(self, answer: Answer, access: str) -> int:
        if not answer.okay:
            fail("access refused", f"bus {self.bus.name}: {access} got an error response")
        return answer.value


class Memory(BusPort):
    """What the core's AXI4 master reads, in pages of 16 MiB, each a file in the job's folder.

    A page ends with the last byte stored in it. A read past that gets zeros and an error response.
    """

    def store(self, address: int, data: bytes) -> None:
        if not 0 <= address <= address + len(data) <= 1 << 32:
            raise ValueError(f"{len(data)} bytes at {address:#x} do not fit 32 bits of address")
        while data:
            room = PAGE_BYTES - address % PAGE_BYTES
            with os.fdopen(os.open(self._page(address), os.O_RDWR | os.O_CREAT), "r+b") as page:
                page.seek(address % PAGE_BYTES)
                page.write(data[:room])
            address, data = address + room, data[room:]

    def discard(self, address: int) -> None:
        """The whole page of this address."""
        if not this_job().order.options.get("keep_blocks"):
            self._page(address).unlink(missing_ok=True)

    def fail_at(self, address: int | None) -> None:
        """From now on, the beat at this address alone gets zeros and SLVERR."""
        raise NotImplementedError

    def set_latency(self, clocks: int) -> None:
        """From a burst's address to its first beat, under the batch transport; 20 at first."""

    @property
    def bytes_read(self) -> int:
        return self.counts().beats * self.bus.width // 8

    @property
    def busy(self) -> bool:
        return bool(int(self._checker.in_flight.value))

    @property
    def most_in_flight(self) -> int:
        return int(self._checker.most_in_flight.value)

    def _page(self, address: int) -> Path:
        return Path(f"{self.bus.name}.{address // PAGE_BYTES}.in")
