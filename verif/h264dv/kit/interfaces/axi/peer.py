"""The memory of an AXI4 master, in a batch run or on pins."""

from h264dv.exchange import Interface
from h264dv.kit.interfaces.axi.batch_peer import BatchMemory
from h264dv.kit.interfaces.axi.pin_peer import InOrderPinMemory, PinMemory
from h264dv.kit.job import Job
from h264dv.kit.link import Link


def connect(job: Job, interface: Interface) -> Link:
    if job.order.transport == "batch":
        return BatchMemory(job, interface)
    return (PinMemory if interface.settings["guarded"] else InOrderPinMemory)(job, interface)
