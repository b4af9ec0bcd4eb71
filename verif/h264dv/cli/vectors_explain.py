"""Say which transactions a tester's fail log or an analyser's capture points to."""

import argparse
import re
import shlex
from itertools import islice
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.catalog import load_cores
from h264dv.report.replay import program
from h264dv.report.terminal import verdict
from h264dv.tester.explain import explain, judge
from h264dv.tester.log import Log
from h264dv.tester.log_sites import Site
from h264dv.tester.pattern import Pattern
from h264model.errors import InputError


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


def run(args: argparse.Namespace, out: Console) -> options.Report:
    pattern = Pattern(args.pattern)
    if pattern.cycles != pattern.manifest.cycles:
        raise InputError(f"{pattern.edit}, so the manifest's transactions do not fit its cycles")
    if not args.edited:
        pattern.require_unedited()
    if args.cores or args.hdl:  # they go into the command for the waveform, which must work
        load_cores([pattern.manifest.core], args.hdl, args.cores)
    log = Log(args.log, pattern, args.first_cycle, args.vector_is, frozenset(args.ignore))
    sites, notes = judge(log, args.most)

    notes = [*pattern.warnings(), *notes]
    for note in notes:
        out.print(f"Note: {note}")
    reports = [_report(site, len(sites) > 1, pattern, args, out) for site in sites]
    failed = [each for each in reports if each["passed"] is False]
    report: options.Report = {
        "passed": not failed,
        "failing_cycles": sum(each["failing_cycles"] for each in reports),
        "notes": notes + [note for each in reports for note in each["notes"]],
        "failures": [failure for each in reports for failure in each["failures"]],
        "sites": reports,
    }
    if len(sites) > 1:
        out.print(verdict(not failed, f"{len(failed):,} of {len(sites):,} sites fail"))
    return report | ({"waves": failed[0]["waves"]} if failed else {})


def _report(
    site: Site, is_one_of_many: bool, pattern: Pattern, args: argparse.Namespace, out: Console
) -> options.Report:
    whose = f"{site.name}: " * is_one_of_many
    doubt = site.doubt and f"line {site.doubt.line} {site.doubt.cause}"
    notes = [whose + note for note in [*site.notes, doubt] if note]
    shown = list(islice(explain(pattern, site.misses), args.most))
    for line in [*(f"Note: {note}" for note in notes), *(f"{whose}{each}" for each in shown)]:
        out.print(line)
    report: options.Report = {
        "site": site.name,
        "passed": site.passed,
        "failing_cycles": site.failing_cycles,
        "notes": notes,
        "failures": [
            {"cycle": cycle, "transaction": transaction, "pins": [miss.pin for miss in misses]}
            | ({"site": site.name} if is_one_of_many else {})
            for cycle, transaction, misses in shown
        ],
    }
    if site.passed is None:
        out.print(f"No verdict for {whose}no failure is listed, but nothing shows that it passed")
    elif site.passed:
        out.print(verdict(True, f"{whose}{args.log} shows no failure"))
    else:
        report["waves"] = _waves_command(args, shown[0].cycle)
        out.print(f"Waveform: {report['waves']}")
        counts = (
            f"failing cycles: {site.failing_cycles:,}; failing pins: {len(site.failing_pins):,}"
        )
        out.print(verdict(False, f"{whose}{counts}; first {shown[0].transaction}"))
    return report


def _waves_command(args: argparse.Namespace, cycle: int) -> str:
    words = [*program(), "vectors", "replay", str(args.pattern), "--waves", str(cycle)]
    words += [f"--cores={each}" for each in args.cores] + [f"--hdl={args.hdl}"] * bool(args.hdl)
    return shlex.join(words + ["--edited"] * args.edited)
