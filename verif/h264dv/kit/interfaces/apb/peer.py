"""The master of the core's APB port. In a batch run it is h264dv_apb.v."""

from h264dv.exchange import Interface
from h264dv.kit.job import Job
from h264dv.kit.link import Link
from h264dv.kit.registers.access import Registers
from h264dv.kit.registers.batch import BatchRegisters
from h264dv.kit.registers.pins import PinRegisters


def connect(job: Job, interface: Interface) -> Link:
    return (_BatchMaster if job.order.transport == "batch" else _PinMaster)(job, interface)


class _Master(Registers):
    def coverage(self) -> dict[str, dict[str, bool]]:
        """Wait states are the slave's choice, so no bin asks for them."""
        errors = int(self.job.find(f"u_{self.name}").errors.value)
        bins = {f"{self.name} error": errors > 0} if "pslverr" in self.interface.widths else {}
        return self.handshake_bins("idle") | {"kit.apb": bins}


class _BatchMaster(_Master, BatchRegisters):
    pass


class _PinMaster(_Master, PinRegisters):
    classes = "ApbBus", "ApbMaster"
