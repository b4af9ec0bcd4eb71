"""Parses the command line, and turns what happens into an exit status."""

import argparse
import io
import json
import re
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from types import ModuleType
from typing import NoReturn

from h264dv.cli import (
    bench,
    decode,
    doctor,
    encode,
    estimate,
    formal,
    lint,
    mutate,
    rd,
    regress,
    setup,
    signoff,
    synth,
    vectors,
    waves,
)
from h264dv.printable import printable
from h264dv.report.terminal import console
from h264dv.report.verdicts import withdraw
from h264model.errors import InputError

PASSED, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_COMMANDS = (
    regress,
    waves,
    signoff,
    mutate,
    formal,
    estimate,
    encode,
    rd,
    decode,
    synth,
    vectors,
    bench,
    lint,
    doctor,
    setup,
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="h264dv", description="Verifies H.264 hardware cores.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"h264dv {version('h264dv')}")
    _add_commands(parser, _COMMANDS)
    return parser


def _add_commands(parser: argparse.ArgumentParser, modules: Sequence[ModuleType]) -> None:
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in modules:
        name, summary = re.split("[._]", module.__name__)[-1], module.__doc__
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if hasattr(module, "SUBCOMMANDS"):
            _add_commands(command, module.SUBCOMMANDS)
            continue
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.set_defaults(run=module.run)


def _parse(words: list[str]) -> argparse.Namespace:
    try:
        return _parser().parse_args(words)
    except InputError:
        if words[:1] in (["regress"], ["signoff"]):
            withdraw(words[0])
        raise


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else list(argv)
    as_json = "--json" in words
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name may not fit the terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) is not signal.SIG_IGN:  # nohup means what it says
            signal.signal(stop, signal.default_int_handler)
    try:
        args = _parse(words)
        report = args.run(args, console(stderr=as_json))
        status = PASSED if report["passed"] else FAILED
    except (InputError, OSError) as error:
        report, status = {"passed": False, "error": _one_line(error)}, BAD_INPUT
    except (KeyboardInterrupt, SystemError) as error:
        if not _is_interrupt(error):
            raise
        report, status = {"passed": False, "error": "interrupted"}, INTERRUPTED
    if status in (BAD_INPUT, INTERRUPTED):
        print(f"h264dv: {report['error']}", file=sys.stderr)
    if as_json:
        print(json.dumps(report))
    return status


def _is_interrupt(error: BaseException | None) -> bool:
    """One that comes while numba's code calls back into Python arrives inside a SystemError."""
    while isinstance(error, SystemError):
        error = error.__cause__ or error.__context__
    return isinstance(error, KeyboardInterrupt)


def _one_line(error: Exception) -> str:
    text = str(error)
    if isinstance(error, OSError) and error.filename:
        text = f"{error.filename}: {error.strerror}"
    return printable(" ".join(text.splitlines()))
