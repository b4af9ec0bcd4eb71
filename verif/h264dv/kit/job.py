"""The job that this simulation runs, and the one way to fail it.

A pyuvm component has it from ConfigDB, under the key `job`.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NoReturn

import cocotb
import cocotb.clock
from cocotb.triggers import Timer
from pyuvm import ConfigDB, uvm_component

from h264dv.exchange import CLOCK_NS, Failure, Order, Outcome
from h264dv.kit.clocks import FIRST_CLOCK, Clock, draw_clocks, this_cycle, wait_cycles
from h264dv.kit.opening import Opening

JOB_KEY = "job"
_FLUSH_CLOCKS = 3


class _Parameters(dict[str, int]):
    job: "Job"

    def __missing__(self, name: str) -> NoReturn:
        message = f"the bench needs a parameter {name}; give it in [bench_parameters]"
        self.job.fail("bench error", message)


class Job:
    def __init__(self, order: Order) -> None:
        parameters = _Parameters(order.parameters)
        parameters.job = self
        self.order, self.outcome = replace(order, parameters=parameters), Outcome()
        self.harness: Any = cocotb.top  # its signals are known only at run time
        self.opening = Opening()
        self.clocks = {"": FIRST_CLOCK}
        self.flush: Callable[[], None] = lambda: None  # has the harness hand in all that it holds
        self.at_end: Callable[[], None] = lambda: None  # of the test, passed or failed
        self._suspect: tuple[tuple[int, int], Failure] | None = None

    @property
    def capturing(self) -> bool:
        """The pins are being recorded for a tester pattern."""
        return bool(self.order.options.get("capture"))

    @property
    def keeps_files(self) -> bool:
        """For the bare harness, which plays them again."""
        return bool(self.order.options.get("keep_blocks"))

    @property
    def slowness(self) -> int:
        """The clocks that cover one period of the slowest."""
        return math.ceil(max(clock.ratio for clock in self.clocks.values()))

    def find(self, path: str) -> Any:
        handle = self.harness
        for name in path.split("."):
            handle = getattr(handle, name)
        return handle

    def draw_clocks(self, wanted: dict[str, tuple[float, float]]) -> None:
        """A test may narrow the ratios that core.toml allows."""
        allowed = self.order.clock_ratios
        for name, (least, most) in wanted.items():
            if name not in allowed or not allowed[name][0] <= least <= most <= allowed[name][1]:
                message = f"core.toml has no clock {name} that allows ratios of {least} to {most}"
                self.fail("bench error", message)
        self.clocks = draw_clocks(allowed | wanted, f"{self.order.seed} {self.order.test}")

    def start_clocks(self) -> None:
        """On pins they stop with each of cocotb's tests."""
        for clock in self.clocks.values():
            name = clock.signal("clk")
            if self.order.transport == "pins":
                cocotb.start_soon(_drive(self.find(name), clock))
            elif clock.name:
                self.find(f"{name}_phase").value = clock.phase_ps
                self.find(f"{name}_half").value = clock.period_ps // 2

    async def hold_reset(self, cycles: int) -> None:
        """Until each clock has seen it so many times."""
        self.harness.reset.value = 1
        await wait_cycles(cycles if len(self.clocks) == 1 else (cycles + 3) * self.slowness)

    async def release_reset(self) -> None:
        """Returns once it has fallen for every clock."""
        self.harness.reset.value = 0
        if len(self.clocks) > 1:
            await wait_cycles(self.slowness + 1)

    async def wait_for_flush(self) -> None:
        self.flush()
        await wait_cycles(_FLUSH_CLOCKS * self.slowness)

    def record_failure(self, bucket: str, message: str, time_ns: int | None = None) -> Failure:
        """Keeps the first failure where no `except` in a bench can take it back."""
        if self.outcome.failure is None:
            time_ns = this_cycle() * CLOCK_NS if time_ns is None else time_ns
            self.outcome.failure = Failure(str(bucket), str(message), int(time_ns))
        return self.outcome.failure

    def fail(self, bucket: str, message: str, time_ns: int | None = None) -> NoReturn:
        raise AssertionError(str(self.record_failure(bucket, message, time_ns)))

    def fail_unless_earlier(
        self, bucket: str, message: str, clock: Clock, cycle: int, rank: int
    ) -> None:
        """The harness may still hold a wrong beat of another stream, which would say more.

        The job has failed at once, and stops when that is known. At one edge the lowest rank wins.
        """
        moment, failure = (clock.edge_ps(cycle), rank), self.outcome.failure
        if failure is None:
            cocotb.start_soon(self._stop_after_flush())
        elif not (self._suspect and failure is self._suspect[1] and moment < self._suspect[0]):
            return
        self.outcome.failure = None
        self._suspect = moment, self.record_failure(bucket, message, clock.time_ns(cycle))

    async def _stop_after_flush(self) -> None:
        await self.wait_for_flush()
        await Timer(1, "ns")
        raise AssertionError(str(self.outcome.failure))


async def _drive(signal: Any, clock: Clock) -> None:
    await clock.wait(0)
    cocotb.clock.Clock(signal, clock.period_ps, "ps").start(start_high=False)


def job_of(component: uvm_component) -> Job:
    job: Job = component.cdb_get(JOB_KEY)
    return job


def this_job() -> Job:
    """For what is no component."""
    job: Job = ConfigDB().get(None, "any", JOB_KEY)
    return job
