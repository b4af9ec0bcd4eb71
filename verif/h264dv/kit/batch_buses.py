"""The batch transport's AXI peers, which run in hdl/."""

from pathlib import Path
from typing import Any

from cocotb.triggers import Lock

from h264dv.exchange import Bus
from h264dv.kit.buses import Answer, Memory, Registers
from h264dv.kit.job import harness, now_ns, this_cycle, this_job, wait_cycles
from h264dv.kit.stalls import LONGEST_PAUSE

_MOST_OPEN = 8  # accesses


class BatchMemory(Memory):
    def __init__(self, bus: Bus) -> None:
        super().__init__(bus)
        self._hdl: Any = getattr(harness(), f"h264dv_{bus.name}")

    def _fail_at(self, address: int | None) -> None:
        self._hdl.bad_address.value = 1 << 32 if address is None else address

    def _set_latency(self, clocks: int) -> None:
        if not 1 <= clocks <= LONGEST_PAUSE:
            raise ValueError(f"a latency is 1..{LONGEST_PAUSE} clocks, not {clocks}")
        self._hdl.latency.value = clocks


class BatchRegisters(Registers):
    def __init__(self, bus: Bus) -> None:
        super().__init__(bus)
        self._hdl: Any = getattr(harness(), f"h264dv_{bus.name}")
        self._ordered = int(self._hdl.order.value) >> 68 if now_ns() else 0
        self._open, self._ordered_in = 0, -1
        self._turn = Lock()

    async def access(self, address: int, data: bytes) -> Answer:
        async with self._turn:
            await wait_cycles(0)
            while self._open == _MOST_OPEN or self._ordered_in == this_cycle():
                await wait_cycles(1)
            number = self._order(address, data)
        self._open += 1
        try:
            return await self._answer(number, "write_answer" if data else "read_answer")
        finally:
            self._open -= 1

    def _order(self, address: int, data: bytes) -> int:
        """The harness takes one a clock."""
        lane = address % 4
        strobes = (1 << len(data)) - 1 << lane
        word = int.from_bytes(data, "little") << 8 * lane
        self._ordered, self._ordered_in = self._ordered + 1, this_cycle()
        self._hdl.order.value = order = self._ordered << 68 | strobes << 64 | address << 32 | word
        if this_job().order.options.get("keep_blocks"):  # for the bare harness
            with Path(f"{self.name}.log.in").open("a") as log:
                log.write(f"{this_cycle():x} {order:x}\n")
        return self._ordered

    async def _answer(self, number: int, register: str) -> Answer:
        while True:
            await self._hdl.status.value_change
            await wait_cycles(0)  # the link has its say first
            answered, answer = divmod(int(getattr(self._hdl, register).value), 2**34)
            if answered == number:
                response, value = divmod(answer, 2**32)
                return Answer(response < 2, value)
