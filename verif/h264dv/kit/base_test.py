"""The base of every test. A test writes `stimulus`; the checks come with it."""

import time
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ClassVar, NoReturn, TypeVar

import numpy as np
from pyuvm import uvm_test

from h264dv.exchange import PROGRESS_FILE
from h264dv.kit.beats import Observed
from h264dv.kit.buses import Memory, Registers
from h264dv.kit.coverage import Coverage
from h264dv.kit.environment import Environment, Listener
from h264dv.kit.job import fail, this_cycle, this_job, wait_cycles
from h264dv.kit.link import Link
from h264dv.kit.stalls import Stalls
from h264dv.kit.transaction import Transaction, TransactionSequence

_POLL_CYCLES = 4
_Bus = TypeVar("_Bus", bound=Link)


class BaseTest(uvm_test):
    coverage: ClassVar[type[Coverage]] = Coverage

    def latency(self) -> int:
        """The most clocks for which a working core may move no beat on any stream."""
        return 1000

    async def stimulus(self) -> None:
        raise NotImplementedError

    def build_phase(self) -> None:
        order = this_job().order
        self.parameters: dict[str, int] = order.parameters
        self.options: dict[str, Any] = order.options
        self.effort: int = order.effort
        self.figures: dict[str, Any] = this_job().outcome.figures
        self.rng = np.random.default_rng([order.seed, zlib.crc32(order.test.encode())])
        self.env = Environment(self, self.coverage, self.latency())
        self._watchers: list[Callable[[Observed], None]] = []
        self._on_observed = Listener("on_observed", self, self._tell_watchers)
        self._last_output_cycle = 0

    def connect_phase(self) -> None:
        # Ahead of the scoreboard, which stops the test: a dump should show the wrong beat.
        self.env.agent.monitor.observed.subscribers.insert(0, self._on_observed)

    async def run_phase(self) -> None:
        self.raise_objection()
        await self.env.power_up()
        started = time.perf_counter()
        self.shuffle_stalls()
        await self.stimulus()
        await self.drain()
        await self.env.expect_silence()
        outcome = this_job().outcome
        outcome.cycles, outcome.run_seconds = this_cycle(), time.perf_counter() - started
        self.drop_objection()

    async def play(self, transactions: Iterable[Transaction]) -> None:
        """Returns when the last transaction is queued, not when it is answered."""
        await TransactionSequence(transactions).start(self.env.agent.sequencer)

    async def drain(self) -> None:
        """Waits until all that was played is taken and answered."""
        await self.env.drain()

    async def reset(self) -> None:
        """Resets the core. What it has put out so far is scored; the rest is cancelled."""
        await self.env.reset()

    async def allow_split(self) -> None:
        """What follows needs nothing that went before, so a long tester pattern may be cut here."""
        if self.options.get("split") and self.env.scoreboard.played:
            await self.drain()
            await self.reset()

    async def wait(self, cycles: int) -> None:
        await wait_cycles(cycles)

    async def wait_for_beats(self, stream: str, beats: int) -> None:
        """Returns within four clocks of the stream carrying so many more beats."""
        port = self.env.ports[stream]
        target = port.beats() + beats
        while port.beats() < target:
            await wait_cycles(_POLL_CYCLES)

    def set_stalls(self, stalls: Stalls, *streams: str) -> None:
        """For the named streams and buses, or for all."""
        for name in streams or self.env.links:
            self.env.links[name].set_stalls(stalls)

    def shuffle_stalls(self) -> None:
        """A random pattern for each stream. Every test starts so."""
        patterns = (Stalls.NONE, Stalls.LIGHT, Stalls.HEAVY, Stalls.BURSTS)
        for name in self.env.links:
            self.set_stalls(patterns[self.rng.integers(len(patterns))], name)

    def registers(self, bus: str) -> Registers:
        return self._bus(bus, Registers)

    def memory(self, bus: str) -> Memory:
        return self._bus(bus, Memory)

    def watch(self, watcher: Callable[[Observed], None]) -> None:
        """Calls `watcher` with all that the core puts out from now on."""
        self._watchers.append(watcher)

    def busy_cycles(self) -> int:
        """Clocks from the first input to the last output so far, both included."""
        starts = [source.first_cycle() for source in self.env.sources.values()]
        starts += [bus.first_cycle for bus in self.env.buses.values() if isinstance(bus, Registers)]
        return self._last_output_cycle - min(s for s in starts if s is not None) + 1

    def report_progress(self, done: int) -> None:
        """For the progress bar of a command that runs this test alone."""
        Path(PROGRESS_FILE).write_text(str(done))

    def fail(self, bucket: str, message: str) -> NoReturn:
        fail(bucket, message)

    def _bus(self, name: str, kind: type[_Bus]) -> _Bus:
        if not isinstance(bus := self.env.buses.get(name), kind):
            fail("bench error", f"the core has no bus {name} for {kind.__name__.lower()}")
        return bus

    def _tell_watchers(self, observed: Observed) -> None:
        self._last_output_cycle = max(self._last_output_cycle, int(observed.cycles[-1]))
        for watcher in self._watchers:
            watcher(observed)
