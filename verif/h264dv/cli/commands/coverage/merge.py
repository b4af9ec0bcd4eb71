"""`h264dv coverage merge`"""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.flow.regress.merging import merge_runs
from h264dv.report import Report
from h264dv.report.merge import check_folder, show_merge, write_merge


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "runs", type=Path, nargs="+", metavar="RUN", help="a folder such as build/regress"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="DIR",
        help="for the report; by default a new folder, to which build/merge links",
    )


def run(args: argparse.Namespace, out: Console) -> Report:
    if args.output:
        check_folder(args.output)
    merge = merge_runs(args.runs)
    record = write_merge(merge, args.output)
    show_merge(out, merge, Path(record["folder"]))
    return record
