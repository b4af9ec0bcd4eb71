"""Which of the tools this machine has."""

import platform
import sys
from typing import NamedTuple

from h264dv.flow.host import toolchain
from h264dv.flow.host.paths import HDL_DIR
from h264dv.flow.host.system_tools import SYSTEM_TOOLS


class Survey(NamedTuple):
    found: dict[str, str]  # by name: where it is
    missing: dict[str, str]  # by name: how to get it


def survey() -> Survey:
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
    return Survey(found, missing)
