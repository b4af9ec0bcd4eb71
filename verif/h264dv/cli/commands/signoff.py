"""`h264dv signoff`"""

import argparse
from functools import partial

from rich.console import Console

from h264dv.cli import options, regression_options
from h264dv.flow.regress.verdicts import withdraw
from h264dv.flow.signoff.checklist import SEEDS
from h264dv.flow.signoff.evidence import Request, gather
from h264dv.flow.signoff.mutation.plan import FAULTS
from h264dv.report import Report, terminal
from h264dv.report.mutation import show_campaign
from h264dv.report.replay import Replay
from h264dv.report.signoff import show_signoff, write_signoff


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    parser.add_argument(
        "--seed", type=options.seed, default=1, metavar="N", help="the first; 1 by default"
    )
    count = options.whole_number(1, 1000)
    parser.add_argument(
        "--seeds", type=count, default=SEEDS, metavar="N", help="a pass needs %(default)s"
    )
    options.add_faults(parser, FAULTS, least=1)
    regression_options.add_farm(parser)
    options.add_timeout(parser, "wall-time limit of one simulation or proof")
    parser.add_argument(
        "--resume", action="store_true", help="keep the newest sign-off's jobs that still hold"
    )


def run(args: argparse.Namespace, out: Console) -> Report:
    withdraw("signoff")
    from h264dv.tester.gates.evidence import gates_by_core  # numba is slow to load

    request = Request(
        cores=options.chosen_cores(args),
        seed=args.seed,
        seeds=args.seeds,
        faults=args.faults,
        timeout=args.timeout,
        resume=args.resume,
    )
    farm, progress = regression_options.chosen_farm(args), terminal.progress(out)
    evidence = gather(request, farm, gates_by_core, progress, partial(show_campaign, out))

    replay = Replay.of(request.cores, request.timeout)
    record = write_signoff(evidence, request.seed, replay)
    show_signoff(out, evidence, replay, record["passed"])
    return record
