"""What the jobs of a run ask of a cluster's workers."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from h264dv.flow.host.toolchain import Tool
from h264dv.flow.sim.job import Job


@dataclass(frozen=True)
class Needs:
    """What a worker must have, beside this h264dv and the build folder."""

    tools: Sequence[Tool] = ()
    files: Sequence[Path] = ()  # with the same content
    folders: Sequence[Path] = ()  # shared, and writable

    @classmethod
    def of(cls, jobs: Sequence[Job], folders: Sequence[Path] = ()) -> Self:
        cores = {id(job.design.core): job.design.core for job in jobs}.values()
        files = {file for core in cores for file in core.files}
        files |= {Path(job.options["stream"]) for job in jobs if "stream" in job.options}
        return cls(list({job.engine.tool for job in jobs}), sorted(files), folders)
