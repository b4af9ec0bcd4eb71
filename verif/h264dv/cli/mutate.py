"""Plant single faults in the RTL, and list those that the regression would miss."""

import argparse
from itertools import count
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.mutation.campaign import Campaign, run_campaign
from h264dv.flow.mutation.hunter import BaselineError
from h264dv.flow.mutation.plan import FAULTS, SEED, Plan, plan_campaign
from h264dv.flow.paths import for_display, new_run_dir
from h264dv.plural import counted
from h264dv.report import terminal
from h264dv.report.mutation import campaign_record, show_campaign

_MOST_FAULTS = 10**5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser, single=True)
    add_faults(parser, least=0)
    parser.add_argument(
        "--further",
        type=options.whole_number(0, _MOST_FAULTS),
        metavar="N",
        help="so many faults of state and limits, and a survivor among them fails",
    )
    options.add_list(parser, "--fault", "only this one")
    parser.add_argument(
        "--seed",
        type=options.whole_number(0, options.LARGEST_SEED),
        default=SEED,
        metavar="N",
        help="of the faults and of the jobs; %(default)s by default",
    )
    options.add_jobs(parser)


def add_faults(parser: argparse.ArgumentParser, least: int = 1) -> None:
    number = options.whole_number(least, _MOST_FAULTS)
    parser.add_argument(
        "--faults", type=number, default=FAULTS, metavar="N", help="%(default)s by default"
    )


def run(args: argparse.Namespace, out: Console) -> options.Report:
    (core,) = options.chosen_cores(args)
    plan = plan_campaign(core, args.seed, args.faults, args.fault, args.further)
    try:
        campaign = hunt(plan, new_run_dir("mutate"), options.chosen_jobs(args), out)
    except BaselineError as error:
        out.print(terminal.verdict(False, f"{error} (log: {for_display(error.log)})"))
        return {"passed": False, "failure": str(error)}
    show_campaign(out, campaign)
    return campaign_record(campaign)


def hunt(plan: Plan, folder: Path, workers: int, out: Console) -> Campaign:
    faults, jobs = counted(len(plan.planted), "fault"), counted(len(plan.jobs), "job")
    out.print(f"{plan.core.name}: {faults}, up to {jobs} for each")
    done = count(1)
    with terminal.progress_bar("faults", len(plan.planted)) as advance:
        return run_campaign(plan, folder, workers, lambda _: advance(next(done)))
