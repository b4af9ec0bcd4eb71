"""The one environment of every core: agent, scoreboard, coverage, reset and watchdog."""

import os
from collections.abc import Callable
from typing import Any

from pyuvm import uvm_analysis_export, uvm_component, uvm_env

from h264dv.kit import pins
from h264dv.kit.agent import Agent
from h264dv.kit.beats import Observed
from h264dv.kit.buses import Memory
from h264dv.kit.coverage import Coverage, Coverpoint
from h264dv.kit.job import fail, harness, this_job, wait_cycles
from h264dv.kit.link import Link, fail_with_hang, outputs_of
from h264dv.kit.opening import note_step, this_opening
from h264dv.kit.reset_trials import wants_reset_trials
from h264dv.kit.scoreboard import Scoreboard, Scored
from h264dv.kit.silent import SilentTransactions
from h264dv.kit.stalls import patience
from h264dv.kit.transaction import Transaction

_POWER_UP_CYCLES = 4
_RESET_MOMENTS = ("during input", "while computing", "during output", "while idle")


class Listener(uvm_analysis_export):
    def __init__(self, name: str, parent: uvm_component, call: Callable[[Any], None]) -> None:
        super().__init__(name, parent)  # type: ignore[no-untyped-call]
        self._call = call

    def write(self, item: Any) -> None:
        self._call(item)


class Environment(uvm_env):
    def __init__(self, parent: uvm_component, coverage: type[Coverage], latency: int) -> None:
        super().__init__("env", parent)  # type: ignore[no-untyped-call]
        self._coverage_type = coverage
        self._latency = latency

    def build_phase(self) -> None:
        self.agent = Agent("agent", self)
        self.scoreboard = Scoreboard("scoreboard", self)
        self.coverage = self._coverage_type("coverage", self)
        self._on_sent = Listener("on_sent", self, self._expect)
        self._on_observed = Listener("on_observed", self, self._compare)
        self._on_queued = Listener("on_queued", self, self._follow_if_silent)
        self._on_scored = Listener("on_scored", self, self._cover)
        self._resets = Coverpoint("kit.reset", _RESET_MOMENTS)

    def connect_phase(self) -> None:
        self.sources, self.sinks = self.agent.driver.sources, self.agent.monitor.sinks
        self.ports: dict[str, Link] = {**self.sources, **self.sinks}
        self.buses = self.agent.driver.buses
        self.links: dict[str, Link] = {**self.ports, **self.buses}
        self._silent = SilentTransactions(self.sources, self.scoreboard, self.coverage.write)
        self.agent.driver.queued.connect(self._on_queued)
        self.agent.driver.sent.connect(self._on_sent)
        self.agent.monitor.observed.connect(self._on_observed)
        self.scoreboard.scored.connect(self._on_scored)

    def _expect(self, transaction: Transaction) -> None:
        self.scoreboard.expect(transaction)
        self._wake_when_all_is_out()

    def _follow_if_silent(self, transaction: Transaction) -> None:
        if self.scoreboard.latest_is_silent:
            self._silent.add(transaction)
        self._silent.cover_after(self._latency)

    def _compare(self, observed: Observed) -> None:
        this_opening().add_output(observed)
        self.scoreboard.compare(observed)

    def _cover(self, scored: Scored) -> None:
        self._silent.cover_before(scored.number)
        self.coverage.write(scored.transaction)

    def _wake_when_all_is_out(self) -> None:
        for name, sink in self.sinks.items():
            sink.report_from(self.scoreboard.seen[name] + self.scoreboard.outstanding(name))

    async def power_up(self) -> None:
        if this_job().order.transport == "pins":
            pins.start_clock()
        if this_job().capturing:
            harness().capture.value = 1
        await wait_cycles(max(_POWER_UP_CYCLES, this_job().order.reset_cycles))
        harness().reset.value = 0
        for link in self.links.values():
            link.start()
        if wants_reset_trials():
            this_opening().begin(self._count_beats, self._latency)

    def _count_beats(self) -> dict[str, int]:
        return {name: link.beats() for name, link in self.links.items()}

    async def reset(self) -> None:
        await wait_cycles(0)
        in_mid_input = any(source.blocks_pending() for source in self.sources.values())
        in_mid_input |= any(isinstance(bus, Memory) and bus.busy for bus in self.buses.values())
        note_step("", "reset")
        self._silent.begin_reset()
        harness().reset.value = 1
        await wait_cycles(this_job().order.reset_cycles)
        # By now the sinks have handed in all that came before the reset, and it is scored.
        if self.scoreboard.in_mid_output():
            moment = "during output"
        elif in_mid_input:
            moment = "during input"
        else:
            moment = "while computing" if self.scoreboard.is_waiting() else "while idle"
        self._resets.hit([moment])
        self._silent.end_reset(self._latency)
        self.scoreboard.abandon()
        self._wake_when_all_is_out()
        harness().reset.value = 0

    async def drain(self) -> None:
        await self.agent.driver.wait_for_sources()
        await self.scoreboard.wait_until_empty()
        self._silent.cover_after(0)

    async def expect_silence(self) -> None:
        """A stray beat that is taken reaches the scoreboard; one only offered shows here."""
        await wait_cycles(0)
        stalled = {name: sink.counts().stalled for name, sink in self.sinks.items()}
        await wait_cycles(self._latency)
        for name, sink in self.sinks.items():
            if sink.counts().stalled != stalled[name]:
                fail("unexpected output", f"stream {name}: valid is high after the last beat")

    async def run_phase(self) -> None:
        """The watchdog in cycles: while work is open, some stream or memory must move."""
        clocks = patience(self._latency)
        stuck_at = None
        while True:
            await wait_cycles(clocks)
            if os.getppid() != this_job().order.flow_pid:
                fail("orphaned", "the process that started this simulation is gone")
            memories = [bus for bus in self.buses.values() if isinstance(bus, Memory)]
            beats = sum(port.beats() for port in self.ports.values())
            beats += sum(memory.beats() for memory in memories)
            is_open = self.scoreboard.is_waiting() or any(
                source.blocks_pending() for source in self.sources.values()
            )
            if beats == stuck_at and is_open:
                for sink in self.sinks.values():  # a wrong beat says more than the hang after it
                    sink.report_from(0)
                await wait_cycles(2)
                message = f"no stream moved for {clocks} clocks; awaiting {self._awaited()}"
                await fail_with_hang(outputs_of(self.links.values()), self._latency, message)
            stuck_at = beats if is_open else None

    def _awaited(self) -> str | None:
        waiting = (f"ready on {name}" for name, s in self.sources.items() if s.blocks_pending())
        return self.scoreboard.next_awaited() or next(waiting, None)

    def extract_phase(self) -> None:
        this_opening().close()
        seen = {f"{name} stalled": port.counts().stalled for name, port in self.ports.items()}
        seen |= {f"{name} idle": source.counts().idle for name, source in self.sources.items()}
        for name, bus in self.buses.items():
            seen |= {f"{name} stalled": bus.counts().stalled, f"{name} idle": bus.counts().idle}
        Coverpoint("kit.handshake", seen).hit(label for label, count in seen.items() if count)
        if probes := this_job().order.probes:
            bits = int(harness().probes.value)
            Coverpoint("kit.probes", probes).hit(p for n, p in enumerate(probes) if bits >> n & 1)
