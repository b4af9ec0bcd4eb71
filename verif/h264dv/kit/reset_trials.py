"""The kit's own stimulus, after a test has passed: resets at moments that a bench may never try.

Each trial plays the test's opening again, so it gives the core nothing that the bench did not.
docs/protocols.md describes the trials.
"""

import zlib
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import NoReturn

import cocotb
import numpy as np
from cocotb.triggers import SimTimeoutError, gather, with_timeout

from h264dv.exchange import CLOCK_NS, RESET_RULES
from h264dv.kit.clocks import this_cycle, wait_cycles
from h264dv.kit.hangs import VALID_BEFORE_READY, fail_with_hang, find_valid_waiting
from h264dv.kit.job import Job
from h264dv.kit.link import Channel
from h264dv.kit.opening import Step
from h264dv.kit.registers.access import ACCESS_CLOCKS, Registers
from h264dv.kit.replay import Replay
from h264dv.kit.stalls import LONGEST_PAUSE

# The clocks that the trials may take, if that is more than an eighth of the test's.
_BUDGET = {"verilator": 2000, "icarus": 1000}
_FILLING_CLOCKS = 16, 64  # behind a stalled output, before the reset
_SCORED_CLOCKS = 128  # of each output, from its first beat on
_QUIET_CLOCKS = 64
_MOST_CUTS = 4
((_RULE, _BUCKET),) = RESET_RULES.items()


def wants_reset_trials(job: Job) -> bool:
    """A command's job has options, and so has one that becomes a tester pattern."""
    return not job.order.options and not any(_RULE in each.waived for each in job.order.interfaces)


async def run_reset_trials(job: Job) -> None:
    await wait_cycles(0)
    job.harness.test_is_over.value = 1
    job.start_clocks()
    job.flush = lambda: None
    await wait_cycles(1)  # the harness writes the test's coverage
    await _Trials(job).run()


class _Trials:
    def __init__(self, job: Job) -> None:
        order, opening = job.order, job.opening
        self._job, self._opening, self._replay = job, opening, Replay(job)
        self._rng = np.random.default_rng([order.seed, zlib.crc32(order.test.encode()), 1])
        self._is_slow = "icarus" in cocotb.SIM_NAME.lower()
        budget = _BUDGET["icarus" if self._is_slow else "verilator"]
        self._last_cycle = this_cycle() + max(budget, this_cycle() // 8)
        self._scored = {
            name: [beat for beat in beats if beat.clock < beats[0].clock + _SCORED_CLOCKS]
            for name, beats in opening.output.items()
            if beats
        }
        self._clocks = 1 + max((beats[-1].clock for beats in self._scored.values()), default=0)

    async def run(self) -> None:
        """Under Verilator the first trials run whatever they cost."""
        for channel in self._replay.outputs:
            clock = self._first_offer(channel)
            if clock is not None and (self._affords(clock) or not self._is_slow):
                await self._stall_and_reset(channel, clock)
        if self._affords(self._clocks) or not self._is_slow:
            await self._expect_the_opening()
        for first, second in self._accesses_in_a_row():
            if self._affords(self._opening.steps[first].clock):
                await self._overlap(first, second)
        for _ in range(_MOST_CUTS):
            cut = 1 + int(self._rng.integers(self._clocks))
            if self._affords(cut + self._clocks):
                await self._cut_short(cut)
                await self._expect_the_opening()
        await self._replay.reset()
        await wait_cycles(2)

    def _affords(self, clocks: int) -> bool:
        return this_cycle() + clocks <= self._last_cycle

    def _first_offer(self, channel: Channel) -> int | None:
        """About when in the opening its valid rose, if it did."""
        if channel.link.waives(VALID_BEFORE_READY):
            return None
        clock = channel.link.first_offer(channel, self._clocks)
        return clock if clock is not None and clock <= self._opening.end else None

    async def _stall_and_reset(self, channel: Channel, clock: int) -> None:
        replay = self._replay
        await replay.reset(next_held=[channel])
        offers = channel.offers()
        replay.play(max(clock, self._clocks))
        came = await replay.until(lambda: channel.offers() != offers)
        clocks = self._opening.latency + clock
        if came is False and (found := await find_valid_waiting(self._job, [channel], clocks)):
            self._job.fail(*found[0].complaint(found[1]))
        await wait_cycles(int(self._rng.integers(*_FILLING_CLOCKS)))
        # What outlives the reset after the last stall shows in the opening that follows it.
        if channel is not replay.outputs[-1] or self._is_slow:
            await self._expect_quiet()

    async def _cut_short(self, clock: int) -> None:
        """In half of the cuts the outputs have just stalled."""
        await self._replay.reset()
        self._replay.play(clock)
        await wait_cycles(clock)
        if self._rng.integers(2):
            await self._stall_all(int(self._rng.integers(1, _FILLING_CLOCKS[0])))

    async def _expect_the_opening(self) -> None:
        """Resets the core as it stands, which must then put out what it did after power-up."""
        replay = self._replay
        await replay.reset()
        replay.play(self._clocks)

        def is_out() -> bool:
            enough = all(replay.collected(name) >= len(b) for name, b in self._scored.items())
            return enough and replay.reached(self._clocks)

        came = await replay.until(is_out)
        departed = replay.departed
        await self._stall_all(_FILLING_CLOCKS[0])
        await replay.reset()  # the collectors hand in what they hold
        if not departed:
            self._score(complete=came is not None)
        if came is False:
            self._fail("no stream moves any more")
        await self._expect_quiet(reset=False)

    def _score(self, complete: bool) -> None:
        for name, beats in self._scored.items():
            came = self._replay.output[name][: len(beats)]
            for index, (then, now) in enumerate(zip_longest(beats, came)):
                beat = f"beat {index} of {self._replay.links[name]}"
                if now is None and complete:
                    self._fail(f"{beat} does not come")
                if now is not None and then.differs_from(now):
                    time_ns = (self._replay.start + now.clock) * CLOCK_NS
                    self._fail(f"{beat} is {now}, not {then}", time_ns)

    async def _expect_quiet(self, reset: bool = True) -> None:
        """Nothing comes out after a reset, unless the core speaks first after any."""
        if reset:
            await self._replay.reset()
        quiet = min(self._opening.latency, _QUIET_CLOCKS * self._job.slowness)
        clocks, since = quiet + 2, this_cycle()
        if not (stale := await self._speaking(clocks)):
            return
        for _ in range(LONGEST_PAUSE):
            if not await self._speaking(clocks):
                break
        await self._replay.reset()
        if stale[0] not in await self._speaking(2 * clocks):
            message = f"{stale[0]} offers a beat that nothing asked for"
            self._fail(message, since * CLOCK_NS, after="a reset with work in flight")

    async def _speaking(self, clocks: int) -> list[Channel]:
        before = {channel: channel.offers() for channel in self._replay.outputs}
        await wait_cycles(clocks)
        return [channel for channel, offers in before.items() if channel.offers() != offers]

    async def _stall_all(self, clocks: int) -> None:
        for channel in self._replay.outputs:
            channel.hold(True)
        await wait_cycles(clocks)

    def _accesses_in_a_row(self) -> Iterator[tuple[int, int]]:
        """The first two writes, two reads, and a write and a read with no wait between them."""
        steps, seen = self._opening.steps, set()
        for first, second in pairwise(range(len(steps))):
            one, other = steps[first], steps[second]
            if {one.method, other.method} != {"access"} or one.port != other.port:
                continue
            writes = _is_write(one) + _is_write(other)
            # AXI keeps the order of two of a kind, but not that of a write and a read.
            may_swap = writes == 1 and self._word(one) == self._word(other)
            if one.answered == other.clock and not may_swap and (one.port, writes) not in seen:
                seen.add((one.port, writes))
                yield first, second

    def _word(self, access: Step) -> int:
        registers = self._replay.links[access.port]
        assert isinstance(registers, Registers)
        return int(access.arguments[0]) // registers.word_bytes

    async def _overlap(self, first: int, second: int) -> None:
        """Both at once, while no answer is taken. Each must get its own."""
        replay, (one, other) = self._replay, (self._opening.steps[n] for n in (first, second))
        await replay.reset()
        replay.play(one.clock, steps=first)
        if not await replay.until(lambda: replay.is_ready_for(one)):
            return
        answers = [channel for channel in replay.outputs if channel.link.name == one.port]
        for channel in answers:
            channel.hold(True)
        accesses = replay.access(one), replay.access(other)
        await wait_cycles(_FILLING_CLOCKS[1])
        for channel in answers:
            channel.hold(False)
        period_ps = replay.links[one.port].clock.period_ps
        try:
            await with_timeout(gather(*accesses), ACCESS_CLOCKS * period_ps, "ps")
        except SimTimeoutError:
            addresses = f"{one.arguments[0]:#x} and {other.arguments[0]:#x}"
            message = f"bus {one.port}: of overlapping accesses to {addresses}, one got no answer"
            await fail_with_hang(self._job, answers, self._opening.latency, message)
        await wait_cycles(_FILLING_CLOCKS[0])  # for an answer too many

    def _fail(
        self, difference: str, time_ns: int | None = None, after: str = "a reset"
    ) -> NoReturn:
        message = f"after {after} the core is not as after power-up: {difference}"
        self._job.fail(_BUCKET, f"{message} (rule {_RULE})", time_ns)


def _is_write(access: Step) -> bool:
    return bool(access.arguments[1])
