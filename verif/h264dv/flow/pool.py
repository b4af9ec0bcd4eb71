"""Runs calls here or on a cluster, through one interface.

    with open_pool(args.scheduler, args.jobs, Needs.of(jobs)) as pool:
        with pool.run(work, items) as products:
            ...

For a cluster `work` must be a module's function, or a `partial` of one. Items and products must
pickle, and their paths be absolute. A call may run twice, even at once, so it should work in a
folder that it names anew. Each `Tool` in it becomes the worker's own, of the same version.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Protocol, Self

from h264dv.flow.job import Job
from h264dv.flow.job_inputs import files_of
from h264dv.flow.process import Item, Product, in_parallel, usable_cpus
from h264dv.flow.toolchain import Tool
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


@dataclass(frozen=True)
class Needs:
    """What a worker must have, beside this h264dv and the build folder."""

    tools: Sequence[Tool] = ()
    files: Sequence[Path] = ()  # with the same content
    folders: Sequence[Path] = ()  # shared, and writable

    @classmethod
    def of(cls, jobs: Sequence[Job], folders: Sequence[Path] = ()) -> Self:
        cores = {id(job.design.core): job.design.core for job in jobs}.values()
        files = {file for core in cores for file in files_of(core)}
        files |= {Path(job.options["stream"]) for job in jobs if "stream" in job.options}
        return cls(list({job.engine.tool for job in jobs}), sorted(files), folders)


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
    from h264dv.flow.cluster import connect

    with connect(scheduler, at_once, needs, say, wait_seconds) as cluster:
        yield cluster
