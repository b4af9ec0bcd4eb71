"""Say which transactions a tester's fail log or an analyser's capture points to."""

import argparse
import re
import shlex
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.report.replay import program
from h264dv.report.terminal import verdict
from h264dv.tester.explain import Explanation, explain, misses_of
from h264dv.tester.log import Log
from h264dv.tester.pattern import Pattern


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pattern", type=Path, help="the exported file, with its manifest beside it")
    parser.add_argument("log", type=Path, help="CSV: a fail log, or a capture")
    parser.add_argument(
        "--first-cycle",
        type=_signed,
        default=0,
        metavar="N",
        help="the number that the log gives the pattern's first vector (default: 0)",
    )
    count = options.whole_number(1, 10**6)
    parser.add_argument("--most", type=count, default=10, metavar="N", help="failures to show")
    options.add_sources(parser)


def _signed(text: str) -> int:
    if not re.fullmatch(r"-?\d{1,15}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is no whole number")
    return int(text)


def run(args: argparse.Namespace, out: Console) -> options.Report:
    pattern = Pattern(args.pattern)
    log = Log(args.log, pattern, args.first_cycle)
    shown: list[Explanation] = []
    cycles, last, pins = 0, None, set[str]()
    for each in explain(pattern, misses_of(log)):  # to the end: any row may show the log is foreign
        shown += [each] * (len(shown) < args.most)
        cycles, last = cycles + (each.cycle != last), each.cycle
        pins |= {miss.pin for miss in each.misses}
    notes = [*pattern.warnings(), *log.notes]
    for line in [*(f"Note: {note}" for note in notes), *map(str, shown)]:
        out.print(line)
    report: options.Report = {"passed": not shown, "failing_cycles": cycles, "notes": notes}
    if not shown:
        out.print(verdict(True, f"{args.log} shows no failure"))
        return report | {"failures": []}

    context = [f"--cores={each}" for each in args.cores] + [f"--hdl={args.hdl}"] * bool(args.hdl)
    words = [*program(), "vectors", "replay", str(args.pattern), "--waves", str(shown[0].cycle)]
    out.print(f"Waveform: {(command := shlex.join([*words, *context]))}")
    detail = (
        f"failing cycles: {cycles:,}; failing pins: {len(pins):,}; first {shown[0].transaction}"
    )
    out.print(verdict(False, detail))
    failures = [
        {"cycle": cycle, "transaction": transaction, "pins": [miss.pin for miss in misses]}
        for cycle, transaction, misses in shown
    ]
    return report | {"failures": failures, "waves": command}
