"""On pins the memory is Python, which acts at every clock."""

import logging
import warnings
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cocotb
from cocotb.queue import Queue

from h264dv.exchange import Interface
from h264dv.kit.beats import Observed
from h264dv.kit.clocks import Clock
from h264dv.kit.interfaces.axi.memory import AxiMemory
from h264dv.kit.job import Job
from h264dv.kit.memory import FIRST_LATENCY

_QUEUED_BURSTS = 32
_SLAVE_CLOCKS = 2  # that cocotbext-axi takes by itself
_FIXED, _WRAPPING = 0, 2
_OKAY, _SLAVE_ERROR = 0, 2


def beat_addresses(start: int, length: int, size: int, burst: int) -> list[int]:
    """`length`, `size` and `burst` are as on the bus."""
    step, count = 1 << size, length + 1
    if burst == _FIXED:
        return [start] * count
    if burst == _WRAPPING:
        span = step * count
        return [start - start % span + (start + n * step) % span for n in range(count)]
    return [start, *(start - start % step + n * step for n in range(1, count))]


@dataclass(eq=False)
class _Burst:
    id: int
    due: int  # the first cycle in which it may be answered
    beats: deque[Any]


def _pick(bursts: list[_Burst], noise: int) -> _Burst:
    """Any, or rather the oldest of its ID."""
    wanted = bursts[(noise >> 8) % len(bursts)].id
    return next(burst for burst in bursts if burst.id == wanted)


class _PinMemory(AxiMemory):
    _bad_address: int | None = None
    _latency = FIRST_LATENCY

    def _fail_at(self, address: int | None) -> None:
        self._bad_address = address

    def _set_latency(self, clocks: int) -> None:
        self._latency = clocks

    def _word(self, address: int) -> bytes | None:
        """None for an error."""
        data = self.contents.held(address, self.word_bytes)
        return None if len(data) < self.word_bytes or address == self._bad_address else data


class PinMemory(_PinMemory):
    """cocotbext-axi's would answer only in order."""

    def __init__(self, job: Job, interface: Interface) -> None:
        super().__init__(job, interface)
        self._edge = job.find(self.clock.signal("clk")).rising_edge
        self._in_reset = job.find(self.clock.signal("reset"))
        self._overtaken = set[str]()
        self._whole: list[_Burst] = []
        self._arriving: deque[tuple[int, int, bytes]] = deque()
        if self._reads is not None:
            cocotb.start_soon(self._serve_reads())
        if self.collector:
            self.collector.listeners.append(self._take_beat)
            cocotb.start_soon(self._answer_writes())

    def overtaken(self, half: str) -> bool:
        return half in self._overtaken

    def _pin(self, role: str) -> Any:
        return getattr(self.job.harness, f"h264dv_{self.name}_{role}")

    def _due(self, half: str, bursts: list[_Burst], noise: Any) -> _Burst | None:
        burst = _pick(bursts, int(noise.value)) if bursts else None
        if burst is None or self.clock.cycle() + 1 < burst.due:
            return None
        self._overtaken.update([half] * (burst is not bursts[0]))
        return burst

    async def _serve_reads(self) -> None:
        arvalid, arready, rvalid, rready = map(
            self._pin, ("arvalid", "arready", "rvalid", "rready")
        )
        bursts, is_loaded, has_room = list[_Burst](), False, True
        while True:
            has_room = len(bursts) < _QUEUED_BURSTS
            arready.value, rvalid.value = has_room, is_loaded
            await self._edge
            if self._in_reset.value != 0:
                bursts, is_loaded = [], False
                continue
            if has_room and arvalid.value:
                bursts.append(self._offered_burst())
            if not is_loaded or rready.value:
                burst = self._due("read", bursts, self._pin("rnoise"))
                if is_loaded := burst is not None:
                    self._load_beat(burst, bursts)

    def _offered_burst(self) -> _Burst:
        roles = "arid", "araddr", "arlen", "arsize", "arburst"
        number, *form = (int(self._pin(role).value) for role in roles)
        return _Burst(number, self.clock.cycle() + self._latency, deque(beat_addresses(*form)))

    def _load_beat(self, burst: _Burst, bursts: list[_Burst]) -> None:
        address = burst.beats.popleft()
        word = self._word(address - address % self.word_bytes)
        self._pin("rid").value, self._pin("rlast").value = burst.id, not burst.beats
        self._pin("rdata").value = int.from_bytes(word or b"", "little")
        self._pin("rresp").value = _OKAY if word else _SLAVE_ERROR
        if not burst.beats:
            bursts.remove(burst)

    def _take_beat(self, observed: Observed) -> None:
        beat = observed.beats
        self._arriving.append(
            (beat.value(0, "address"), beat.value(0, "strb"), bytes(beat.data[0]))
        )
        if beat.last[0]:
            due = self.clock.cycle() + self._latency
            self._whole.append(_Burst(beat.value(0, "id"), due, self._arriving))
            self._arriving = deque()

    async def _answer_writes(self) -> None:
        bvalid, bready, is_loaded = self._pin("bvalid"), self._pin("bready"), False
        self._pin("wready").value = 1
        while True:
            bvalid.value = is_loaded
            await self._edge
            if self._in_reset.value != 0:
                self._whole, self._arriving, is_loaded = [], deque(), False
            elif not is_loaded or bready.value:
                burst = self._due("write", self._whole, self._pin("bnoise"))
                if is_loaded := burst is not None:
                    self._store(burst)

    def _store(self, burst: _Burst) -> None:
        """Only now, so that a read which did not wait for the response gets the old bytes."""
        self._whole.remove(burst)
        response = _OKAY
        for address, strobes, data in burst.beats:
            if address == self._bad_address:
                response = _SLAVE_ERROR
            elif strobes:
                old = self.contents.read(address, self.word_bytes)
                lanes = range(self.word_bytes)
                word = bytes(data[n] if strobes >> n & 1 else old[n] for n in lanes)
                self.contents.write(address, word)
        self._pin("bid").value, self._pin("bresp").value = burst.id, response


class _LateQueue(Queue[Any]):
    """Gives each request out when its latency has passed."""

    def __init__(self, clock: Clock, latency: Callable[[], int]) -> None:
        super().__init__()
        self._clock, self._latency = clock, latency

    def put_nowait(self, item: Any) -> None:
        item.due = self._clock.cycle() + self._latency()
        super().put_nowait(item)

    async def get(self) -> Any:
        item = await super().get()
        if (clocks := item.due - self._clock.cycle() - _SLAVE_CLOCKS) >= 0:
            await self._clock.wait(clocks)
        return item


class InOrderPinMemory(_PinMemory):
    """That of cocotbext-axi, which nobody here wrote."""

    _slave: Any = None

    def start(self) -> None:
        """It knows a reset only by its edge, so it is made as the first one ends."""
        super().start()
        if self._slave is None:
            from cocotbext.axi import AxiReadBus, AxiSlaveRead  # slow to load

            top, prefix = self.job.harness, f"h264dv_{self.name}"
            logging.getLogger(f"cocotb.{top._name}.{prefix}").setLevel(logging.ERROR)
            warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")
            clock, reset = (self.job.find(self.clock.signal(role)) for role in ("clk", "reset"))
            self._slave = AxiSlaveRead(AxiReadBus.from_prefix(top, prefix), clock, reset, self)
            self._slave.ar_channel.queue = _LateQueue(self.clock, lambda: self._latency)
            self._slave.ar_channel.queue_occupancy_limit = _QUEUED_BURSTS

    def overtaken(self, half: str) -> bool:
        return False

    async def read(self, address: int, length: int) -> bytes:
        """For the slave, which turns an exception into SLVERR."""
        if (word := self._word(address)) is None:
            raise EOFError
        return word
