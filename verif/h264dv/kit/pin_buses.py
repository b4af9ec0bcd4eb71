"""The pins transport's AXI peers: those of cocotbext-axi, which nobody here wrote."""

import logging
import random
import warnings
from collections.abc import Iterator
from typing import Any

from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiReadBus, AxiResp, AxiSlaveRead

from h264dv.kit.buses import PAGE_BYTES, Answer, BusPort, Memory, Registers
from h264dv.kit.job import harness
from h264dv.kit.stalls import Stalls

_QUEUED_BURSTS = 32


class _PinPeer(BusPort):
    """A peer is made after the reset at power-up, because it knows a reset only by its edge."""

    _stalls = Stalls.NONE

    def set_stalls(self, stalls: Stalls) -> None:
        self._stalls = stalls

    def _make(self, peer: Any, bus: Any, **options: Any) -> Any:
        top = harness()
        logging.getLogger(f"cocotb.{top._name}.{self.bus.name}").setLevel(logging.WARNING)
        warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")
        return peer(bus.from_prefix(top, self.bus.name), top.clk, top.reset, **options)

    def _pause_at_random(self, *channels: Any) -> None:
        for number, channel in enumerate(channels):
            channel.set_pause_generator(self._pauses(random.Random(self._seed + number)))

    def _pauses(self, rng: random.Random) -> Iterator[bool]:
        while True:
            yield False
            yield from [True] * self._stalls.draw(rng)


class PinMemory(_PinPeer, Memory):
    _bad_address: int | None = None

    def fail_at(self, address: int | None) -> None:
        self._bad_address = address

    def start(self) -> None:
        slave = self._make(AxiSlaveRead, AxiReadBus, target=self)
        slave.ar_channel.queue_occupancy_limit = _QUEUED_BURSTS
        self._pause_at_random(slave.ar_channel, slave.r_channel)

    async def read(self, address: int, length: int) -> bytes:
        """For the slave, which turns an exception into SLVERR."""
        with self._page(address).open("rb", buffering=0) as page:
            page.seek(address % PAGE_BYTES)
            data = page.read(length)
        if len(data) < length or address == self._bad_address:
            raise EOFError
        return data


class PinRegisters(_PinPeer, Registers):
    def start(self) -> None:
        self._master = self._make(AxiLiteMaster, AxiLiteBus)
        write, read = self._master.write_if, self._master.read_if
        self._pause_at_random(
            write.aw_channel, write.w_channel, write.b_channel, read.ar_channel, read.r_channel
        )

    async def _access(self, address: int, data: bytes) -> Answer:
        if data:
            return Answer((await self._master.write(address, data)).resp == AxiResp.OKAY, 0)
        answer = await self._master.read(address - address % 4, 4)
        return Answer(answer.resp == AxiResp.OKAY, int.from_bytes(answer.data, "little"))
