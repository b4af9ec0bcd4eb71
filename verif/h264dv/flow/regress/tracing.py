"""Runs one job of a regression again, with a trace."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from h264dv.flow.cores.catalog import Core
from h264dv.flow.host.paths import new_run_dir, newest_run
from h264dv.flow.regress.verdicts import RESULTS_FILE
from h264dv.flow.sim.job import Job, Selection, plan_jobs
from h264dv.flow.sim.run import Result, run_job
from h264dv.flow.sim.seeds import fresh_seed
from h264dv.flow.sim.simulators import WAVES_FILE
from h264dv.flow.sim.viewer import View, find_viewer
from h264dv.flow.sim.waves import missing_signals, write_view


@dataclass(frozen=True)
class Trace:
    result: Result
    view: View | None = None  # None if the simulator wrote no trace
    missing_signals: Sequence[str] = ()


def trace_job(
    cores: Sequence[Core],
    selection: Selection,
    seed: int | None,
    timeout: int,
    with_viewer: bool,
    say: Callable[[str], None],
) -> Trace:
    jobs = plan_jobs(cores, selection, [fresh_seed() if seed is None else seed], timeout)
    job = _failed_last_time(jobs, seed) or jobs[0]
    viewer = find_viewer() if with_viewer else None  # now, and not after the run

    say(f"Tracing {job.name}")
    job = replace(job, engine=replace(job.engine, flavour="trace"))
    result = run_job(job, new_run_dir("waves") / job.name)
    trace = result.folder / WAVES_FILE
    if not (trace.exists() and trace.stat().st_size):
        return Trace(result)
    view = View(write_view(job.design, result.folder, result.failure), viewer)
    return Trace(result, view, missing_signals(job.design))


def _failed_last_time(jobs: list[Job], seed: int | None) -> Job | None:
    """Of the jobs that match, one that failed in the newest regression, with its seed."""
    try:
        file = newest_run("regress", RESULTS_FILE) / RESULTS_FILE
        results = json.loads(file.read_text())["results"]
    except (OSError, ValueError, KeyError):
        return None
    for result in results:
        if not result["passed"] and seed in (None, result["seed"]):
            for job in (replace(each, seed=result["seed"]) for each in jobs):
                if job.name == result["job"]:
                    return job
    return None
