"""`h264dv lint`"""

import argparse

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.sim.lint import lint
from h264dv.report import Report
from h264dv.report.terminal import verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)


def run(args: argparse.Namespace, out: Console) -> Report:
    runs = [each for core in options.chosen_cores(args).load() for each in lint(core)]
    complaints = {each.complaints: each.subject for each in reversed(runs) if each.complaints}
    for text, subject in complaints.items():
        out.print(f"{subject}:\n{text}\n")
    failed = sum(bool(each.complaints) for each in runs)
    out.print(verdict(not failed, f"{len(runs) - failed} of {len(runs)} lint runs are clean"))
    return {"passed": not failed, "complaints": list(complaints)}
