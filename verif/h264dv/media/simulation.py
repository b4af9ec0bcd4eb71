"""The job that takes a user's file through a core."""

from typing import Any

from h264dv.flow.cores.design import Design
from h264dv.flow.host.paths import new_run_dir
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result, run_job
from h264dv.flow.sim.simulators import Engine
from h264dv.progress import Advance
from h264model.blocks import MB_SIZE
from h264model.video import Clip

# From here on, the run gains more from an optimised build than that costs.
_LONG_CLIP_MACROBLOCKS, _LONG_STREAM_BYTES = 5000, 2**20


def batch_engine(runs_long: bool = False) -> Engine:
    return Engine("verilator", ensure_tool("verilator"), "batch", runs_long=runs_long)


def engine_for_clip(clip: Clip) -> Engine:
    return batch_engine(
        clip.frames * clip.width * clip.height / MB_SIZE**2 >= _LONG_CLIP_MACROBLOCKS
    )


def engine_for_stream(size: int) -> Engine:
    return batch_engine(size >= _LONG_STREAM_BYTES)


def file_job(
    design: Design, engine: Engine, test: str, settings: dict[str, Any], timeout: int
) -> Job:
    return Job(design, engine, test, seed=1, options=settings, wall_seconds=timeout)


def run_file_job(job: Job, command: str, advance: Advance) -> Result:
    """In a new run's folder, which is the parent of the result's."""
    return run_job(job, new_run_dir(command) / "job", advance)
