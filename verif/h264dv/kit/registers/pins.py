"""The pins transport's master of registers: one of cocotbext-axi, which nobody here wrote."""

import logging
import warnings
from typing import Any, ClassVar

from h264dv.kit.registers.access import Answer, Registers

_FIRST_ERROR = 2  # of the responses; a link lets EXOKAY through only under a waiver


class PinRegisters(Registers):
    classes: ClassVar[tuple[str, str]]  # that library's names for the bus and for its master
    _master: Any = None

    def start(self) -> None:
        """It knows a reset only by its edge, so it is made as the first one ends."""
        super().start()
        if self._master is None:
            from cocotbext import axi  # slow to load

            bus, master = (getattr(axi, name) for name in self.classes)
            top, prefix = self.job.harness, f"h264dv_{self.name}"
            logging.getLogger(f"cocotb.{top._name}.{prefix}").setLevel(logging.ERROR)
            warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")
            clock, reset = (self.job.find(self.clock.signal(role)) for role in ("clk", "reset"))
            self._master = master(bus.from_prefix(top, prefix), clock, reset)

    async def access(self, address: int, data: bytes, prot: int) -> Answer:
        if data:
            return Answer((await self._master.write(address, data, prot)).resp < _FIRST_ERROR, 0)
        answer = await self._master.read(address - address % self.word_bytes, self.word_bytes, prot)
        return Answer(answer.resp < _FIRST_ERROR, int.from_bytes(answer.data, "little"))
