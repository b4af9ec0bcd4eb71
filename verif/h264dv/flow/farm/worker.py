"""What runs in a Dask worker.

A worker outlives edits and serves many clients, so it only passes bytes. Each call gets a new
process, with today's code and its client's build folder.
"""

import asyncio
import multiprocessing
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from distributed import Reschedule, get_worker

from h264dv.flow.farm.call import GRACE_SECONDS
from h264model.errors import InputError

_POLL_SECONDS = 0.1

_admitted: set[str] = set()  # the tickets whose check this worker has passed
_running: list[str] = []


class Ticket(NamedTuple):
    id: str
    build_dir: str
    check: bytes  # a call that raises if this worker is unfit


class CallDiedError(Exception):
    """The one exception of a task, and so the only cause for Dask to try it again."""


async def admit(ticket: Ticket) -> str | None:
    """Why this worker is unfit, if it is. It does not queue behind other clients' tasks."""
    return await asyncio.to_thread(_objection, ticket, lambda: True)


def call(ticket: Ticket, packed: bytes) -> tuple[str, bytes]:
    """The worker's address, and the answer."""
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def is_wanted() -> bool:
        # Dask cannot stop a thread. It marks the task, also when the client has been killed.
        closing = worker.status.name in ("closing", "closed", "failed")
        return task.state == "executing" and not closing

    _running.append(ticket.id)
    try:
        if objection := _objection(ticket, is_wanted):  # it may have joined late
            return worker.address, pickle.dumps((InputError(objection), None))
        return worker.address, _in_new_process(ticket, packed, is_wanted)
    finally:
        _running.remove(ticket.id)


def calls_running(ticket_id: str) -> int:
    return _running.count(ticket_id)


def _objection(ticket: Ticket, is_wanted: Callable[[], bool]) -> str | None:
    if ticket.id not in _admitted:
        error, _ = pickle.loads(_in_new_process(ticket, ticket.check, is_wanted))
        if error:
            return str(error)
        _admitted.add(ticket.id)
    return None


def _in_new_process(ticket: Ticket, packed: bytes, is_wanted: Callable[[], bool]) -> bytes:
    ours, theirs = multiprocessing.Pipe()
    path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    with theirs:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", "h264dv.flow.farm.call", str(theirs.fileno())],
            env=os.environ | {"H264DV_BUILD_DIR": ticket.build_dir, "PYTHONPATH": path},
            stdin=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            start_new_session=True,  # it must outlive a killed worker, to kill the simulator
        )
    try:
        ours.send_bytes(packed)
        while not ours.poll(_POLL_SECONDS):
            if not is_wanted():
                raise Reschedule  # in case it is wanted again by now
        return ours.recv_bytes()
    except (EOFError, OSError):
        raise CallDiedError("the process of a call died; see the worker's log") from None
    finally:
        ours.close()
        try:
            child.wait(2 * GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
