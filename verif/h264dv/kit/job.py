"""The job that this simulation runs, and the one way to fail it."""

from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from h264dv.exchange import CLOCK_NS, Failure, Order, Outcome


@dataclass
class RunningJob:
    order: Order
    outcome: Outcome = field(default_factory=Outcome)

    @property
    def capturing(self) -> bool:
        """The pins are being recorded for a tester pattern."""
        return bool(self.order.options.get("capture"))


class _Parameters(dict[str, int]):
    def __missing__(self, name: str) -> NoReturn:
        fail("bench error", f"the bench needs a parameter {name}; give it in [bench_parameters]")


@cache
def this_job() -> RunningJob:
    order = Order.load(Path.cwd())
    return RunningJob(replace(order, parameters=_Parameters(order.parameters)))


def harness() -> Any:
    """The top module. Its signals are known only at run time."""
    return cocotb.top


def now_ns() -> int:
    return int(get_sim_time("ns"))


def this_cycle() -> int:
    return now_ns() // CLOCK_NS


async def wait_cycles(cycles: int) -> None:
    """Sleeps over so many rising edges, to a falling one, where writes race with nothing."""
    now = now_ns()
    fall = -(-now // CLOCK_NS) * CLOCK_NS
    if delay := fall + cycles * CLOCK_NS - now:
        await Timer(delay, "ns")


def record_failure(bucket: str, message: str, time_ns: int | None = None) -> Failure:
    """Keeps the first failure where no `except` in a bench can take it back."""
    outcome = this_job().outcome
    if outcome.failure is None:
        time_ns = this_cycle() * CLOCK_NS if time_ns is None else time_ns
        outcome.failure = Failure(str(bucket), str(message), int(time_ns))
    return outcome.failure


def fail(bucket: str, message: str, time_ns: int | None = None) -> NoReturn:
    raise AssertionError(str(record_failure(bucket, message, time_ns)))
