"""Parses the command line, and turns what happens into an exit status."""

import argparse
import gc
import io
import json
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from typing import NoReturn

from h264dv.flow.regress.verdicts import withdraw
from h264dv.printable import printable
from h264dv.report.terminal import console
from h264model.errors import InputError

PASSED, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

# Each is a module of `cli/commands/`, which is loaded only when it is called.
COMMANDS = {
    "regress": "Run the regression, and write its coverage and report.",
    "waves": "Run one job with an FST trace, and open GTKWave on it.",
    "coverage": "Coverage of several runs.",
    "coverage merge": "Join runs of the same RTL in one report, and rank their jobs.",
    "init": "Write a first core.toml and bench for your core, from its ports.",
    "registers": "Write a C header and a table from a core's SystemRDL.",
    "signoff": "Gather the evidence for a tape-out, and fail if any of it falls short.",
    "mutate": "Plant single faults in the RTL, and list those that the regression would miss.",
    "formal": "Prove the claims that the cores list, with SymbiYosys.",
    "estimate": "Run a clip through a motion estimator's RTL, scored against the model.",
    "encode": "Encode a clip as H.264: as the core enc would, or with an estimator's decisions.",
    "rd": "Compare estimators or encoders by their rate-distortion curves, against an anchor.",
    "decode": "Run an H.264 stream through the decoder's RTL, or through the golden decoder.",
    "synth": "Count gates and RAM bits, and find the clock rate.",
    "vectors": "Chip-tester patterns: export, replay, grade and explain.",
    "vectors export": "Turn a scored test, or your own clip or stream, into patterns for a tester.",
    "vectors replay": "Play pattern files on the RTL or on the gate-level netlist.",
    "vectors grade": "Measure the stuck-at coverage of a set of patterns on the netlist.",
    "vectors explain": (
        "Say which transactions a tester's fail log or an analyser's capture points to."
    ),
    "bench": "Measure simulation speed: stock cocotb, the batch transport and the bare harness.",
    "lint": "Lint the RTL with Verilator -Wall; any warning fails.",
    "doctor": "Show which tools were found and which are missing. It installs nothing.",
    "setup": "Install the simulators and Yosys, unless those on PATH will do.",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="h264dv", description="Verifies H.264 hardware cores.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"h264dv {version('h264dv')}")
    _add_commands(parser, [], [word for word in words if not word.startswith("-")])
    return parser


def _add_commands(parser: argparse.ArgumentParser, group: list[str], words: list[str]) -> None:
    """Lists the commands of a group, and gives the one that `words` name its options."""
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in _members(group).items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        path = [*group, name]
        if words[: len(path)] != path:
            continue
        if _members(path):
            _add_commands(command, path, words)
        else:
            module = import_module(".".join(["h264dv.cli.commands", *path]))
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.set_defaults(run=module.run)


def _members(group: list[str]) -> dict[str, str]:
    """The summaries of the commands right below a group, by their last word."""
    paths = ((command.split(), summary) for command, summary in COMMANDS.items())
    return {path[-1]: summary for path, summary in paths if path[:-1] == group}


def _parse(words: list[str]) -> argparse.Namespace:
    try:
        return _parser(words).parse_args(words)
    except InputError:
        if words[:1] in (["regress"], ["signoff"]) and "--list" not in words:
            withdraw(words[0])
        raise


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else list(argv)
    as_json = "--json" in words
    gc.set_threshold(100_000)  # else it walks each of a million coverage points many times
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
