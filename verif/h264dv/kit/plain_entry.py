"""Where cocotb enters the simulation of a user's plain cocotb test.

cocotb runs and judges that test itself, with all its parameter sets, and then one of ours.
"""

import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.regression import TestGenerator
from cocotb.triggers import Timer

from h264dv.exchange import CLOCK_NS, Order
from h264dv.kit.coverage import collect_coverage
from h264dv.kit.job import Job
from h264dv.kit.loading import fail_on_logged_errors, load_bench

_CLOCKS_AFTER_THE_TEST = 64

_job = Job(Order.load(Path.cwd()))
_not_loaded: Exception | None = None


def _core() -> Any:
    """Its inputs are the registers that drive them: a write to a port would not last."""
    dut = _job.harness.dut
    dut._discover_all()
    for port in _job.order.inputs:
        dut._sub_handles[port] = _job.find(f"h264dv_in_{port}")
    return dut


def _ordered_test() -> TestGenerator:
    name = _job.order.test
    defined = vars(load_bench(_job)).values()
    named = [each for each in defined if isinstance(each, TestGenerator) and each.name == name]
    if not named:
        _job.fail("no such test", f"{_job.order.bench} has no cocotb test {name}")
    return named[0]


cocotb.top = _core()
try:
    users_test = _ordered_test()
except Exception as error:  # cocotb would end without a verdict that names it
    _not_loaded = error
fail_on_logged_errors(_job)


@cocotb.test(stage=sys.maxsize)
async def after_the_test(_top: object) -> None:
    outcome = _job.outcome
    try:
        if _not_loaded:
            raise _not_loaded
        outcome.cycles = int(_job.harness.cycle.value)
        collect_coverage(_job)
        outcome.compared, outcome.finished = 1, True  # the test has its own checks
    finally:
        outcome.save(Path.cwd())
    # GTKWave will not open on a moment that lies less than a page before a trace's end, and
    # Verilator's trace ends at its last change.
    await Timer(_CLOCKS_AFTER_THE_TEST * CLOCK_NS, "ns")
    _job.harness.cycle.value = outcome.cycles + 1
    await Timer(CLOCK_NS, "ns")
