"""`h264dv vectors explain`"""

import argparse
import re
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.cores.choice import CoreChoice
from h264dv.report import Report
from h264dv.report.vectors.explain import show_diagnosis
from h264dv.tester.sessions.diagnosis import Request, diagnose


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pattern", type=Path, help="the exported file, with its manifest beside it")
    parser.add_argument("log", type=Path, help="CSV: a fail log, or a capture")
    parser.add_argument(
        "--first-cycle",
        type=_signed,
        metavar="N",
        help="the number that the log gives the pattern's first vector (default: 0)",
    )
    parser.add_argument(
        "--vector-is",
        choices=("cycle", "row"),
        help="what a column Vector counts; a repeat is one row of the pattern's file",
    )
    parser.add_argument(
        "--ignore", action="append", default=[], metavar="COLUMN", help="a column that is no pin"
    )
    parser.add_argument("--edited", action="store_true", help="a file may differ from its export")
    count = options.whole_number(1, 10**6)
    parser.add_argument(
        "--most", type=count, default=10, metavar="N", help="failures to show for each site"
    )
    options.add_sources(parser)


def _signed(text: str) -> int:
    if not re.fullmatch(r"-?\d{1,15}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is no whole number")
    return int(text)


def run(args: argparse.Namespace, out: Console) -> Report:
    request = Request(
        pattern=args.pattern,
        log=args.log,
        first_cycle=args.first_cycle,
        vector_is=args.vector_is,
        ignored=frozenset(args.ignore),
        edited=args.edited,
        most=args.most,
        cores=CoreChoice([], args.hdl, args.cores, options.chosen_additions(args)),
    )
    return show_diagnosis(out, diagnose(request))
