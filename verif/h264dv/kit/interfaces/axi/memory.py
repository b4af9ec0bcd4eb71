"""What the memory of an AXI4 master does under either transport."""

from typing import Any

from h264dv.exchange import Interface
from h264dv.kit.beats import Stream
from h264dv.kit.interfaces.axi.write_lane import WriteLane
from h264dv.kit.job import Job
from h264dv.kit.lane import Lane
from h264dv.kit.link import Channel
from h264dv.kit.memory import Memory
from h264dv.kit.transports.collector import collector_of

_POLL_CLOCKS = 4
_WAITS_FOR_DATA = 1


class AxiMemory(Memory):
    def __init__(self, job: Job, interface: Interface) -> None:
        settings = interface.settings
        super().__init__(job, interface, settings["address_bits"], settings["guarded"])
        self.word_bytes: int = settings["data_bits"] // 8
        self._named = {channel.name: channel for channel in self.channels}
        self._reads: Any = job.find(f"u_{self.name}_read") if "r" in self._named else None
        self._writes: Any = job.find(f"u_{self.name}_write") if "w" in self._named else None
        if self._writes is not None:
            self.collector = collector_of(
                job, Stream(self.name, settings["beat"], True, self.clock)
            )

    @property
    def bytes_read(self) -> int:
        return _count(self._reads, "beats") * self.word_bytes

    @property
    def bytes_written(self) -> int:
        return _count(self._writes, "beats") * self.word_bytes

    @property
    def most_in_flight(self) -> int:
        return _count(self._reads, "most_in_flight")

    @property
    def busy(self) -> bool:
        return bool(_count(self._reads, "in_flight"))

    def overtaken(self, half: str) -> bool:
        """A response of the `read` or `write` half has come before an earlier burst's."""
        raise NotImplementedError

    def make_lane(self) -> Lane | None:
        return WriteLane(self, self.word_bytes) if self.collector else None

    def awaited(self) -> str | None:
        return f"the end of a write on {self}" if _count(self._writes, "busy") else None

    async def settle(self) -> None:
        while self.awaited():
            await self.clock.wait(_POLL_CLOCKS)

    def detail(self, rule: str) -> str:
        return f", at {_count(self._reads, 'stray_address'):#x}" * (rule == "allowed_reads")

    def first_offer(self, channel: Channel, horizon: int) -> int | None:
        if channel.name != "ar":
            return super().first_offer(channel, horizon)
        after = (step.clock for step in self.job.opening.steps if step.moved[self.name])
        return next((min(clock, horizon) for clock in after if self.bytes_read), None)

    def relent(self) -> tuple[Channel, str] | None:
        waiting = _count(self._writes, "waiting")
        if not waiting:
            return None
        self._writes.relenting.value = 1
        if waiting & _WAITS_FOR_DATA:
            return self._named["w"], "wvalid_before_awready"
        return self._named["aw"], "awvalid_before_wready"

    def coverage(self) -> dict[str, dict[str, bool]]:
        bins, widths = {}, self.interface.widths
        for half, link, answer in (("read", self._reads, "r"), ("write", self._writes, "b")):
            if f"{answer}resp" in widths:
                bins[f"{half} error"] = _count(link, "errors") > 0
            if f"{answer}id" in widths:
                bins[f"{half} overtaken"] = self.overtaken(half)
        named = {f"{self.name} {label}": is_hit for label, is_hit in bins.items()}
        own = {"kit.axi": named} if self.interface.settings["guarded"] else {}
        return self.handshake_bins("stalled", "idle") | own


def _count(link: Any, name: str) -> int:
    return 0 if link is None else int(getattr(link, name).value)
