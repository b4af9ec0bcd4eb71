"""Show which tools were found and which are missing. It installs nothing."""

import argparse
import platform
import sys

from rich.console import Console

from h264dv.cli.options import Report
from h264dv.flow import toolchain
from h264dv.flow.paths import HDL_DIR
from h264dv.flow.system_tools import LIBPYTHON, SYSTEM_TOOLS
from h264dv.report.terminal import verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace, out: Console) -> Report:
    found = {"Python": f"{platform.python_version()}, {sys.executable}", "HDL": str(HDL_DIR)}
    missing = {}
    for name, need in toolchain.REQUIREMENTS.items():
        if tool := toolchain.find_tool(name):
            found[name] = f"{tool.version}, {tool.path}"
        else:
            remedy = f"{need.pinned} is installed on first use, or by `h264dv setup`"
            missing[name] = f"{toolchain.on_path(name)}; {remedy}"
    for each in SYSTEM_TOOLS:
        if path := each.find():
            found[each.name] = path
        else:
            missing[each.name] = f"needed for {each.needed_for}: {each.install_line}"

    for name, text in found.items():
        out.print(f"found    {name:18}{text}")
    for name, text in missing.items():
        out.print(f"missing  {name:18}{text}", style="yellow")
    ready = LIBPYTHON.name in found
    out.print(verdict(ready, f"the regression {'can' if ready else 'cannot'} run"))
    return {"passed": ready, "found": found, "missing": missing}
