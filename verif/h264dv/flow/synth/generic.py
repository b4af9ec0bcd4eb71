"""Yosys: from RTL to its generic gates, which need no cell library."""

import json
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from h264dv.flow.cores.design import Design
from h264dv.flow.synth.cache import cached
from h264dv.flow.synth.reading import DESIGN, read_design
from h264dv.flow.synth.yosys import run_yosys

_ADDERS, _GATES = "adders.v", "gates.json"
# Each module is mapped once, however many instances it has. With -keepdc Yosys picks no value for
# an X or for a register that powers up unknown: another synthesis might pick the other one.
_SCRIPT = [
    f"read_rtlil {DESIGN}",
    'logger -werror "multiple conflicting drivers"',
    "check",
    "opt_expr -keepdc",
    "opt_clean",
    "memory_narrow",
    "memory_nordff",
    "memory_collect",
    "memory_map r:WR_PORTS=0 r:SIZE<16",
    "opt -fast -keepdc -noff",
    "wreduce -keepdc",
    "alumacc",
    f"techmap -map {_ADDERS} -map +/techmap.v",
    "dfflegalize -cell $_DFF_P_ x -cell $_DFFSR_PPP_ x -cell $_DLATCH_P_ x",
    "opt_clean",
    f"write_json {_GATES}",
]


def generic_gates(design: Design, announce: Callable[[str], object]) -> dict[str, Any]:
    """The modules, in Yosys's JSON."""
    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        read_design(design, work := Path(name))

        def make() -> list[str]:
            announce(f"Synthesizing {design.core.name}, config {design.config}")
            shutil.copy(Path(__file__).with_name(_ADDERS), work)
            run_yosys(_SCRIPT, work)
            return [_GATES]

        folder = cached(f"{design.core.name}-gates", work, None, make)
    modules: dict[str, Any] = json.loads((folder / _GATES).read_bytes())["modules"]
    return modules


def net_name(module: dict[str, Any], bit: int | str) -> str | None:
    """As the RTL has it."""
    nets = module["netnames"].items()
    return next((n for n, net in nets if not net["hide_name"] and bit in net["bits"]), None)
