"""In a batch run the memory is h264dv_axi_read.v and h264dv_axi_write.v."""

from h264dv.exchange import Interface
from h264dv.kit.interfaces.axi.memory import AxiMemory
from h264dv.kit.job import Job

_NOWHERE = 1 << 64


class BatchMemory(AxiMemory):
    def __init__(self, job: Job, interface: Interface) -> None:
        super().__init__(job, interface)
        links = {"read": self._reads, "write": self._writes}
        halves = [half for half, link in links.items() if link is not None]
        self._halves = {half: job.find(f"h264dv_{self.name}_{half}") for half in halves}

    def overtaken(self, half: str) -> bool:
        return bool(self._halves[half].overtaken.value)

    def _fail_at(self, address: int | None) -> None:
        for half in self._halves.values():
            half.bad_address.value = _NOWHERE if address is None else address

    def _set_latency(self, clocks: int) -> None:
        for half in self._halves.values():
            half.latency.value = clocks
