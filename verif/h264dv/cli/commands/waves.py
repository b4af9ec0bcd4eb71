"""`h264dv waves`"""

import argparse

from rich.console import Console

from h264dv.cli import options, regression_options
from h264dv.flow.host.paths import for_display
from h264dv.flow.regress.tracing import trace_job
from h264dv.flow.sim.traced import CLOCKS_BEFORE
from h264dv.report import Report
from h264dv.report.terminal import verdict
from h264dv.report.waves import show_view


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    regression_options.add_selection(parser)
    parser.add_argument(
        "--before",
        type=options.whole_number(1, 10**12),
        default=CLOCKS_BEFORE,
        metavar="CLOCKS",
        help="trace so many before the failure (default: %(default)s)",
    )
    parser.add_argument("--no-open", action="store_true", help="only print GTKWave's command")


def run(args: argparse.Namespace, out: Console) -> Report:
    cores, selection = options.chosen_cores(args).load(), regression_options.chosen_selection(args)
    trace = trace_job(
        cores, selection, args.seed, args.timeout, args.before, not args.no_open, out.print
    )

    result, job = trace.result, trace.result.job
    out.print(verdict(result.passed, str(result.failure or job.name)))
    report: Report = {
        "passed": result.passed,
        "job": job.name,
        "failure": result.failure and str(result.failure),
    }
    if not trace.view:
        out.print(f"No trace was written; see {for_display(result.log)}")
        return report | {"passed": False}
    if trace.missing_signals:
        out.print(
            f"[waves] names signals that the design lacks: {', '.join(trace.missing_signals)}"
        )
    return report | show_view(out, trace.view)
