"""Runs tools so that a time limit or Ctrl-C leaves none of their processes behind."""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Product = TypeVar("Product")

_POLL_SECONDS = 0.1
# One event for each `in_parallel` around this thread's work: the end of one stops no other.
_stops: ContextVar[tuple[threading.Event, ...]] = ContextVar("stops", default=())


class OutOfTimeError(Exception):
    pass


def run_logged(
    command: Sequence[str | Path],
    log: Path,
    env: Mapping[str, str],
    cwd: Path | None = None,
    seconds: float = float("inf"),
    made_progress: Callable[[], bool] = lambda: False,
) -> int:
    """Appends the output to `log` and returns the exit status.

    The time limit starts anew whenever `made_progress` says so.
    """
    with log.open("ab") as output:
        child = subprocess.Popen(
            command,
            cwd=cwd or log.parent,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    try:
        waiter = threading.Thread(target=child.wait, daemon=True)  # Popen's own timeout polls
        waiter.start()
        deadline = time.monotonic() + seconds
        while child.returncode is None:
            waiter.join(_POLL_SECONDS)
            raise_if_stopping()
            if made_progress():
                deadline = time.monotonic() + seconds
            if child.returncode is None and time.monotonic() > deadline:
                raise OutOfTimeError
        return child.returncode
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
        child.wait()


@contextmanager
def in_parallel(
    work: Callable[[Item], Product], items: Iterable[Item], workers: int
) -> Iterator[Iterator[Product]]:
    """Gives the results as they come. Leaving the block stops whatever still runs."""
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers, initializer=_stops.set, initargs=((*_stops.get(), stop),))
    try:
        # Nothing else holds the futures, so each is freed once it has been given.
        finished = as_completed([pool.submit(work, item) for item in items])
        yield (future.result() for future in finished)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def raise_if_stopping() -> None:
    if any(stop.is_set() for stop in _stops.get()):
        raise KeyboardInterrupt


def usable_cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def first_error(log: str, default: str) -> str:
    """The line of a tool's output that best says why it failed."""
    lines = [line.strip() for line in log.splitlines() if line.strip()]
    marked = (line for line in lines if any(w in line.lower() for w in ("error", "fatal", "sorry")))
    return next(marked, lines[-1] if lines else default)
