"""`h264dv formal`"""

import argparse

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.signoff.formal import check_claims
from h264dv.report import Report
from h264dv.report.formal import show_claims


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    options.add_list(parser, "--proof", "only this proof")
    options.add_jobs(parser)
    options.add_timeout(parser, "wall-time limit of one proof with one parameter set")


def run(args: argparse.Namespace, out: Console) -> Report:
    cores, workers = options.chosen_cores(args), options.chosen_jobs(args)
    return show_claims(out, check_claims(cores, args.proof, workers, args.timeout, out.print))
