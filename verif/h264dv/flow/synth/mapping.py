"""Yosys: from RTL to cells, with large synchronous arrays left out as RAMs."""

import json
import re
import shutil
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from h264dv.flow.cores.design import Design
from h264dv.flow.sim.lint import undriven_signal
from h264dv.flow.synth.generic import net_name
from h264dv.flow.synth.liberty import Library
from h264dv.flow.synth.reading import DESIGN, read_design, uses_systemverilog
from h264dv.flow.synth.yosys import SynthesisError, run_yosys

SMALLEST_RAM_BITS = 1024
LOAD_PF = 0.02
NETLIST = "netlist.v"
GATES = "netlist.blif"  # the same cells, and the RTL's names on the wires
RAMS = "rams.json"  # Yosys's description of each, by the number in its ports' names
CELLS = "cells.lib"
RAM_PORT_PREFIX = "h264dv_ram"

_LATCHES = {"$dlatch", "$adlatch", "$dlatchsr", "$sr"}
_BADLY_DRIVEN = re.compile(r"^Warning: (multiple conflicting drivers.*|.* has no driver)", re.M)


@dataclass(frozen=True)
class Size:
    """Of one instance, children included."""

    gates: int
    ram_bits: int


def gather_inputs(design: Design, library: Library, work: Path) -> None:
    """Copies all that a Mapper reads into its folder."""
    # read_slang would tie it off in silence.
    if uses_systemverilog(design) and (undriven := undriven_signal(design)):
        raise SynthesisError(undriven)
    read_design(design, work)
    shutil.copyfile(library.path, work / CELLS)
    constraints = f"set_driving_cell {library.driver_cell}\nset_load {LOAD_PF}\n"
    (work / "abc.constr").write_text(constraints)


class Mapper:
    """One run of the mapping, in a folder of its own that `gather_inputs` has filled."""

    def __init__(self, top: str, library: Library, work: Path) -> None:
        self._top, self._library, self._work = top, library, work

    def map(self, period_ns: float, flat: bool) -> dict[str, Size]:
        """The size of each module; of several parameter sets, the largest."""
        modules = self._elaborate(flat)
        rams = {name: _rams(module) for name, module in modules.items()}
        script = ["read_rtlil coarse.il"]
        for name, found in rams.items():
            for index, cell in enumerate(found):
                script += [f"cd {name}", f"rename {cell} {RAM_PORT_PREFIX}{index}", "cd"]
        if flat and rams[self._top]:
            # A RAM's pins become ports, which the timing constraints know by their names.
            script += [f"expose -evert -sep _ c:{RAM_PORT_PREFIX}*"]
            script += [f"delete -port o:{RAM_PORT_PREFIX}*_CLK"]
        script += [
            "opt -fast -full",
            f"memory_map t:$mem_v2 c:{RAM_PORT_PREFIX}* %d",
            "opt -full",
            "techmap",
            "opt -fast",
            "check -assert",  # on single gates, where a loop is really one
            f"dfflibmap -liberty {CELLS}",
            f"abc -liberty {CELLS} -constr abc.constr -D {period_ns * 1000:.0f}",
            "opt_clean -purge",
            f"tee -q -o sizes.json stat -json -liberty {CELLS}",
        ]
        if flat:
            script += ["splitnets", "opt_clean -purge", "rename -hide c:*", "rename -enumerate c:*"]
            script += [f"write_blif -attr -cname -conn {GATES}", "rename -hide w:*"]
            script += [f"write_verilog -noattr -noexpr -nohex -nodec -simple-lhs {NETLIST}"]
            cells = modules[self._top]["cells"]
            described = [cells[name] | {"name": name} for name in rams[self._top]]
            (self._work / RAMS).write_text(json.dumps(described))
        self._run(script)
        return self._sizes(modules, rams)

    def _elaborate(self, flat: bool) -> dict[str, Any]:
        self._run(
            [
                f"read_rtlil {DESIGN}",
                f"synth -top {self._top} {'-flatten' if flat else ''} -run :fine",
                "write_rtlil coarse.il",
                "write_json coarse.json",
            ]
        )
        modules: dict[str, Any] = json.loads((self._work / "coarse.json").read_text())["modules"]
        for module in modules.values():
            for cell in module["cells"].values():
                if cell["type"] in _LATCHES:
                    name = net_name(module, cell["connections"]["Q"][0])
                    raise SynthesisError(f"a latch holds {name or 'a value'}")
        return modules

    def _run(self, script: list[str]) -> None:
        # Yosys only warns, and drops the logic behind the wire: the figures would be too good.
        if badly_driven := _BADLY_DRIVEN.search(run_yosys(script, self._work)):
            raise SynthesisError(badly_driven[1])

    def _sizes(self, modules: dict[str, Any], rams: dict[str, dict[str, int]]) -> dict[str, Size]:
        stats = json.loads((self._work / "sizes.json").read_text())["modules"]
        areas = {name.removeprefix("\\"): each.get("area", 0) for name, each in stats.items()}

        def ram_bits(name: str) -> int:
            children = Counter(cell["type"] for cell in modules[name]["cells"].values())
            inner = sum(
                count * ram_bits(child) for child, count in children.items() if child in modules
            )
            return sum(rams[name].values()) + inner

        sizes = {
            name: Size(round(areas[name] / self._library.gate_area), ram_bits(name))
            for name in modules
        }
        by_size = sorted(sizes, key=lambda name: sizes[name].gates)
        return {_source_name(name): sizes[name] for name in by_size}


def _rams(module: dict[str, Any]) -> dict[str, int]:
    """Bits by cell. An array that is read without a clock, or never written, is logic."""
    found = {}
    for name, cell in module["cells"].items():
        if cell["type"] == "$mem_v2":
            value = cell["parameters"]
            bits = int(value["SIZE"], 2) * int(value["WIDTH"], 2)
            clocked = "0" not in value["RD_CLK_ENABLE"]
            if bits >= SMALLEST_RAM_BITS and clocked and int(value["WR_PORTS"], 2):
                found[name] = bits
    return found


def _source_name(module: str) -> str:
    """Yosys writes `$paramod...\\name\\...` for a parameter set, and slang `name$instance`."""
    return module.split("\\")[1] if module.startswith("$paramod") else module.split("$")[0]
