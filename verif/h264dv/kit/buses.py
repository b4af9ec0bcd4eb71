"""A core's AXI ports as a test sees them: registers to access, and a memory that the core reads.

The transports add the peers.
"""

import os
from pathlib import Path
from typing import NamedTuple

from cocotb.triggers import SimTimeoutError, with_timeout

from h264dv.exchange import CLOCK_NS
from h264dv.kit.job import fail, this_cycle, this_job
from h264dv.kit.link import Link, fail_with_hang, outputs_of
from h264dv.kit.opening import note_step, this_opening
from h264dv.kit.stalls import LONGEST_PAUSE

PAGE_BYTES = 1 << 24
ACCESS_CLOCKS = 10 * LONGEST_PAUSE
_FIRST_LATENCY = 20  # as in the harness


class Answer(NamedTuple):
    okay: bool
    value: int  # 0 for a write


class Registers(Link):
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

    async def access(self, address: int, data: bytes) -> Answer:
        """A read if there is no data. It may wait for ever."""
        raise NotImplementedError

    async def _in_time(self, address: int, data: bytes) -> Answer:
        if not 0 <= address < 1 << self.port.width:
            raise ValueError(f"{self.name} has no address {address:#x}")
        if self.first_cycle is None:
            self.first_cycle = this_cycle()
        step = note_step(self.name, "access", address, bytes(data))
        try:
            answer = await with_timeout(self.access(address, data), ACCESS_CLOCKS * CLOCK_NS, "ns")
        except SimTimeoutError:
            message = f"bus {self.name}: no answer for {address:#x}"
            await fail_with_hang(outputs_of([self]), LONGEST_PAUSE, message)
        if step:
            step.answer, step.answered = answer, this_opening().clock()
        return answer

    def _accepted(self, answer: Answer, access: str) -> int:
        if not answer.okay:
            fail("access refused", f"bus {self.name}: {access} got an error response")
        return answer.value


class Memory(Link):
    """What the core's AXI4 master reads, in pages of 16 MiB, each a file in the job's folder.

    A page ends with the last byte stored in it. A read past that gets zeros and an error response.
    """

    def store(self, address: int, data: bytes) -> None:
        if not 0 <= address <= address + len(data) <= 1 << 32:
            raise ValueError(f"{len(data)} bytes at {address:#x} do not fit 32 bits of address")
        if this_opening().is_open:
            note_step(self.name, "store", address, bytes(data), size=len(data))
        while data:
            room = PAGE_BYTES - address % PAGE_BYTES
            with os.fdopen(os.open(self._page(address), os.O_RDWR | os.O_CREAT), "r+b") as page:
                page.seek(address % PAGE_BYTES)
                page.write(data[:room])
            address, data = address + room, data[room:]

    def discard(self, address: int) -> None:
        """The whole page of this address."""
        note_step(self.name, "discard", address)
        if not this_job().order.options.get("keep_blocks"):
            self._page(address).unlink(missing_ok=True)

    def fail_at(self, address: int | None) -> None:
        """From now on, the beat at this address alone gets zeros and SLVERR."""
        note_step(self.name, "fail_at", address)
        self._fail_at(address)

    def set_latency(self, clocks: int) -> None:
        """From a burst's address to its first beat, under the batch transport; 20 at first."""
        note_step(self.name, "set_latency", clocks)
        self._set_latency(clocks)

    def restore(self) -> None:
        """As at power-up."""
        for page in Path().glob(f"{self.name}.[0-9]*.in"):
            page.unlink()
        self._fail_at(None)
        self._set_latency(_FIRST_LATENCY)

    @property
    def bytes_read(self) -> int:
        return self.beats() * self.port.width // 8

    @property
    def busy(self) -> bool:
        return bool(int(self._link.in_flight.value))

    @property
    def most_in_flight(self) -> int:
        return int(self._link.most_in_flight.value)

    def _fail_at(self, address: int | None) -> None:
        raise NotImplementedError

    def _set_latency(self, clocks: int) -> None:
        """The memory on pins has none."""

    def _page(self, address: int) -> Path:
        return Path(f"{self.name}.{address // PAGE_BYTES}.in")
