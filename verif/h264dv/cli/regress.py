"""Run the regression, and write its coverage and report."""

import argparse
import shlex
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NoReturn

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.job import WALL_SECONDS, Job, plan_jobs
from h264dv.flow.journal import STATE_DIR
from h264dv.flow.paths import for_display, mark_newest, new_run_dir, newest_run
from h264dv.flow.pool import WAIT_SECONDS, Needs, Pool, open_pool
from h264dv.flow.regression import Regression, run_regression
from h264dv.flow.revision import Revision
from h264dv.flow.run_folder import occupied, save_options, saved_options
from h264dv.plural import counted
from h264dv.report import terminal
from h264dv.report.identity import identity_text
from h264dv.report.replay import Replay, program
from h264dv.report.verdicts import REPORT_FILE, remove_reports, withdraw
from h264model.errors import InputError

_NEWEST = object()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _add_what_to_run(parser)
    add_where_to_run(parser)
    parser.add_argument(
        "--resume",
        type=Path,
        nargs="?",
        const=_NEWEST,
        metavar="DIR",
        help="finish an interrupted run, by default the newest",
    )


def add_where_to_run(parser: argparse.ArgumentParser) -> None:
    options.add_jobs(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--wait",
        type=options.whole_number(1, 10**7),
        default=WAIT_SECONDS,
        metavar="SECONDS",
        help="how long the cluster may be without workers (default: %(default)s)",
    )


def _add_what_to_run(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    options.add_selection(parser)
    number = options.whole_number(1, 1000)
    parser.add_argument("--seeds", type=number, default=1, metavar="N", help="N seeds in a row")


def run(args: argparse.Namespace, out: Console) -> options.Report:
    resumed = newest_run("regress", STATE_DIR) if args.resume is _NEWEST else args.resume
    resumed = resumed and resumed.resolve()
    withdraw("regress")
    with ExitStack() as stack:
        if resumed:
            args = _as_started(resumed, args)
            stack.enter_context(occupied(resumed))
        elif args.seed is None:
            args.seed = options.fresh_seed()
        seeds = options.seeds_from(args.seed, args.seeds)
        selection = options.chosen_selection(args)
        cores = options.chosen_cores(args)
        revision = Revision(cores, selection.streams)
        jobs = plan_jobs(cores, selection, seeds, args.timeout)

        needs = Needs.of(jobs, [resumed] if resumed else [])
        with open_pool(args.scheduler, args.jobs, needs, out.print, args.wait) as pool:
            if folder := resumed:
                mark_newest("regress", folder)
                remove_reports(folder)
            else:
                folder = new_run_dir("regress")
                stack.enter_context(occupied(folder))
                save_options(folder, _what_to_run(args))
            stack.enter_context(_telling_how_to_resume(folder, args, out))
            out.print(f"{counted(len(jobs), 'job')}, seed {args.seed}")
            regression = run_jobs(jobs, revision, folder, pool, bool(resumed), out)
        return _report(regression, args, selection.names, out)


def run_jobs(
    jobs: list[Job], revision: Revision, folder: Path, pool: Pool, resume: bool, out: Console
) -> Regression:
    done = count(1)
    with terminal.progress_bar("jobs", len(jobs)) as advance:
        return run_regression(
            jobs, folder, pool, lambda _: advance(next(done)), resume, out.print, revision
        )


def _report(
    regression: Regression, args: argparse.Namespace, only: list[str], out: Console
) -> options.Report:
    from h264dv.report.files import write_reports  # matplotlib is slow to load

    identity = regression.revision.confirm()
    replay = Replay(replay_context(args))
    terminal.show_regression(out, regression, replay)
    record = write_reports(regression, identity, args.seed, replay)
    out.print(f"\n{identity_text(identity)}")
    out.print(f"Report: {for_display(regression.folder / REPORT_FILE)}")
    failed = len(regression.failures)
    detail = f"{len(regression.results) - failed} passed, {failed} failed, seed {args.seed}"
    if only:  # an exported SIM must not narrow it unseen
        detail += f"; only {', '.join(only)}"
    out.print(terminal.verdict(regression.passed, detail))
    return record


def replay_context(args: argparse.Namespace) -> list[str]:
    words = ["--hdl", str(args.hdl.resolve())] if args.hdl else []
    words += [word for folder in args.cores for word in ("--cores", str(folder.resolve()))]
    return words + (["--timeout", str(args.timeout)] if args.timeout != WALL_SECONDS else [])


class _WhatToRun(argparse.ArgumentParser):
    def __init__(self, source: str = "") -> None:
        super().__init__(source, add_help=False, allow_abbrev=False)
        _add_what_to_run(self)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: its saved options are damaged: {message}")


def _what_to_run(args: argparse.Namespace) -> list[str]:
    """The options that choose the jobs, in words that mean the same from any folder."""
    words = []
    for name, default in vars(_WhatToRun().parse_args([])).items():
        if (value := getattr(args, name)) != default:
            for each in value if isinstance(value, list) else [value]:
                words.append(f"--{name}={each.absolute() if isinstance(each, Path) else each}")
    return words


def _as_started(folder: Path, args: argparse.Namespace) -> argparse.Namespace:
    if given := _what_to_run(args):
        flag = given[0].partition("=")[0]
        raise InputError(f"{flag} cannot go with --resume, which runs what the regression began")
    parser = _WhatToRun(for_display(folder))
    saved = parser.parse_args(saved_options(folder))
    if saved.seed is None:
        parser.error("no seed")
    return argparse.Namespace(**vars(args) | vars(saved))


@contextmanager
def _telling_how_to_resume(folder: Path, args: argparse.Namespace, out: Console) -> Iterator[None]:
    words = [*program(), "regress", "--resume", for_display(folder)]
    command = shlex.join(words + (["--scheduler", args.scheduler] if args.scheduler else []))
    try:
        yield
    except KeyboardInterrupt:
        with suppress(OSError):  # the terminal may be what went away
            out.print(f"To resume: {command}")
        raise
    except InputError as error:
        raise InputError(f"{error}. To resume: {command}") from None
