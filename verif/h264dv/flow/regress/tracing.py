"""Runs one job of a regression again, with a trace."""

import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.host.paths import build_dir, link_to, new_run_dir
from h264dv.flow.regress.earlier import failed_jobs, last_run
from h264dv.flow.sim.job import Job, Selection, plan_jobs
from h264dv.flow.sim.run import Result
from h264dv.flow.sim.seeds import fresh_seed
from h264dv.flow.sim.simulators import WAVES_FILE
from h264dv.flow.sim.traced import run_traced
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
    clocks_before: int,
    with_viewer: bool,
    say: Callable[[str], None],
) -> Trace:
    jobs = plan_jobs(cores, selection, [fresh_seed() if seed is None else seed], timeout)
    job = _failed_last_time(jobs, seed) or jobs[0]
    viewer = find_viewer() if with_viewer else None  # now, and not after the run

    say(f"Tracing {job.name}")
    stable = build_dir() / "traces" / job.stem
    _remove(stable)  # an older trace must not pass for this one
    result = run_traced(job, new_run_dir("waves") / job.name, clocks_before, say)
    trace = result.folder / WAVES_FILE
    if not (trace.exists() and trace.stat().st_size):
        return Trace(result)
    link_to(result.folder, stable)
    file = write_view(job.design, result.folder, result.failure, with_model=True)
    return Trace(result, View(stable / file.name, viewer), missing_signals(job.design))


def _remove(link: Path) -> None:
    if link.is_dir() and not link.is_symlink():  # a copy of build/ has made a folder of it
        shutil.rmtree(link)
    link.unlink(missing_ok=True)


def _failed_last_time(jobs: list[Job], seed: int | None) -> Job | None:
    """Of the jobs that match, one that failed in the newest regression, with its seed."""
    by_stem = {job.stem: job for job in jobs}
    for name in failed_jobs(last_run()):
        stem, _, its_seed = name.rpartition(".")
        if stem in by_stem and seed in (None, int(its_seed)):
            return replace(by_stem[stem], seed=int(its_seed))
    return None
