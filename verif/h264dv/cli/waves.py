"""Run one job with an FST trace, and open GTKWave on it."""

import argparse
import json
import os
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.job import Job, plan_jobs
from h264dv.flow.paths import for_display, new_run_dir, newest_run
from h264dv.flow.run import run_job
from h264dv.flow.simulators import WAVES_FILE
from h264dv.flow.system_tools import GTKWAVE
from h264dv.flow.waves import missing_signals, write_view
from h264dv.report.terminal import verdict
from h264dv.report.verdicts import RESULTS_FILE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    options.add_selection(parser)
    parser.add_argument("--no-open", action="store_true", help="only print GTKWave's command")


def run(args: argparse.Namespace, out: Console) -> options.Report:
    seed = options.fresh_seed() if args.seed is None else args.seed
    jobs = plan_jobs(
        options.chosen_cores(args), options.chosen_selection(args), [seed], args.timeout
    )
    job = _failed_last_time(jobs, args.seed) or jobs[0]
    gtkwave = None if args.no_open else viewer()

    out.print(f"Tracing {job.name}")
    job = replace(job, engine=replace(job.engine, flavour="trace"))
    result = run_job(job, new_run_dir("waves") / job.name)
    out.print(verdict(result.passed, str(result.failure or job.name)))
    report: options.Report = {
        "passed": result.passed,
        "job": job.name,
        "failure": result.failure and str(result.failure),
    }
    trace = result.folder / WAVES_FILE
    if not (trace.exists() and trace.stat().st_size):
        out.print(f"No trace was written; see {for_display(result.log)}")
        return report | {"passed": False}
    if missing := missing_signals(job.design):
        out.print(f"[waves] names signals that the design lacks: {', '.join(missing)}")
    return report | show(write_view(job.design, result.folder, result.failure), gtkwave, out)


def viewer() -> Path | None:
    """GTKWave, where there is a screen for it."""
    on_screen = sys.platform == "darwin" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return GTKWAVE.require() if on_screen else None


def show(view: Path, gtkwave: Path | None, out: Console) -> options.Report:
    trace = view.with_name(WAVES_FILE)
    out.print(shlex.join(["gtkwave", for_display(trace), for_display(view)]))
    if gtkwave:
        subprocess.run([gtkwave, trace, view], stdout=sys.stderr)
    return {"trace": str(trace), "view": str(view)}


def _failed_last_time(jobs: list[Job], seed: int | None) -> Job | None:
    """Of the jobs that match, one that failed in the newest regression, with its seed."""
    try:
        results = json.loads((newest_run("regress", RESULTS_FILE) / RESULTS_FILE).read_text())[
            "results"
        ]
    except (OSError, ValueError, KeyError):
        return None
    for result in results:
        if not result["passed"] and seed in (None, result["seed"]):
            for job in (replace(each, seed=result["seed"]) for each in jobs):
                if job.name == result["job"]:
                    return job
    return None
