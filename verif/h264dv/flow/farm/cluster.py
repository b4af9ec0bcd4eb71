"""A pool on a Dask cluster whose workers share the client's file system."""

import logging
import pickle
import secrets
import ssl
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import Any

import distributed
from distributed.comm.core import CommClosedError

from h264dv.flow.farm import worker as cluster_worker
from h264dv.flow.farm.access import checked_address, refuse_open_ports, security_for
from h264dv.flow.farm.needs import Needs
from h264dv.flow.farm.site import Site, pack, versions
from h264dv.flow.host.inputs import digest_of_file, digest_of_h264dv
from h264dv.flow.host.paths import build_dir
from h264dv.flow.host.process import Item, Product, raise_if_stopping
from h264model.errors import InputError

CONNECT_SECONDS = 5
_ANSWER_SECONDS = 60
_CHECK_SECONDS = 600  # each worker reads the user's streams
_STOP_SECONDS = 15
_POLL_SECONDS = 0.05
_RETRIES = 2  # of a call whose own process died; Dask counts the deaths of workers itself
_SPARE_CALLS = 16  # a queue makes an adaptive cluster grow
_WHOSE = "is DASK_CONFIG that of this cluster?"


class _Client(distributed.Client):
    def __del__(self) -> None:
        """Dask's would wait for a client that never connected, and then print a traceback."""


@contextmanager
def connect(
    address: str, at_once: int | None, needs: Needs, say: Callable[[str], None], wait_seconds: float
) -> Iterator["Cluster"]:
    """Returns once there are workers, and each has passed the check."""
    address = checked_address(address)
    # They print tracebacks of what we say in a line, and go on after the client has closed.
    for name in ("distributed", "distributed.client", "tornado.general"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    with ExitStack() as stack:
        client = _new_client(address)
        stack.callback(_close, client)

        marks = []
        for folder in (build_dir(), *needs.folders):
            folder.mkdir(parents=True, exist_ok=True)
            mark = stack.enter_context(tempfile.NamedTemporaryFile(prefix=".shared-", dir=folder))
            marks.append(Path(mark.name))
        files = {path: digest_of_file(path) for path in needs.files}
        site = Site(versions(), digest_of_h264dv(), needs.tools, files, marks)
        cluster = Cluster(client, address, pack(site.check), at_once, say, wait_seconds)
        cluster.check_workers()
        yield cluster


class Cluster:
    def __init__(
        self,
        client: Any,
        address: str,
        check: bytes,
        at_once: int | None,
        say: Callable[[str], None],
        wait_seconds: float,
    ) -> None:
        self._client, self._address, self._at_once = client, address, at_once
        self._say, self._wait_seconds = say, wait_seconds
        self._ticket = cluster_worker.Ticket(secrets.token_hex(8), str(build_dir()), check)
        self._keys = (f"h264dv-{self._ticket.id}-{number}" for number in count())
        self._threads, self._counted_at = 0, float("-inf")
        self._empty_since: float | None = None

    def check_workers(self) -> None:
        with self._in_one_line():
            identity = self._client.sync(
                self._client.scheduler.identity, callback_timeout=_ANSWER_SECONDS
            )
        refuse_open_ports("scheduler", [identity["address"]])
        self._count_threads()
        if not self._threads:
            with self.run(bool, [0]) as products:  # an adaptive cluster starts none without a task
                next(products)
        with self._in_one_line():
            answers = self._client.run(
                cluster_worker.admit,
                self._ticket,
                on_error="return",
                callback_timeout=_CHECK_SECONDS,
            )
        for worker, objection in sorted(answers.items()):
            if isinstance(objection, str):
                raise InputError(f"worker {worker}: {objection}")
            if objection and not isinstance(objection, OSError):  # one that has left is no harm
                cause = _first_line(objection)
                raise InputError(f"worker {worker}: it cannot run this h264dv: {cause}")

    @contextmanager
    def run(
        self, work: Callable[[Item], Product], items: Iterable[Item]
    ) -> Iterator[Iterator[Product]]:
        futures: list[Any] = []
        try:
            yield self._products((pack(partial(work, item)) for item in items), futures)
        finally:
            if futures:
                self._stop(futures)

    def _products(self, calls: Iterator[bytes], futures: list[Any]) -> Iterator[Any]:
        """Only a few calls are handed out at a time: memory stays flat, and the order is kept."""
        submit = partial(self._client.submit, cluster_worker.call, self._ticket, retries=_RETRIES)
        while True:
            room = (self._at_once or 2 * self._threads + _SPARE_CALLS) - len(futures)
            for call in islice(calls, max(room, 0)):
                with self._in_one_line():
                    futures.append(submit(call, key=next(self._keys)))
            if not futures:
                return
            if not (done := [future for future in futures if future.done()]):
                time.sleep(_POLL_SECONDS)
            for future in done:
                if answer := self._fetch(future):
                    futures.remove(future)
                    yield _product(*answer)
            raise_if_stopping()
            self._count_threads()

    def _fetch(self, future: Any) -> tuple[str, bytes] | None:
        """None if the answer has died with its worker, and is being made again."""
        with self._in_one_line(), suppress(TimeoutError):
            worker, answer = future.result(timeout=CONNECT_SECONDS)
            return worker, answer
        return None

    def _count_threads(self) -> None:
        if (now := time.monotonic()) < self._counted_at + 1:
            return
        with self._in_one_line():
            threads = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
        refuse_open_ports("worker", threads)
        self._threads, self._counted_at = sum(threads.values()), now
        if self._threads:
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = now
            self._say(f"{self._address} has no workers; waiting up to {self._wait_seconds:g} s")
        elif now - self._empty_since >= self._wait_seconds:
            raise InputError(
                f"{self._address}: no workers for {self._wait_seconds:g} s; "
                "start some, or raise --wait"
            )

    def _stop(self, futures: list[Any]) -> None:
        """Workers stop by themselves once the tasks are gone; this waits to see it."""
        deadline = time.monotonic() + _STOP_SECONDS
        with suppress(Exception):  # the scheduler may be gone, and the first error says so
            for future in futures:
                future.release()
            while self._client.status == "running" and (left := deadline - time.monotonic()) > 0:
                running = self._client.run(
                    cluster_worker.calls_running,
                    self._ticket.id,
                    on_error="ignore",
                    callback_timeout=left,
                )
                if not any(running.values()):
                    return
                time.sleep(_POLL_SECONDS)

    @contextmanager
    def _in_one_line(self) -> Iterator[None]:
        try:
            yield
        except (distributed.KilledWorker, cluster_worker.CallDiedError):
            raise InputError(
                f"{self._address}: a job died at each try, perhaps for lack of memory; "
                "see the workers' logs"
            ) from None
        except Exception as error:  # Dask's errors have no common base
            if self._client.status != "running" or isinstance(error, OSError | CancelledError):
                raise InputError(f"{self._address}: lost the scheduler") from None
            raise InputError(
                f"{self._address}: {_first_line(error)}; "
                "the scheduler and its workers need the same h264dv and Dask as the client"
            ) from None


def _new_client(address: str) -> Any:
    """In a thread, since Dask would wait for ever on a port that accepts and says nothing."""
    made: Future[Any] = Future()
    new: Any = partial(_Client, security=security_for(address), set_as_default=False)

    def make() -> None:
        try:
            made.set_result(new(address, timeout=CONNECT_SECONDS))
        except Exception as error:
            made.set_exception(error)

    threading.Thread(target=make, daemon=True).start()
    try:
        return made.result(2 * CONNECT_SECONDS)
    except (OSError, MemoryError) as error:  # Dask reads another server's greeting as a length
        raise InputError(f"{address}: {_why_not_connected(address, error)}") from None
    except Exception as error:  # whatever listens there may send anything
        raise InputError(f"{address}: no usable Dask scheduler ({_first_line(error)})") from None


def _why_not_connected(address: str, error: BaseException) -> str:
    hung_up = isinstance(error, CommClosedError)
    if not address.startswith("tls://"):
        return "no Dask scheduler answers there" + "; if it takes TLS, write tls://" * hung_up
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if isinstance(cause, ssl.SSLCertVerificationError):
        return f"the scheduler's certificate is not trusted ({cause.verify_message}); {_WHOSE}"
    if hung_up:
        return f"the scheduler refused this client's certificate, or speaks no TLS; {_WHOSE}"
    return "no Dask scheduler answers there over TLS"


def _product(worker: str, answer: bytes) -> Any:
    error, product = pickle.loads(answer)
    if isinstance(error, InputError | OSError):
        raise InputError(f"worker {worker}: {error}")
    if error:
        raise error
    return product


def _close(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=CONNECT_SECONDS)


def _first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0][:200].rstrip(".") or type(error).__name__
