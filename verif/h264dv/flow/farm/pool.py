"""Runs calls here or on a cluster, through one interface.

    with open_pool(scheduler, at_once, Needs.of(jobs)) as pool:
        with pool.run(work, items) as products:
            ...

For a cluster `work` must be a module's function, or a `partial` of one. Items and products must
pickle, and their paths be absolute. A call may run twice, even at once, so it should work in a
folder that it names anew. Each `Tool` in it becomes the worker's own, of the same version.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Protocol

from h264dv.flow.farm.needs import Needs
from h264dv.flow.host.process import Item, Product, in_parallel, usable_cpus
from h264model.errors import InputError

WAIT_SECONDS = 120


class Pool(Protocol):
    def run(
        self, work: Callable[[Item], Product], items: Iterable[Item]
    ) -> AbstractContextManager[Iterator[Product]]:
        """Gives the products as they come. Leaving the block stops whatever still runs."""


@dataclass(frozen=True)
class LocalPool:
    workers: int

    def run(
        self, work: Callable[[Item], Product], items: Iterable[Item]
    ) -> AbstractContextManager[Iterator[Product]]:
        return in_parallel(work, items, self.workers)


@contextmanager
def open_pool(
    scheduler: str | None,
    at_once: int | None,
    needs: Needs,
    say: Callable[[str], None] = lambda _: None,
    wait_seconds: float = WAIT_SECONDS,
) -> Iterator[Pool]:
    """Without `at_once`, it is one call for each CPU here, or for each thread of the cluster."""
    if scheduler is None:
        yield LocalPool(at_once or usable_cpus())
        return
    if not (find_spec("dask") and find_spec("distributed")):
        raise InputError("--scheduler needs Dask; install it with: pip install 'h264dv[cluster]'")
    from h264dv.flow.farm.cluster import connect

    with connect(scheduler, at_once, needs, say, wait_seconds) as cluster:
        yield cluster


@dataclass(frozen=True)
class Farm:
    """Where a user wants the jobs to run."""

    scheduler: str | None = None
    at_once: int | None = None
    wait_seconds: float = WAIT_SECONDS

    @property
    def local_workers(self) -> int:
        """For the work that stays on this machine."""
        return self.at_once or usable_cpus()

    def open(self, needs: Needs, say: Callable[[str], None]) -> AbstractContextManager[Pool]:
        return open_pool(self.scheduler, self.at_once, needs, say, self.wait_seconds)
