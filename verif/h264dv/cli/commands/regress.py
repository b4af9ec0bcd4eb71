"""`h264dv regress`"""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import regression_options, what_to_run
from h264dv.flow.host.paths import newest_run
from h264dv.flow.regress.entries import STATE_DIR
from h264dv.flow.regress.session import regress
from h264dv.flow.regress.shrinking import shrink_buckets
from h264dv.flow.regress.verdicts import withdraw
from h264dv.report import Report, terminal
from h264dv.report.files import write_reports
from h264dv.report.regression import show_jobs, show_regression, show_verdict
from h264dv.report.replay import Replay

_NEWEST = object()
_SWITCHES = {
    "--list": "name the jobs, and run none",
    "--changed": "take the last run's seed, and skip the jobs that passed with the same inputs",
    "--failed": "only the jobs that failed in the last run, with its options",
    "--stop-first": "end at the first failure",
    "--shrink": "cut a job of each bucket down to few transactions",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what_to_run.add_arguments(parser)
    for flag, meaning in _SWITCHES.items():
        parser.add_argument(flag, action="store_true", help=meaning)
    regression_options.add_farm(parser)
    parser.add_argument(
        "--resume",
        type=Path,
        nargs="?",
        const=_NEWEST,
        metavar="DIR",
        help="finish an interrupted run, by default the newest",
    )


def run(args: argparse.Namespace, out: Console) -> Report:
    resumed = newest_run("regress", STATE_DIR) if args.resume is _NEWEST else args.resume
    resumed = resumed and resumed.resolve()
    if not args.list:
        withdraw("regress")
    request = what_to_run.chosen_request(args, resumed)
    if args.list:
        return show_jobs(out, request.plan(request.cores.load()))

    farm, progress = regression_options.chosen_farm(args), terminal.progress(out)
    with regress(request, farm, resumed, progress) as regression:
        if args.shrink:
            regression = shrink_buckets(regression, progress.say)
        identity = regression.revision.confirm()
        replay = Replay.of(request.cores, request.timeout, request.selection.parameters)
        show_regression(out, regression, replay, with_holes=not request.selection.smoke)
        record = write_reports(regression, identity, request.seed, replay, request.limits)
        show_verdict(out, regression, identity, request.seed, request.limits)
    return record
