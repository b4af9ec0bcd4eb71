"""Loads a user's bench under the job's seed, and guards what it logs."""

import gc
import logging
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from h264dv.kit.entropy import seed_compiled_code, seed_everything
from h264dv.kit.job import Job

_PACKAGE = Path(__file__).resolve().parents[1]


def load_bench(job: Job) -> ModuleType:
    """By its path, since a bench may be named like another module."""
    order = job.order
    folder = Path(order.bench).parent
    if not folder.is_relative_to(_PACKAGE):  # our coverage.py would pass for the library's
        sys.path.append(str(folder))
    seed_everything(f"{order.seed} {order.test}")
    spec = spec_from_file_location("h264dv_bench", order.bench)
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
