"""Checks that a worker's pass is about the text that the client has.

Only a job that has run knows all its includes and imports, and one may lie on a disk of the
worker's own.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from h264dv.flow.host.inputs import digest_of_file
from h264dv.flow.regress.attempt import Attempt
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.job_inputs import HdlDigests
from h264model.errors import InputError


class CrossCheck:
    def __init__(self, jobs: Sequence[Job]) -> None:
        self._jobs = {job.name: job for job in jobs}
        self._hdl = HdlDigests()
        self._file = cache(digest_of_file)

    def __call__(self, done: Attempt) -> None:
        if done.failure:
            return
        job = self._jobs[done.job]
        differing = [] if done.hdl == self._hdl.of(job) else [f"the HDL of {job.design.core.name}"]
        for name, digest in (done.reads or {}).items():
            # Other files, such as those of /etc, differ between machines for good reasons.
            if name.endswith(".py") and self._file(Path(name)) != digest:
                differing.append(name)
        if differing:
            raise InputError(
                f"{differing[0]}: a worker saw another text than the client; "
                "it is not shared, or was edited during the run"
            )
