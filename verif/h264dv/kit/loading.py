"""Loads a user's bench under the job's seed, and guards what it logs."""

import gc
import logging
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from pyuvm import ConfigDB

from h264dv.kit.bare_asserts import ExplainingLoader, explain_asserts_of_imports
from h264dv.kit.entropy import seed_compiled_code, seed_everything
from h264dv.kit.job import JOB_KEY, Job

_PACKAGE = Path(__file__).resolve().parents[1]
_MODULE = "h264dv_bench"


def load_bench(job: Job) -> ModuleType:
    """By its path, since a bench may be named like another module."""
    order = job.order
    folder = Path(order.bench).parent
    if not folder.is_relative_to(_PACKAGE):  # our coverage.py would pass for the library's
        sys.path.append(str(folder))
    seed_everything(f"{order.seed} {order.test}")
    ConfigDB().set(None, "*", JOB_KEY, job)
    explain_asserts_of_imports()
    loader = ExplainingLoader(_MODULE, order.bench)
    spec = spec_from_file_location(_MODULE, order.bench, loader=loader)
    assert spec
    assert spec.loader
    sys.modules[spec.name] = bench = module_from_spec(spec)
    spec.loader.exec_module(bench)
    seed_compiled_code()
    gc.freeze()  # the modules live to the end, so the collector need never walk them
    gc.enable()
    return bench


def fail_on_logged_errors(job: Job) -> None:
    """pyuvm's loggers do not propagate, so no handler would see them all."""
    make_record = logging.getLogRecordFactory()

    def watch(*args: Any, **kwargs: Any) -> logging.LogRecord:
        record = make_record(*args, **kwargs)
        if record.levelno >= logging.ERROR:
            job.record_failure("logged error", record.getMessage())
        return record

    logging.setLogRecordFactory(watch)
