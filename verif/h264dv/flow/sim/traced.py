"""Runs a job with a trace that starts shortly before its failure, and shows the model's beats.

Both are known only afterwards, so the job first runs without a trace. It repeats itself exactly.
"""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from h264dv.exchange import CLOCK_NS, EXPECTED_SUFFIX
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.judge import HDL_BUCKET
from h264dv.flow.sim.run import Result, run_job

CLOCKS_BEFORE = 20_000
_CLOCKS_AFTER_AN_ASSERTION = 100
_TO_THE_END = 2**62


def run_traced(job: Job, folder: Path, clocks_before: int, say: Callable[[str], None]) -> Result:
    with tempfile.TemporaryDirectory(dir=folder.parent) as name:
        noted = run_job(replace(job, shown_cycles=(0, clocks_before)), Path(name, "opening"))
        failure_ns = noted.failure.time_ns if noted.failure else None
        first = max(0, (failure_ns or 0) // CLOCK_NS - clocks_before)
        if first:
            say(f"The trace starts at clock {first:,}; --before moves that")
        if not job.design.is_plain and _outlasts(noted, clocks_before):
            noted = run_job(replace(job, shown_cycles=(first, _TO_THE_END)), Path(name, "rest"))

        plusargs = [f"+h264dv_from={first * CLOCK_NS}"]
        if noted.failure and noted.failure.bucket == HDL_BUCKET and failure_ns is not None:
            until = failure_ns + _CLOCKS_AFTER_AN_ASSERTION * CLOCK_NS
            plusargs += [f"+h264dv_until={until}", "+verilator+error+limit+1000000"]
        engine = replace(job.engine, traces=True, runs_long=False, plusargs=tuple(plusargs))
        notes = noted.folder.glob(f"*{EXPECTED_SUFFIX}")
        result = run_job(replace(job, engine=engine), folder, given=notes)
    for file in folder.glob(f"*{EXPECTED_SUFFIX}"):
        file.unlink()
    if noted.failure and result.passed:  # as on a race that tracing has moved
        say("The job fails only without a trace")
        return replace(result, failure=noted.failure)
    return result


def _outlasts(result: Result, clocks: int) -> bool:
    """A hang is found long after its time."""
    if not (failure := result.failure):
        return result.outcome.cycles > clocks
    return failure.bucket == "hang" or (failure.time_ns or 0) > clocks * CLOCK_NS // 2
