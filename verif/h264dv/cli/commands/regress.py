"""`h264dv regress`"""

import argparse
from pathlib import Path
from typing import NoReturn

from rich.console import Console

from h264dv.cli import options, regression_options
from h264dv.flow.host.paths import for_display, newest_run
from h264dv.flow.regress.journal import STATE_DIR
from h264dv.flow.regress.run_folder import saved_options
from h264dv.flow.regress.session import Request, regress
from h264dv.flow.regress.verdicts import withdraw
from h264dv.flow.sim.seeds import fresh_seed
from h264dv.report import Report, terminal
from h264dv.report.files import write_reports
from h264dv.report.regression import show_regression, show_verdict
from h264dv.report.replay import Replay
from h264model.errors import InputError

_NEWEST = object()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _add_what_to_run(parser)
    regression_options.add_farm(parser)
    parser.add_argument(
        "--resume",
        type=Path,
        nargs="?",
        const=_NEWEST,
        metavar="DIR",
        help="finish an interrupted run, by default the newest",
    )


def _add_what_to_run(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    regression_options.add_selection(parser)
    number = options.whole_number(1, 1000)
    parser.add_argument("--seeds", type=number, default=1, metavar="N", help="N seeds in a row")


def run(args: argparse.Namespace, out: Console) -> Report:
    resumed = newest_run("regress", STATE_DIR) if args.resume is _NEWEST else args.resume
    resumed = resumed and resumed.resolve()
    withdraw("regress")
    if resumed:
        args = _as_started(resumed, args)
    elif args.seed is None:
        args.seed = fresh_seed()
    request = Request(
        cores=options.chosen_cores(args),
        selection=regression_options.chosen_selection(args),
        seed=args.seed,
        seeds=args.seeds,
        timeout=args.timeout,
        words=_what_to_run(args),
    )
    farm = regression_options.chosen_farm(args)
    with regress(request, farm, resumed, terminal.progress(out)) as regression:
        identity = regression.revision.confirm()
        replay = Replay.of(request.cores, request.timeout)
        show_regression(out, regression, replay)
        record = write_reports(regression, identity, request.seed, replay)
        show_verdict(out, regression, identity, request.seed, request.selection.names)
    return record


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
