"""Runs a reader under caps on CPU time and memory, so that a hang fails one test and no more."""

import multiprocessing
import resource
import signal
import traceback
from contextlib import contextmanager

import psutil

SECONDS = 10  # of CPU time for one input, of which most take milliseconds
MEGABYTES = 400  # above what the process had before


class OverTheCap(BaseException):
    """No reader's `except` takes it."""


def _peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


@contextmanager
def one_input():
    def stop(*_):
        raise OverTheCap(f"more than {SECONDS} s of CPU time")

    before = psutil.Process().memory_info().rss / 2**20
    peak, spent = _peak(), resource.getrusage(resource.RUSAGE_SELF)
    # The kernel ends a loop in C, which never gets to the signal's handler.
    _lower(resource.RLIMIT_CPU, int(spent.ru_utime + spent.ru_stime) + 3 * SECONDS)
    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, SECONDS, 1)  # again, if a finalizer swallows it
    signal.alarm(30 * SECONDS)  # a deadlock takes no CPU time
    try:
        yield
    finally:
        signal.alarm(0)
        signal.setitimer(signal.ITIMER_PROF, 0)
        # FFmpeg reports a refused allocation as bad input, so the rlimit alone would not show it.
        if _peak() > max(peak, before + MEGABYTES):
            raise OverTheCap(f"more than {MEGABYTES} MiB of memory")


def _lower(kind, soft):
    hard = resource.getrlimit(kind)[1]
    resource.setrlimit(kind, (soft if hard == resource.RLIM_INFINITY else min(soft, hard), hard))


def _child(sender, function, arguments):
    _lower(resource.RLIMIT_CORE, 0)
    _lower(resource.RLIMIT_DATA, psutil.Process().memory_info().data + (4 * MEGABYTES << 20))
    try:
        sender.send((function(*arguments), None))
    except BaseException:
        sender.send((None, traceback.format_exc()[-5000:]))


def in_child(function, *arguments):
    """What the function returns. An exception or the child's death fails the test."""
    # A plain fork would wait for ever on the threads that FFmpeg started in the parent.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["av", "hypothesis", "pytest", "h264dv.tester.explain"])
    receiver, sender = context.Pipe(duplex=False)
    (child := context.Process(target=_child, args=(sender, function, arguments))).start()
    sender.close()
    try:
        result, error = receiver.recv()
    except EOFError:
        child.join()
        result, error = None, f"the reader's process died with status {child.exitcode}"
    finally:
        child.kill()
        child.join()
    assert not error, error
    return result
