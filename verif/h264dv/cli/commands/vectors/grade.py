"""`h264dv vectors grade`"""

import argparse

from rich.console import Console

from h264dv.cli import options
from h264dv.report import Report, by_core


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_patterns(parser)
    parser.add_argument("--edited", action="store_true", help="a file may differ from its export")
    options.add_liberty(parser)
    count = options.whole_number(1, 10**7)
    parser.add_argument(
        "--faults", type=count, default=2000, metavar="N", help="the sample (default: %(default)s)"
    )
    parser.add_argument(
        "--seed", type=options.seed, default=1, metavar="N", help="of sample and power-up"
    )
    percent = options.whole_number(0, 100)
    parser.add_argument(
        "--at-least", type=percent, default=0, metavar="PERCENT", help="or it fails"
    )


def run(args: argparse.Namespace, out: Console) -> Report:
    from h264dv.report.vectors.grade import show_grade  # numba is slow to load
    from h264dv.tester.sessions.grade import Request, grade_patterns

    request = Request(
        patterns=args.patterns,
        cores=options.chosen_cores(args),
        edited=args.edited,
        liberty=args.liberty,
        faults=args.faults,
        seed=args.seed,
    )
    grades = grade_patterns(request, out.print)
    return by_core({core: show_grade(out, core, grade, args.at_least) for core, grade in grades})
