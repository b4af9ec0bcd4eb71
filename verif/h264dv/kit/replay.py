"""Plays the opening of a test again, with peers of its own, from the end of a reset.

The links draw the same stalls as they did, so a sound core goes through the same clocks. Should it
fall behind, each step waits for the beats that went before it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any

import cocotb
from cocotb.task import Task

from h264dv.kit.beats import Observed
from h264dv.kit.clocks import this_cycle, wait_cycles
from h264dv.kit.job import Job
from h264dv.kit.link import Channel, outputs_of
from h264dv.kit.opening import Beat, Step, beats_of
from h264dv.kit.peers import Peers
from h264dv.kit.registers.access import Registers
from h264dv.kit.stalls import Stalls, patience

_POLL_CLOCKS = 8
_SPARE_BEATS = 1024  # of an input, to fill the core's buffers behind a stalled output
_MOST_WAITS = 8  # times the patience, for a core that moves but gets nowhere


class Replay:
    def __init__(self, job: Job) -> None:
        self._job, self._opening, self._peers = job, job.opening, Peers(job)
        self.links = self._peers.links
        self.outputs = outputs_of(self.links.values())
        self.output: dict[str, list[Beat]] = defaultdict(list)  # whole after the next reset
        self.departed = False  # the core took a way of its own, so the opening says nothing of it
        self.start = 0
        self._next_step = self._next_step_at = self._slip = 0
        self._beats_before: dict[str, int] = {}
        self._tasks: list[Task[Any]] = []
        self._collected_before: dict[str, int] = {}
        for collector in self._peers.collectors.values():
            collector.listeners.append(self._note)
            collector.report_from(2**63)

    async def reset(self, next_held: Collection[Channel] = ()) -> None:
        """What is held stays so through it, and `next_held` after it."""
        for task in self._tasks:
            task.cancel()
        self._tasks.clear()
        self._next_step_at = 0
        for link in self.links.values():
            link.set_stalls(Stalls.NONE)
        for channel in next_held:
            channel.hold(True)
        await self._pulse_reset()
        for channel in self.outputs:
            channel.hold(channel in next_held)
        for link in self.links.values():
            link.start()

    def play(self, clocks: int, steps: int | None = None) -> None:
        """Starts so many steps, with input for about so many clocks. Call it as a reset ends."""
        for link in self.links.values():
            link.restore()
        self.output, self.departed = defaultdict(list), False
        self.start, self._slip, self._next_step = this_cycle(), 0, 0
        self._beats_before = self._peers.beats()
        self._collected_before = {name: c.beats() for name, c in self._peers.collectors.items()}
        self._tasks.append(cocotb.start_soon(self._play(self._opening.steps[:steps], clocks)))

    def access(self, step: Step) -> Task[Any]:
        registers = self.links[step.port]
        assert isinstance(registers, Registers)
        self._tasks.append(task := cocotb.start_soon(registers.access(*step.arguments)))
        return task

    def moved(self) -> dict[str, int]:
        return {name: link.beats() - self._beats_before[name] for name, link in self.links.items()}

    def collected(self, name: str) -> int:
        return self._peers.collectors[name].beats() - self._collected_before[name]

    def reached(self, clock: int) -> bool:
        """Whether the steps before this clock of the opening are done."""
        return this_cycle() >= self.start + self._slip + clock and self._next_step >= clock

    def is_ready_for(self, step: Step) -> bool:
        """For one that was left out of the play."""
        return self.reached(step.clock) and not self._is_behind(step)

    async def until(self, done: Callable[[], bool]) -> bool | None:
        """False if the core stands still first. None if that cannot be told."""
        clocks = patience(self._opening.latency, self._job.slowness)
        deadline = self.start + 2 * self._opening.end + _MOST_WAITS * clocks
        moved, still_since = self.moved(), this_cycle()
        while not done():
            if self.departed or this_cycle() > deadline:
                return None
            await wait_cycles(max(_POLL_CLOCKS, (this_cycle() - self.start) // 16))
            if moved != (moved := self.moved()) or this_cycle() <= self._next_step_at:
                still_since = this_cycle()
            elif this_cycle() - still_since > clocks:
                return done()
        return True

    async def _play(self, steps: Sequence[Step], clocks: int) -> None:
        sent, clock_before = Counter[str](), 0
        clocks = math.ceil(clocks / min(clock.ratio for clock in self._job.clocks.values()))
        for step in steps:
            self._next_step = step.clock
            await self._wait_for_turn(step, step.clock - clock_before)
            clock_before = step.clock
            # What a reset cancels depends on its very moment.
            if step.method == "reset":
                self.departed |= self.moved() != step.moved or len(self._job.clocks) > 1
            if self.departed:
                return
            if step.method == "reset":
                await self._pulse_reset()
                sent.clear()
            elif step.method == "access":
                self._tasks.append(cocotb.start_soon(self._follow(step, self.access(step))))
            elif step.method == "end":
                break
            elif step.method != "push":
                answer = getattr(self.links[step.port], step.method)(*step.arguments)
                self.departed |= answer != step.answer
            elif (room := clocks + _SPARE_BEATS - sent[step.port]) > 0:
                source = self._peers.sources[step.port]
                source.push(beats := source.shortened(step.arguments[0], room))
                sent[step.port] += len(beats)
        self._next_step = self._opening.end

    async def _wait_for_turn(self, step: Step, gap: int) -> None:
        self._next_step_at = self.start + self._slip + step.clock
        await wait_cycles(max(0, self._next_step_at - this_cycle()))
        if self._is_behind(step):
            while self._is_behind(step):
                await wait_cycles(_POLL_CLOCKS)
            # The bench may have waited so long on purpose.
            self._next_step_at = this_cycle() + gap
            self._slip = self._next_step_at - self.start - step.clock
            await wait_cycles(gap)

    def _is_behind(self, step: Step) -> bool:
        return any(beats < step.moved[name] for name, beats in self.moved().items())

    async def _follow(self, step: Step, access: Task[Any]) -> None:
        """Another answer is no failure, since the bench may not have looked at it."""
        if await access != step.answer:
            self.departed = True

    async def _pulse_reset(self) -> None:
        self._peers.begin_reset()
        await self._job.hold_reset(self._job.order.reset_cycles)
        await self._job.release_reset()

    def _note(self, observed: Observed) -> None:
        name = observed.stream.name
        kept = self.output[name]
        kept += beats_of(observed, self.start, len(self._opening.output[name]) - len(kept))
