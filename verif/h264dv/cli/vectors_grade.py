"""Measure the stuck-at coverage of a set of patterns on the netlist."""

import argparse
from collections import Counter, defaultdict

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.paths import for_display, new_run_dir
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.plural import counted
from h264dv.report.terminal import table, verdict
from h264dv.tester.gates.netlist import netlist_of
from h264dv.tester.pattern import Pattern, find_patterns
from h264dv.tester.replay import ReplayError
from h264model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_patterns(parser)
    parser.add_argument("--edited", action="store_true", help="a file may differ from its export")
    options.add_liberty(parser)
    count, seed = options.whole_number(1, 10**7), options.whole_number(0, options.LARGEST_SEED)
    parser.add_argument(
        "--faults", type=count, default=2000, metavar="N", help="the sample (default: %(default)s)"
    )
    parser.add_argument("--seed", type=seed, default=1, metavar="N", help="of sample and power-up")
    percent = options.whole_number(0, 100)
    parser.add_argument(
        "--at-least", type=percent, default=0, metavar="PERCENT", help="or it fails"
    )


def run(args: argparse.Namespace, out: Console) -> options.Report:
    by_core: dict[str, list[Pattern]] = defaultdict(list)
    for pattern in find_patterns(args.patterns, args.core):
        if not args.edited:
            pattern.require_unedited()
        same_core = by_core[pattern.manifest.core]
        if same_core and _parameters(same_core[0]) != _parameters(pattern):
            raise InputError(f"{pattern.path}: its parameters are not those of {same_core[0].path}")
        same_core.append(pattern)
    cores = {name: _one(patterns, args, out) for name, patterns in by_core.items()}
    report = {"passed": all(each["passed"] for each in cores.values()), "cores": cores}
    return (next(iter(cores.values())) if len(cores) == 1 else {}) | report


def _parameters(pattern: Pattern) -> dict[str, int | str]:
    """Those that are no whole numbers are among the overrides alone."""
    return {**pattern.manifest.overrides, **pattern.manifest.parameters}


def _one(patterns: list[Pattern], args: argparse.Namespace, out: Console) -> options.Report:
    from h264dv.tester.grade import grade  # numba is slow to load

    design, *_ = (pattern.design(args.hdl, args.cores) for pattern in patterns)
    for warning in (warning for pattern in patterns for warning in pattern.warnings(design)):
        out.print(f"Warning: {warning}")

    def tell(pattern: Pattern, found: int) -> None:
        out.print(f"{pattern.path}: {counted(found, 'more fault')}")

    try:
        netlist = netlist_of(design, options.chosen_library(args), out.print)
        result = grade(netlist, patterns, args.faults, args.seed, tell)
    except (ReplayError, SynthesisError) as error:
        out.print(verdict(False, str(error)))
        return {"passed": False, "failure": str(error)}

    sampled = Counter(result.sample.values())
    missed = Counter(result.sample[fault] for fault in result.undetected)
    rows = ((module, sampled[module], count) for module, count in missed.most_common())
    out.print(table(["module", "sampled", "undetected"], rows))
    listing = new_run_dir("grade") / "undetected.txt"
    listing.write_text("".join(sorted(f"{result.sample[f]} {f}\n" for f in result.undetected)))
    out.print(f"Undetected faults: {for_display(listing)}")

    percent = 100 * result.detected / len(result.sample)
    low, high = (round(100 * each, 1) for each in result.interval)
    detail = (
        f"{design.core.name}: {percent:.1f}% stuck-at coverage (95% interval: {low} to {high}%), "
        f"from {len(result.sample):,} of {result.population:,}"
    )
    out.print(verdict(percent >= args.at_least, detail))
    return {
        "passed": percent >= args.at_least,
        "coverage": round(percent, 2),
        "interval": [low, high],
        "faults": result.population,
        "sampled": len(result.sample),
        "detected": result.detected,
        "undetected": dict(missed.most_common()),
        "undetected_file": str(listing),
    }
