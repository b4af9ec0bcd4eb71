"""The master of the core's AXI4-Lite port. In a batch run it is h264dv_axi_lite.v."""

from h264dv.exchange import Interface
from h264dv.kit.job import Job
from h264dv.kit.link import Channel, Link
from h264dv.kit.registers.access import Registers
from h264dv.kit.registers.batch import BatchRegisters
from h264dv.kit.registers.pins import PinRegisters


def connect(job: Job, interface: Interface) -> Link:
    return (_BatchMaster if job.order.transport == "batch" else _PinMaster)(job, interface)


class _Master(Registers):
    def first_offer(self, channel: Channel, horizon: int) -> int | None:
        steps = (s for s in self.job.opening.steps if (s.port, s.method) == (self.name, "access"))
        wants_a_write = channel.name == "b"
        return next((s.answered for s in steps if bool(s.arguments[1]) == wants_a_write), None)

    def coverage(self) -> dict[str, dict[str, bool]]:
        return self.handshake_bins("stalled", "idle")


class _BatchMaster(_Master, BatchRegisters):
    pass


class _PinMaster(_Master, PinRegisters):
    classes = "AxiLiteBus", "AxiLiteMaster"
