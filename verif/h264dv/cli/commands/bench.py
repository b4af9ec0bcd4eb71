"""`h264dv bench`"""

import argparse

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.cores.choice import command_test
from h264dv.flow.host.paths import new_run_dir
from h264dv.flow.sim.speed import SpeedError, measure_speeds
from h264dv.report import Report, terminal
from h264dv.report.terminal import table, verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser, single=True)
    options.add_parameters(parser)
    parser.add_argument(
        "--cycles",
        type=options.whole_number(1, 10**9),
        default=1_000_000,
        metavar="N",
        help="about how long the stimulus is (default: %(default)s)",
    )


def run(args: argparse.Namespace, out: Console) -> Report:
    (core,) = options.chosen_cores(args).load()
    test, design = command_test(core, "bench"), options.chosen_parameters(args).design(core)
    try:
        speeds = measure_speeds(design, test, args.cycles, new_run_dir("bench"), out.print)
    except SpeedError as error:
        return terminal.failed(out, error)
    rates = {"stock": round(speeds.stock), "batch": round(speeds.batch), "bare": round(speeds.bare)}
    out.print(table([f"{speeds.cycles:,} cycles", "cycles a second"], rates.items()))
    gain, share = speeds.batch / speeds.stock, speeds.batch / speeds.bare
    out.print(verdict(True, f"batch runs at {gain:.1f} times stock, and {share:.0%} of bare"))
    return {"passed": True, "cycles": speeds.cycles, **rates}
