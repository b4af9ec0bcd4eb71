"""The job that takes a user's file through a core."""

from typing import Any

from h264dv.flow.cores.design import Design
from h264dv.flow.host.paths import new_run_dir
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result, run_job
from h264dv.flow.sim.simulators import Engine
from h264dv.progress import Advance


def fastest_engine() -> Engine:
    return Engine("verilator", ensure_tool("verilator"), "batch")


def file_job(design: Design, test: str, settings: dict[str, Any], timeout: int) -> Job:
    return Job(design, fastest_engine(), test, seed=1, options=settings, wall_seconds=timeout)


def run_file_job(job: Job, command: str, advance: Advance) -> Result:
    """In a new run's folder, which is the parent of the result's."""
    return run_job(job, new_run_dir(command) / "job", advance)
