"""Run the regression, and write its coverage and report."""

import argparse
from itertools import count

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.job import WALL_SECONDS, plan_jobs
from h264dv.flow.paths import for_display, new_run_dir
from h264dv.flow.process import usable_cpus
from h264dv.flow.regression import run_regression
from h264dv.report import terminal
from h264dv.report.replay import Replay


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    options.add_selection(parser)
    number = options.whole_number(1, 1000)
    parser.add_argument("--seeds", type=number, default=1, metavar="N", help="N seeds in a row")
    parser.add_argument(
        "--jobs", type=number, default=usable_cpus(), metavar="N", help="N at a time"
    )


def run(args: argparse.Namespace, out: Console) -> options.Report:
    seed = options.fresh_seed() if args.seed is None else args.seed
    seeds = [(seed + step) % (options.LARGEST_SEED + 1) for step in range(args.seeds)]
    selection = options.chosen_selection(args)
    jobs = plan_jobs(options.chosen_cores(args), selection, seeds, args.timeout)
    folder, replay = new_run_dir("regress"), Replay(_context(args))
    out.print(f"{len(jobs)} jobs, seed {seed}")
    done = count(1)
    with terminal.progress_bar("jobs", len(jobs)) as advance:
        regression = run_regression(jobs, folder, args.jobs, lambda _: advance(next(done)))

    from h264dv.report.files import REPORT_FILE, write_reports  # matplotlib is slow to load

    terminal.show_regression(out, regression, replay)
    record = write_reports(regression, seed, replay)
    out.print(f"\nReport: {for_display(folder / REPORT_FILE)}")
    failed = len(regression.failures)
    detail = f"{len(jobs) - failed} passed, {failed} failed, seed {seed}"
    if only := selection.names:  # an exported SIM must not narrow it unseen
        detail += f"; only {', '.join(only)}"
    out.print(terminal.verdict(regression.passed, detail))
    return record


def _context(args: argparse.Namespace) -> list[str]:
    words = ["--hdl", str(args.hdl.resolve())] if args.hdl else []
    words += [word for folder in args.cores for word in ("--cores", str(folder.resolve()))]
    words += ["--level", args.level] if args.level != "regress" else []
    return words + (["--timeout", str(args.timeout)] if args.timeout != WALL_SECONDS else [])
