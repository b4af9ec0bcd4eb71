"""What is known of a job's inputs before it runs: its settings, listed files and tools."""

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from h264dv.flow.host.inputs import (
    digest,
    digest_of_file,
    installed_packages,
    own_files,
    own_name,
    serves_every_job,
)
from h264dv.flow.host.process import in_parallel, usable_cpus
from h264dv.flow.host.toolchain import Tool
from h264dv.flow.sim.build import hdl_digest
from h264dv.flow.sim.job import Job


class HdlDigests:
    """Of each job's HDL as it is now. Jobs that share a build are preprocessed once."""

    def __init__(self) -> None:
        self._by_build: dict[object, str | None] = {}

    def of(self, job: Job) -> str | None:
        if job.build not in self._by_build:
            self._by_build[job.build] = hdl_digest(job.design, job.engine)
        return self._by_build[job.build]

    def prepare(self, jobs: Iterable[Job]) -> None:
        """Side by side, since each is a program to wait for."""
        with in_parallel(self.of, {job.build: job for job in jobs}.values(), usable_cpus()) as done:
            list(done)


class JobInputs:
    """The state of the files at the moment when this is made."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        designs = {id(job.design): job.design for job in jobs}  # thousands of jobs share a few
        common = [(own_name(f), digest_of_file(f)) for f in own_files() if serves_every_job(f)]
        shared = digest(common, installed_packages(), sys.version_info, os.getenv("PYTHONPATH"))
        self._digests = {
            key: digest(shared, design, list(map(digest_of_file, design.core.files)))
            for key, design in designs.items()
        }

    def digest(self, job: Job) -> str:
        """It holds wherever the simulator lies, and however the build is optimised."""
        engine = replace(job.engine, tool=Tool(Path(), job.engine.tool.version), runs_long=False)
        return digest(vars(job) | {"design": self._digests[id(job.design)], "engine": engine})
