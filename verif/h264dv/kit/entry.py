"""Where cocotb enters every simulation: it runs the ordered pyuvm test under guard."""

import gc
import logging
import re
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

import cocotb
from pyuvm import uvm_root

from h264dv.kit.base_test import BaseTest
from h264dv.kit.coverage import collected_coverage
from h264dv.kit.entropy import seed_compiled_code, seed_everything
from h264dv.kit.job import fail, harness, record_failure, this_job, wait_cycles
from h264dv.kit.opening import this_opening
from h264dv.kit.reset_trials import run_reset_trials, wants_reset_trials

_CLOCKS_AFTER_FAILURE = 64

_PACKAGE = Path(__file__).resolve().parents[1]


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


def _load(path: str) -> ModuleType:
    """By its path, since a bench may be named like another module."""
    spec = spec_from_file_location("h264dv_bench", path)
    assert spec
    assert spec.loader
    sys.modules[spec.name] = bench = module_from_spec(spec)
    spec.loader.exec_module(bench)
    return bench


def _fail_on_logged_errors() -> None:
    """pyuvm's loggers do not propagate, so no handler would see them all."""
    make_record = logging.getLogRecordFactory()

    def watch(*args: Any, **kwargs: Any) -> logging.LogRecord:
        record = make_record(*args, **kwargs)
        if record.levelno >= logging.ERROR:
            record_failure("logged error", record.getMessage())
        return record

    logging.setLogRecordFactory(watch)


@cocotb.test()
async def job(_top: object) -> None:
    order, outcome = this_job().order, this_job().outcome
    try:
        folder = Path(order.bench).parent
        if not folder.is_relative_to(_PACKAGE):  # our coverage.py would pass for the library's
            sys.path.append(str(folder))
        seed_everything(f"{order.seed} {order.test}")
        tests = tests_of(_load(order.bench))
        seed_compiled_code()
        gc.freeze()  # the modules live to the end, so the collector need never walk them
        gc.enable()
        outcome.tests = list(tests)
        if order.test not in tests:
            fail("no such test", f"the bench has no test {order.test}, only {', '.join(tests)}")
        _fail_on_logged_errors()
        await uvm_root().run_test(tests[order.test])
        if outcome.failure:
            raise AssertionError(str(outcome.failure))
        outcome.coverage = collected_coverage()
        outcome.finished = True
    finally:
        outcome.save(Path.cwd())


@cocotb.test()
async def reset_trials(_top: object) -> None:
    """A test of its own, so that no task of the bench is left to see them."""
    outcome = this_job().outcome
    if not (outcome.finished and wants_reset_trials()):
        return
    outcome.finished = False
    outcome.save(Path.cwd())
    try:
        await run_reset_trials(this_opening())
        outcome.finished = True
    finally:
        outcome.save(Path.cwd())


@cocotb.test()
async def after_a_failure(_top: object) -> None:
    # GTKWave will not open on a moment that lies less than a page before a trace's end.
    if this_job().outcome.failure:
        await wait_cycles(_CLOCKS_AFTER_FAILURE)
        harness().reset.value = 1  # Verilator's trace ends at its last change
        await wait_cycles(2)
