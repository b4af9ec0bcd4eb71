"""The process that makes one call for a worker, and ends it if the worker hangs up or dies."""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection

from h264dv.flow.host.process import in_parallel

GRACE_SECONDS = 3


def _answer(call: bytes) -> bytes:
    """A pickle of (the exception, the product)."""
    try:
        return pickle.dumps((None, pickle.loads(call)()))
    except Exception as error:
        error.add_note(f"On the worker:\n{traceback.format_exc()}")
        try:
            pickle.loads(answer := pickle.dumps((error, None)))
        except Exception:  # not every exception survives the trip
            return pickle.dumps((RuntimeError(error.__notes__[-1]), None))
        return answer


def _stop_on_hang_up(worker: Connection) -> None:
    worker.poll(None)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(GRACE_SECONDS)  # for the tools to be killed; plain Python would not stop
    os._exit(1)


def _main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    worker = Connection(int(sys.argv[1]))
    with suppress(KeyboardInterrupt, EOFError, ConnectionError):
        call = worker.recv_bytes()
        threading.Thread(target=_stop_on_hang_up, args=[worker], daemon=True).start()
        with in_parallel(_answer, [call], workers=1) as answers:
            answer = next(answers)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        worker.send_bytes(answer)
    os._exit(0)


if __name__ == "__main__":
    _main()
