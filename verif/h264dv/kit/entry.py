"""Where cocotb enters the simulation of a kit's test: it runs the ordered one under guard."""

import re
from pathlib import Path
from types import ModuleType

import cocotb
from pyuvm import uvm_root

from h264dv.exchange import Order
from h264dv.kit.base_test import BaseTest
from h264dv.kit.clocks import wait_cycles
from h264dv.kit.coverage import collect_coverage
from h264dv.kit.job import Job
from h264dv.kit.loading import fail_on_logged_errors, load_bench
from h264dv.kit.memory import remove_pages
from h264dv.kit.reset_trials import run_reset_trials, wants_reset_trials

_CLOCKS_AFTER_FAILURE = 64

_job = Job(Order.load(Path.cwd()))


def tests_of(bench: ModuleType) -> dict[str, type[BaseTest]]:
    """Each class that has a `stimulus` is a test; `OwnWinners` is named `own_winners`."""
    return {
        re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name).lower(): value
        for name, value in vars(bench).items()
        if isinstance(value, type)
        and issubclass(value, BaseTest)
        and value.stimulus is not BaseTest.stimulus
        and not name.startswith("_")
    }


def _require_no_failure() -> None:
    if _job.outcome.failure:
        raise AssertionError(str(_job.outcome.failure))


@cocotb.test()
async def job(_top: object) -> None:
    name, outcome = _job.order.test, _job.outcome
    try:
        tests = tests_of(load_bench(_job))
        outcome.tests = list(tests)
        if name not in tests:
            _job.fail("no such test", f"the bench has no test {name}, only {', '.join(tests)}")
        fail_on_logged_errors(_job)
        # What the bench has set or overridden as it was imported must stay.
        await uvm_root().run_test(tests[name], keep_singletons=True)
        _require_no_failure()
        collect_coverage(_job)
        outcome.finished = True
    finally:
        outcome.save(Path.cwd())
        _job.at_end()


@cocotb.test()
async def reset_trials(_top: object) -> None:
    """A test of its own, so that no task of the bench is left to see them."""
    outcome = _job.outcome
    if not (outcome.finished and wants_reset_trials(_job)):
        return
    outcome.finished = False
    outcome.save(Path.cwd())
    try:
        await run_reset_trials(_job)
        _require_no_failure()
        outcome.finished = True
    finally:
        outcome.save(Path.cwd())


@cocotb.test()
async def closing(_top: object) -> None:
    if _job.outcome.finished:
        remove_pages(_job)
        return
    # GTKWave will not open on a moment that lies less than a page before a trace's end.
    await wait_cycles(_CLOCKS_AFTER_FAILURE)
    _job.harness.reset.value = 1  # Verilator's trace ends at its last change
    await wait_cycles(2)
