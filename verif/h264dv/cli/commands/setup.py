"""`h264dv setup`"""

import argparse

from rich.console import Console

from h264dv.flow.host.toolchain import REQUIREMENTS, ensure_tool
from h264dv.report import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace, out: Console) -> Report:
    tools = {name: ensure_tool(name) for name in REQUIREMENTS}
    for name, tool in tools.items():
        out.print(f"{name} {tool.version}: {tool.path}")
    return {"passed": True, "tools": {name: str(tool.path) for name, tool in tools.items()}}
