"""The one environment of every core: agent, scoreboard, coverage, reset and watchdog."""

import os
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from pyuvm import uvm_analysis_export, uvm_analysis_port, uvm_component, uvm_env

from h264dv.kit.agent import PEERS_KEY, Agent
from h264dv.kit.bins import Coverpoint
from h264dv.kit.clocks import wait_cycles
from h264dv.kit.coverage import Coverage
from h264dv.kit.hangs import fail_with_hang
from h264dv.kit.job import job_of
from h264dv.kit.lane import Open
from h264dv.kit.link import outputs_of
from h264dv.kit.peers import Peers
from h264dv.kit.registers.access import Registers
from h264dv.kit.registers.model import RegisterAgent
from h264dv.kit.reset_trials import wants_reset_trials
from h264dv.kit.scoreboard import Scoreboard
from h264dv.kit.silent import SilentTransactions
from h264dv.kit.stalls import patience
from h264dv.kit.transaction import Transaction

LATENCY_KEY, COVERAGE_KEY = "latency", "coverage"
_POWER_UP_CYCLES = 4
_RESET_MOMENTS = ("during input", "while computing", "during output", "while idle")
_ANY_MOMENT = "in mid-run"  # the kit cannot tell what a core without scored outputs is at
_ALIKE = 0.8, 1.25  # ratios of two clocks


class Listener(uvm_analysis_export):
    def __init__(self, name: str, parent: uvm_component, call: Callable[[Any], None]) -> None:
        super().__init__(name, parent)  # type: ignore[no-untyped-call]
        self._call = call

    def write(self, item: Any) -> None:
        self._call(item)


class Environment(uvm_env):
    def build_phase(self) -> None:
        self.job = job_of(self)
        self.peers = Peers(self.job)
        self.job.flush = self.peers.flush
        self.cdb_set(PEERS_KEY, self.peers)
        self._latency: int = self.cdb_get(LATENCY_KEY) * self.job.slowness

        self.sent = uvm_analysis_port("sent", self)  # each Transaction, as it is played
        self.observed = uvm_analysis_port("observed", self)  # each Observed, before it is scored
        self.matched = uvm_analysis_port("matched", self)  # each Transaction, once it has

        self.agent: Agent = Agent.create("agent", self)
        self.scoreboard: Scoreboard = Scoreboard.create("scoreboard", self)
        self.coverage: Coverage = self.cdb_get(COVERAGE_KEY).create("coverage", self)
        self.register_agents: dict[str, RegisterAgent] = {}
        for name, link in self.peers.links.items():
            if isinstance(link, Registers) and link.map:
                self.register_agents[name] = RegisterAgent.create(f"registers_{name}", self)
                self.register_agents[name].registers = link
        moments = _RESET_MOMENTS if self.peers.collectors else [_ANY_MOMENT]
        self._resets = Coverpoint("kit.reset", moments)

    def connect_phase(self) -> None:
        driver, monitor = self.agent.driver, self.agent.monitor
        self._silent = SilentTransactions(self.peers.sources, self.scoreboard, self.matched.write)
        driver.sent.connect(Listener("on_sent", self, self._expect))
        driver.sent.connect(self.sent)
        driver.queued.connect(Listener("on_queued", self, self._follow_if_silent))
        # Ahead of the scoreboard, which stops the test: a dump should show the wrong beat.
        monitor.observed.connect(self.observed)
        monitor.observed.connect(Listener("on_observed", self, self.scoreboard.compare))
        self.scoreboard.scored.connect(Listener("on_scored", self, self._cover))
        self.matched.connect(self.coverage.analysis_export)

    def _expect(self, transaction: Transaction) -> None:
        self.scoreboard.expect(transaction)
        self._wake_when_all_is_out()

    def _follow_if_silent(self, transaction: Transaction) -> None:
        if self.scoreboard.latest_is_silent:
            self._silent.add(transaction)
        self._silent.cover_after(self._latency)

    def _cover(self, scored: Open) -> None:
        self._silent.cover_before(scored.number)
        self.matched.write(scored.transaction)

    def _wake_when_all_is_out(self) -> None:
        if not self.job.outcome.failure:  # else all is being handed in
            for name, collector in self.peers.collectors.items():
                collector.report_from(self.scoreboard.due(name))

    async def power_up(self) -> None:
        job = self.job
        job.start_clocks()
        if job.capturing:
            job.harness.capture.value = 1
        await job.hold_reset(max(_POWER_UP_CYCLES, job.order.reset_cycles))
        await job.release_reset()
        for link in self.peers.links.values():
            link.start()
        if wants_reset_trials(job):
            job.opening.begin(self.peers.beats, self._latency)

    async def reset(self) -> None:
        await wait_cycles(0)
        in_mid_input = any(link.busy for link in self.peers.links.values())
        self.job.opening.note("", "reset")
        self._silent.begin_reset()
        self.peers.begin_reset()
        await self.job.hold_reset(self.job.order.reset_cycles)
        # By now the collectors have handed in all that came before the reset, and it is scored.
        self._resets.hit([self._moment(in_mid_input)])
        self._silent.end_reset(self._latency)
        self.scoreboard.abandon()
        self._wake_when_all_is_out()
        for agent in self.register_agents.values():
            agent.note_reset()
        await self.job.release_reset()

    def _moment(self, in_mid_input: bool) -> str:
        if not self.peers.collectors:
            return _ANY_MOMENT
        if self.scoreboard.in_mid_output():
            return "during output"
        if in_mid_input:
            return "during input"
        return "while computing" if self.scoreboard.is_waiting() else "while idle"

    async def drain(self) -> None:
        await self.agent.driver.wait_for_sources()
        await self.scoreboard.wait_until_empty()
        for link in self.peers.links.values():
            await link.settle()
        self._silent.cover_after(0)

    async def expect_drained(self, why: str) -> None:
        """Nothing that was played may still be under way."""
        await wait_cycles(0)
        open_now = next(filter(None, (link.awaited() for link in self.peers.links.values())), None)
        so_far = {name: collector.beats() for name, collector in self.peers.collectors.items()}
        await self.job.wait_for_flush()
        late = [name for name, c in self.peers.collectors.items() if c.beats() > so_far[name]]
        open_now = open_now or self.scoreboard.next_awaited()
        if open_now is not None or late:
            missing = open_now or f"a beat on {self.peers.links[late[0]]}"
            self.job.fail("finished early", f"{why}, but {missing} was still to come")
        self._wake_when_all_is_out()

    async def expect_silence(self) -> None:
        """A stray beat that is taken reaches the scoreboard; one only offered shows here."""
        await wait_cycles(0)
        before = {link: link.unasked() for link in self.peers.links.values()}
        await wait_cycles(self._latency)
        for link, count in before.items():
            if link.unasked() != count:
                self.job.fail("unexpected output", f"{link}: valid is high after the last beat")
            await link.settle()
            link.check_end()

    async def run_phase(self) -> None:
        """The watchdog in cycles: while work is open, some interface must move."""
        job, links = self.job, self.peers.links.values()
        clocks = patience(self._latency, job.slowness)
        stuck_at = None
        while True:
            await wait_cycles(clocks)
            if os.getppid() != job.order.flow_pid:
                job.fail("orphaned", "the process that started this simulation is gone")
            progress = sum(link.progress() for link in links)
            is_open = self.is_open()
            if progress == stuck_at and is_open:
                await job.wait_for_flush()  # a wrong beat says more than the hang after it
                message = f"no stream moved for {clocks} clocks; awaiting {self._awaited()}"
                since_ns = self.peers.last_beat_ns()
                await fail_with_hang(job, outputs_of(links), self._latency, message, since_ns)
            stuck_at = progress if is_open else None

    def is_open(self) -> bool:
        links = self.peers.links.values()
        return self.scoreboard.is_waiting() or any(link.awaited() for link in links)

    def _awaited(self) -> str | None:
        waiting = filter(None, (link.awaited() for link in self.peers.links.values()))
        return self.scoreboard.next_awaited() or next(waiting, None)

    def extract_phase(self) -> None:
        self.job.opening.close()
        points: dict[str, dict[str, bool]] = defaultdict(dict, {"kit.clocks": self._clock_bins()})
        for link in self.peers.links.values():
            for name, bins in link.coverage().items():
                points[name] |= bins
        for name, bins in points.items():
            if bins:
                Coverpoint(name, bins).hit(label for label, is_hit in bins.items() if is_hit)

    def _clock_bins(self) -> dict[str, bool]:
        """Those that core.toml's ratios allow."""
        bins, (fast, slow) = {}, _ALIKE
        for name, (least, most) in self.job.order.clock_ratios.items():
            ratio = self.job.clocks[name].ratio
            if least < fast:
                bins[f"{name} faster"] = ratio < fast
            if least <= slow and most >= fast:
                bins[f"{name} alike"] = fast <= ratio <= slow
            if most > slow:
                bins[f"{name} slower"] = ratio > slow
        return bins
