"""A core's registers, as a test sees them. A kind of bus adds the master."""

from typing import NamedTuple

from cocotb.triggers import SimTimeoutError, with_timeout

from h264dv.exchange import Interface
from h264dv.kit.clocks import this_cycle
from h264dv.kit.hangs import fail_with_hang
from h264dv.kit.job import Job
from h264dv.kit.link import Link, outputs_of
from h264dv.kit.registers.map import Register, from_plain
from h264dv.kit.stalls import LONGEST_PAUSE

ACCESS_CLOCKS = 10 * LONGEST_PAUSE
_MOST_PROT = 7


class Answer(NamedTuple):
    okay: bool
    value: int  # 0 for a write


class Registers(Link):
    def __init__(self, job: Job, interface: Interface) -> None:
        super().__init__(job, interface)
        settings = interface.settings
        self.address_bits: int = settings["address_bits"]
        self.word_bytes: int = settings["word_bytes"]
        self.map: list[Register] = from_plain(settings["map"])
        self._first_cycle: int | None = None

    async def read(self, address: int, prot: int = 0) -> int:
        return self._accepted(await self.try_read(address, prot), f"a read of {address:#x}")

    async def write(self, address: int, value: int, prot: int = 0) -> None:
        data = int(value).to_bytes(self.word_bytes, "little")
        answer = await self.try_write(address, data, prot)
        self._accepted(answer, f"the write of {value:#x} to {address:#x}")

    async def expect(self, address: int, value: int, ignoring: int = 0, prot: int = 0) -> None:
        """A read that is scored."""
        got = await self.read(address, prot)
        if (got ^ int(value)) & ~ignoring:
            name = next((f" ({each.name})" for each in self.map if each.address == address), "")
            message = f"{self}: a read of {address:#x}{name}: expected {value:#x}, got {got:#x}"
            self.job.fail("wrong register", message)
        self.job.outcome.compared += 1

    async def try_read(self, address: int, prot: int = 0) -> Answer:
        return await self._in_time(int(address), b"", int(prot))

    async def try_write(self, address: int, data: bytes, prot: int = 0) -> Answer:
        """Writes these bytes of one word."""
        if not 0 < len(data) <= self.word_bytes - address % self.word_bytes:
            raise ValueError(f"{len(data)} bytes at {address:#x} are not inside one word")
        if len(data) < self.word_bytes and not self.interface.settings["has_strobes"]:
            raise ValueError(f"{self} has no strobes, so it takes whole words")
        return await self._in_time(int(address), bytes(data), int(prot))

    async def access(self, address: int, data: bytes, prot: int) -> Answer:
        """A read if there is no data. It may wait for ever."""
        raise NotImplementedError

    def progress(self) -> int:
        """A test that polls a dead core does not keep it alive."""
        return 0

    def first_cycle(self) -> int | None:
        return self._first_cycle

    async def _in_time(self, address: int, data: bytes, prot: int) -> Answer:
        if not 0 <= address < 1 << self.address_bits:
            raise ValueError(f"{self.name} has no address {address:#x}")
        if not 0 <= prot <= _MOST_PROT:
            raise ValueError(f"prot is 0..{_MOST_PROT}, not {prot}")
        if self._first_cycle is None:
            self._first_cycle = this_cycle()
        opening, longest = self.job.opening, ACCESS_CLOCKS * self.clock.period_ps
        step = opening.note(self.name, "access", address, data, prot)
        try:
            answer = await with_timeout(self.access(address, data, prot), longest, "ps")
        except SimTimeoutError:
            message = f"{self}: no answer for {address:#x}"
            await fail_with_hang(self.job, outputs_of([self]), LONGEST_PAUSE, message)
        if step:
            step.answer, step.answered = answer, opening.clock()
        return answer

    def _accepted(self, answer: Answer, access: str) -> int:
        if not answer.okay:
            self.job.fail("access refused", f"{self}: {access} got an error response")
        return answer.value
