"""`h264dv mutate`"""

import argparse

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.signoff.mutation.campaign import hunt
from h264dv.flow.signoff.mutation.hunter import BaselineError
from h264dv.flow.signoff.mutation.plan import FAULTS, SEED, plan_campaign
from h264dv.report import Report, terminal
from h264dv.report.mutation import campaign_record, show_campaign


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser, single=True)
    options.add_faults(parser, FAULTS, least=0)
    parser.add_argument(
        "--further",
        type=options.whole_number(0, options.MOST_FAULTS),
        metavar="N",
        help="so many faults of state and limits, and a survivor among them fails",
    )
    options.add_list(parser, "--fault", "only this one")
    parser.add_argument(
        "--seed",
        type=options.seed,
        default=SEED,
        metavar="N",
        help="of the faults and of the jobs; %(default)s by default",
    )
    options.add_jobs(parser)


def run(args: argparse.Namespace, out: Console) -> Report:
    (core,) = options.chosen_cores(args).load()
    plan = plan_campaign(core, args.seed, args.faults, args.fault, args.further)
    try:
        campaign = hunt(plan, options.chosen_jobs(args), terminal.progress(out))
    except BaselineError as error:
        return terminal.failed(out, error, error.log)
    show_campaign(out, campaign)
    return campaign_record(campaign)
