"""The base of every test. A test writes `stimulus`; the checks come with it."""

import time
import zlib
from collections.abc import Awaitable, Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, ClassVar, NoReturn, TypeVar

import numpy as np
from pyuvm import uvm_reg_block, uvm_test

from h264dv.exchange import PROGRESS_FILE
from h264dv.kit.beats import Observed
from h264dv.kit.clocks import this_cycle, wait_cycles
from h264dv.kit.coverage import Coverage
from h264dv.kit.environment import COVERAGE_KEY, LATENCY_KEY, Environment, Listener
from h264dv.kit.job import job_of
from h264dv.kit.link import Link
from h264dv.kit.memory import Memory
from h264dv.kit.registers.access import Registers
from h264dv.kit.stalls import Stalls
from h264dv.kit.transaction import Transaction, TransactionSequence

_POLL_CYCLES = 4
_Peer = TypeVar("_Peer", bound=Link)


class BaseTest(uvm_test):
    coverage: ClassVar[type[Coverage]] = Coverage
    clock_ratios: ClassVar[dict[str, tuple[float, float]]] = {}  # narrower than core.toml's

    def latency(self) -> int:
        """The most clocks, of the slowest, for which a working core may move no beat."""
        return 1000

    async def stimulus(self) -> None:
        raise NotImplementedError

    def build_phase(self) -> None:
        job = job_of(self)
        job.draw_clocks(self.clock_ratios)
        self.parameters: dict[str, int] = job.order.parameters
        self.options: dict[str, Any] = job.order.options
        self.effort: int = job.order.effort
        self.figures: dict[str, Any] = job.outcome.figures
        self.rng = np.random.default_rng([job.order.seed, zlib.crc32(job.order.test.encode())])
        self.cdb_set(LATENCY_KEY, self.latency(), "env")
        self.cdb_set(COVERAGE_KEY, self.coverage, "env")
        self.env: Environment = Environment.create("env", self)
        self._watchers: list[Callable[[Observed], None]] = []
        self._on_observed = Listener("on_observed", self, self._tell_watchers)
        self._last_output_cycle = 0
        self._kept = frozenset(job.order.kept)

    async def run_phase(self) -> None:
        self.raise_objection()
        self.env.observed.connect(self._on_observed)  # here, so that connect_phase is the bench's
        await self.env.power_up()
        started = time.perf_counter()
        self.shuffle_stalls()
        await self.stimulus()
        await self.drain()
        await self.env.expect_silence()
        outcome = self.env.job.outcome
        outcome.cycles, outcome.run_seconds = this_cycle(), time.perf_counter() - started
        outcome.captured = int(self.env.job.harness.vectors.value)
        self.drop_objection()

    async def play(self, transactions: Iterable[Transaction]) -> None:
        """Returns when the last transaction is queued, not when it is answered."""
        await TransactionSequence(self._kept_of(transactions)).start(self.env.agent.sequencer)

    def skips_next(self) -> bool:
        """Whether `--keep` leaves out the next transaction. If so, it counts as played."""
        outcome = self.env.job.outcome
        is_left_out = bool(self._kept) and outcome.played + 1 not in self._kept
        outcome.played += is_left_out
        return is_left_out

    def _kept_of(self, transactions: Iterable[Transaction]) -> Iterator[Transaction]:
        for transaction in transactions:
            if not self.skips_next():
                self.env.job.outcome.played += 1
                yield transaction

    async def drain(self) -> None:
        """Waits until all that was played is taken and answered."""
        await self.env.drain()

    async def expect_drained(self, why: str) -> None:
        """Fails unless that is so already, as when the core says that it is done."""
        await self.env.expect_drained(why)

    async def reset(self) -> None:
        """Resets the core. What it has put out so far is scored; the rest is cancelled."""
        await self.env.reset()

    async def reset_in_each_state(self, start: Callable[[], Awaitable[None]]) -> None:
        """Of those that [crosses] has with `reset`. `start` plays work that leads through them."""
        for signal, state in self.env.job.order.reset_states:
            await start()
            now = self.env.job.find(signal)
            await wait_cycles(0)
            while now.value != state and self.env.is_open():
                await wait_cycles(1)
            await self.reset()
            await start()
            await self.drain()

    async def allow_split(self) -> None:
        """What follows needs nothing that went before, so a long tester pattern may be cut here."""
        if self.options.get("split") and (self.env.scoreboard.played or self._has_compared()):
            await self.drain()
            await self.reset()

    def _has_compared(self) -> bool:
        return self.env.job.outcome.compared > 0

    async def wait(self, cycles: int) -> None:
        await wait_cycles(cycles)

    async def wait_for_beats(self, stream: str, beats: int) -> None:
        """Returns within four clocks of the stream carrying so many more beats."""
        link = self._peer(stream, Link, "interface")
        target = link.beats() + beats
        while link.beats() < target:
            if self._kept and not self.env.is_open():  # their transaction was left out
                return
            await wait_cycles(_POLL_CYCLES)

    def set_stalls(self, stalls: Stalls, *streams: str) -> None:
        """For the named interfaces, or for all."""
        for name in streams or self.env.peers.links:
            self._peer(name, Link, "interface").set_stalls(stalls)

    def shuffle_stalls(self) -> None:
        """A random pattern for each interface. Every test starts so."""
        patterns = (Stalls.NONE, Stalls.LIGHT, Stalls.HEAVY, Stalls.BURSTS)
        for name, link in self.env.peers.links.items():
            if link.stalling_channels:
                self.set_stalls(patterns[self.rng.integers(len(patterns))], name)

    def peer(self, name: str) -> Any:
        """Of any interface. Its kind's page in docs/interfaces/ says what it can do."""
        return self._peer(name, Link, "interface")

    def registers(self, bus: str) -> Registers:
        return self._peer(bus, Registers, "bus of registers")

    def register_model(self, bus: str) -> uvm_reg_block:
        """pyuvm's, from the bus's SystemRDL."""
        if bus not in self.env.register_agents:
            self.fail("bench error", f"the core has no bus {bus} with `registers` in core.toml")
        return self.env.register_agents[bus].model

    def memory(self, bus: str) -> Memory:
        return self._peer(bus, Memory, "bus to a memory")

    def watch(self, watcher: Callable[[Observed], None]) -> None:
        """Calls `watcher` with all that the core puts out from now on."""
        self._watchers.append(watcher)

    def busy_cycles(self) -> int:
        """Clocks from the first input to the last output so far, both included."""
        starts = (link.first_cycle() for link in self.env.peers.links.values())
        return self._last_output_cycle - min(s for s in starts if s is not None) + 1

    def report_progress(self, done: int) -> None:
        """For the progress bar of a command that runs this test alone."""
        Path(PROGRESS_FILE).write_text(str(done))

    def check(self, what: str, expected: Any, got: Any) -> None:
        """A comparison of the bench's own, which counts as one of the scoreboard's."""
        has_array = isinstance(expected, np.ndarray) or isinstance(got, np.ndarray)
        if not (np.array_equal(expected, got) if has_array else expected == got):
            self.fail("wrong value", f"{what}: expected {expected!r}, got {got!r}")
        self.env.job.outcome.compared += 1

    def decline(self, reason: str) -> None:
        """The job's stream is not for this core. Unless it fails, it is listed as not run."""
        if "stream" not in self.options:
            self.fail("bench error", f"only a job of --streams may be declined: {reason}")
        self.env.job.outcome.declined = reason

    def fail(self, bucket: str, message: str) -> NoReturn:
        job_of(self).fail(bucket, message)

    def _peer(self, name: str, kind: type[_Peer], noun: str) -> _Peer:
        if not isinstance(link := self.env.peers.links.get(name), kind):
            self.fail("bench error", f"the core has no {noun} named {name}")
        return link

    def _tell_watchers(self, observed: Observed) -> None:
        last = observed.stream.clock.in_first_clock(int(observed.cycles[-1]))
        self._last_output_cycle = max(self._last_output_cycle, last)
        for watcher in self._watchers:
            watcher(observed)
