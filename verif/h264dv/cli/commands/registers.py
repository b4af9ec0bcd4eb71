"""`h264dv registers`"""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.cores.register_files import write_register_files
from h264dv.report import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser, single=True)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="where the files go"
    )


def run(args: argparse.Namespace, out: Console) -> Report:
    (core,) = options.chosen_cores(args).load()
    files = list(map(str, write_register_files(core, args.output)))
    out.print(f"Wrote {', '.join(files)}")
    return {"passed": True, "files": files}
