"""`h264dv init`"""

import argparse
import shlex
from pathlib import Path

from rich.console import Console

from h264dv.flow.starter.files import write_first_files
from h264dv.report import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files = "the file of the top module, and any that it needs from other folders"
    parser.add_argument("files", type=Path, nargs="+", metavar="TOP.v", help=files)
    parser.add_argument("--top", metavar="MODULE", help="where that file has several")
    parser.add_argument(
        "-D", "--define", action="append", default=[], metavar="NAME[=VALUE]", help="a macro"
    )
    parser.add_argument(
        "-o", "--output", type=Path, default=Path(), metavar="DIR", help="the core's folder"
    )


def run(args: argparse.Namespace, out: Console) -> Report:
    macros = (word.partition("=") for word in args.define)
    defines = {name: value if equals else True for name, equals, value in macros}
    started = write_first_files(args.files, args.top, defines, args.output)
    for interface, ports in started.interfaces.items():
        out.print(f"{interface}: {', '.join(ports)}")
    out.print(f"Wrote {' and '.join(map(str, started.files))}. Check these guesses, and then run:")
    out.print(
        shlex.join(["h264dv", "regress", "--cores", str(args.output), "--core", started.core])
    )
    files = list(map(str, started.files))
    return {"passed": True, "core": started.core, "files": files, "interfaces": started.interfaces}
