"""`h264dv doctor`"""

import argparse

from rich.console import Console

from h264dv.flow.host.survey import survey
from h264dv.flow.host.system_tools import LIBPYTHON
from h264dv.report import Report
from h264dv.report.terminal import verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace, out: Console) -> Report:
    found, missing = survey()
    for name, text in found.items():
        out.print(f"found    {name:18}{text}")
    for name, text in missing.items():
        out.print(f"missing  {name:18}{text}", style="yellow")
    ready = LIBPYTHON.name in found
    out.print(verdict(ready, f"the regression {'can' if ready else 'cannot'} run"))
    return {"passed": ready, "found": found, "missing": missing}
