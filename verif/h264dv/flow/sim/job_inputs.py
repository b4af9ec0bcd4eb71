"""What is known of a job's inputs before it runs: its settings, listed files and tools."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.host.inputs import (
    digest,
    digest_of_file,
    digest_of_h264dv,
    installed_packages,
    last_change,
    own_files,
)
from h264dv.flow.host.toolchain import Tool
from h264dv.flow.sim.build import hdl_digest
from h264dv.flow.sim.job import Job


def files_of(core: Core) -> list[Path]:
    return core.files


class HdlDigests:
    """Of each job's HDL as it is now. Jobs that share a build are preprocessed once."""

    def __init__(self) -> None:
        self._by_build: dict[object, str | None] = {}

    def of(self, job: Job) -> str | None:
        if (build := (id(job.design), job.engine)) not in self._by_build:
            self._by_build[build] = hdl_digest(job.design, job.engine)
        return self._by_build[build]


class JobInputs:
    """The state of the files at the moment when this is made."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        designs = {id(job.design): job.design for job in jobs}  # thousands of jobs share a few
        # The times come first, so that no edit can slip in between them and the digests.
        own = {path: last_change(path) for path in own_files()}
        self._times = {
            key: own | {path: last_change(path) for path in files_of(design.core)}
            for key, design in designs.items()
        }
        shared = digest(digest_of_h264dv(), installed_packages(), sys.version_info)
        self._digests = {
            key: digest(shared, design, list(map(digest_of_file, files_of(design.core))))
            for key, design in designs.items()
        }

    def digest(self, job: Job) -> str:
        engine = replace(job.engine, tool=Tool(Path(), job.engine.tool.version))  # wherever it is
        return digest(vars(job) | {"design": self._digests[id(job.design)], "engine": engine})

    def edited_file(self, job: Job) -> Path | None:
        times = self._times[id(job.design)]
        return next((path for path, time in times.items() if last_change(path) != time), None)
