"""The batch transport's AXI peers, which run in hdl/."""

from pathlib import Path
from typing import Any

from cocotb.triggers import Lock

from h264dv.exchange import Bus
from h264dv.kit.batch import Pauses
from h264dv.kit.buses import Answer, BusPort, Memory, Registers
from h264dv.kit.job import harness, this_cycle, this_job, wait_cycles
from h264dv.kit.stalls import LONGEST_PAUSE, Stalls


class _BatchPeer(BusPort):
    _channels: int

    def __init__(self, bus: Bus, seed: int) -> None:
        super().__init__(bus, seed)
        self._hdl: Any = getattr(harness(), f"u_{bus.name}")
        self._pauses = [
            Pauses(getattr(self._hdl, f"u_pauses{n}"), (seed * (2 * n + 1)) % 2**32)
            for n in range(self._channels)
        ]

    def set_stalls(self, stalls: Stalls) -> None:
        for pauses in self._pauses:
            pauses.set(stalls)


class BatchMemory(_BatchPeer, Memory):
    _channels = 2

    def fail_at(self, address: int | None) -> None:
        self._hdl.bad_address.value = 1 << 32 if address is None else address

    def set_latency(self, clocks: int) -> None:
        if not 1 <= clocks <= LONGEST_PAUSE:
            raise ValueError(f"a latency is 1..{LONGEST_PAUSE} clocks, not {clocks}")
        self._hdl.latency.value = clocks


class BatchRegisters(_BatchPeer, Registers):
    _channels = 3

    def __init__(self, bus: Bus, seed: int) -> None:
        super().__init__(bus, seed)
        self._accesses = 0
        self._turn = Lock()

    async def _access(self, address: int, data: bytes) -> Answer:
        lane = address % 4
        strobes = (1 << len(data)) - 1 << lane
        # Ones in the other lanes show up a core that ignores the strobes.
        word = int.from_bytes((b"\xff" * lane + data).ljust(4, b"\xff"), "little")
        async with self._turn:
            await wait_cycles(0)
            self._accesses += 1
            order = self._accesses << 68 | strobes << 64 | address << 32 | word
            self._hdl.order.value = order
            if this_job().order.options.get("keep_blocks"):  # for the bare harness
                with Path(f"{self.bus.name}.log.in").open("a") as log:
                    log.write(f"{this_cycle():x} {order:x}\n")
            await self._hdl.status.value_change
            await wait_cycles(0)  # the checker has its say first
            response, value = divmod(int(self._hdl.answer.value), 2**32)
        return Answer(response == 0, value)
