"""`h264dv decode`"""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.media.decode import Request, decode
from h264dv.report import Report, terminal
from h264dv.report.decode import show_decoding


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stream", type=Path, help="H.264, bare or in a container")
    options.add_core(parser)
    options.add_parameters(parser)
    options.add_dump(parser)
    options.add_timeout(parser, "wall-time limit between two results")


def run(args: argparse.Namespace, out: Console) -> Report:
    request = Request(
        stream=args.stream,
        cores=options.chosen_cores(args),
        parameters=options.chosen_parameters(args),
        dump=args.dump,
        timeout=args.timeout,
    )
    return show_decoding(out, decode(request, terminal.progress(out)))
