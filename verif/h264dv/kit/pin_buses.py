"""The pins transport's AXI peers: those of cocotbext-axi, which nobody here wrote."""

import logging
import warnings
from typing import Any

from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiReadBus, AxiResp, AxiSlaveRead

from h264dv.kit.buses import PAGE_BYTES, Answer, Memory, Registers
from h264dv.kit.job import harness

_QUEUED_BURSTS = 32
_OKAY = AxiResp.OKAY, AxiResp.EXOKAY  # the link lets the second through only under a waiver


def _make(name: str, peer: Any, bus: Any, **options: Any) -> Any:
    """Call it as a reset ends, because a peer knows a reset only by its edge."""
    top, prefix = harness(), f"h264dv_{name}"
    logging.getLogger(f"cocotb.{top._name}.{prefix}").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")
    return peer(bus.from_prefix(top, prefix), top.clk, top.reset, **options)


class PinMemory(Memory):
    _slave: Any = None
    _bad_address: int | None = None

    def start(self) -> None:
        super().start()
        if self._slave is None:
            self._slave = _make(self.name, AxiSlaveRead, AxiReadBus, target=self)
            self._slave.ar_channel.queue_occupancy_limit = _QUEUED_BURSTS

    async def read(self, address: int, length: int) -> bytes:
        """For the slave, which turns an exception into SLVERR."""
        with self._page(address).open("rb", buffering=0) as page:
            page.seek(address % PAGE_BYTES)
            data = page.read(length)
        if len(data) < length or address == self._bad_address:
            raise EOFError
        return data

    def _fail_at(self, address: int | None) -> None:
        self._bad_address = address


class PinRegisters(Registers):
    _master: Any = None

    def start(self) -> None:
        super().start()
        if self._master is None:
            self._master = _make(self.name, AxiLiteMaster, AxiLiteBus)

    async def access(self, address: int, data: bytes) -> Answer:
        if data:
            return Answer((await self._master.write(address, data)).resp in _OKAY, 0)
        answer = await self._master.read(address - address % 4, 4)
        return Answer(answer.resp in _OKAY, int.from_bytes(answer.data, "little"))
