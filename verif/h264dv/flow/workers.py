"""Runs Python that holds the interpreter's lock in processes of its own."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from h264model.errors import InputError

_Result = TypeVar("_Result")


@contextmanager
def in_processes(
    function: Callable[..., _Result], calls: Sequence[tuple[Any, ...]], workers: int
) -> Iterator[Iterator[_Result]]:
    """The results, in order. Leaving early stops the workers; Ctrl-C is their parent's."""
    context, deaf = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
    with ProcessPoolExecutor(min(workers, len(calls)), context, signal.signal, deaf) as pool:
        try:
            futures = [pool.submit(function, *call) for call in calls]
            yield (future.result() for future in futures)
        except BrokenProcessPool:
            raise InputError(
                "a worker was killed, perhaps for lack of memory; lower --jobs"
            ) from None
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.kill()
            raise
