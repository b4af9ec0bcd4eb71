"""Yosys: from RTL to cells, with large synchronous arrays left out as RAMs."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from h264dv.flow.design import Design
from h264dv.flow.lint import undriven_signal
from h264dv.flow.process import first_error, run_logged
from h264dv.flow.sources import with_clean_text
from h264dv.flow.synth.liberty import Library
from h264dv.flow.toolchain import Tool

SMALLEST_RAM_BITS = 1024
LOAD_PF = 0.02
NETLIST = "netlist.v"
GATES = "netlist.blif"  # the same cells, and the RTL's names on the wires
RAMS = "rams.json"  # Yosys's description of each, by the number in its ports' names
CELLS = "cells.lib"
RAM_PORT_PREFIX = "h264dv_ram"
YOSYS_LOG = "yosys.log"

_LATCHES = {"$dlatch", "$adlatch", "$dlatchsr", "$sr"}
_BADLY_DRIVEN = re.compile(r"^Warning: (multiple conflicting drivers.*|.* has no driver)", re.M)
_LOOP = re.compile(r"found logic loop in module .*:\n((?:    .*\n)+)")


class SynthesisError(Exception):
    """The design cannot be built: a latch, a loop, or what a tool refuses."""


@dataclass(frozen=True)
class Size:
    """Of one instance, children included."""

    gates: int
    ram_bits: int


class Mapper:
    """One run of the mapping, in a folder of its own."""

    def __init__(self, design: Design, library: Library, yosys: Tool, work: Path) -> None:
        self._design, self._library, self._yosys, self._work = design, library, yosys, work
        self._top = design.core.spec.top
        work.mkdir()
        (work / CELLS).symlink_to(library.path)
        constraints = f"set_driving_cell {library.driver_cell}\nset_load {LOAD_PF}\n"
        (work / "abc.constr").write_text(constraints)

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
                *self._read_commands(),
                f"synth -top {self._top} {'-flatten' if flat else ''} -run :fine",
                "delete t:$print t:$check",  # $display and assertions are no hardware
                "write_rtlil coarse.il",
                "write_json coarse.json",
            ]
        )
        modules: dict[str, Any] = json.loads((self._work / "coarse.json").read_text())["modules"]
        for module in modules.values():
            for cell in module["cells"].values():
                if cell["type"] in _LATCHES:
                    raise SynthesisError(
                        f"a latch holds {_net_name(module, cell['connections']['Q'])}"
                    )
        return modules

    def _read_commands(self) -> list[str]:
        """Links stand in for the user's paths and a file for the defines: no text needs quoting."""
        core = with_clean_text(self._design.core, self._work)
        overrides = self._design.overrides
        defines = "".join(f"`define {each.replace('=', ' ', 1)}\n" for each in core.defines)
        (self._work / "defines.v").write_text(defines)
        inputs = [*(f"-I{name}" for name in self._link("include", core.includes)), "defines.v"]
        files = " ".join([*inputs, *self._link("source", core.sources)])
        values = {name: "".join(str(value).split()) for name, value in overrides.items()}
        if any(source.suffix == ".sv" for source in core.sources):
            if undriven := undriven_signal(self._design):  # read_slang would tie it off in silence
                raise SynthesisError(undriven)
            options = "".join(f" -G {name}={value}" for name, value in values.items())
            return [f"read_slang --keep-hierarchy --single-unit --top {self._top}{options} {files}"]
        options = "".join(f" -chparam {name} {value}" for name, value in values.items())
        return [
            f"read_verilog {'' if self._design.verilog_2005 else '-sv'} -defer {files}",
            f"hierarchy -check -top {self._top}{options}",
            f"rename -top {self._top}",
        ]

    def _link(self, kind: str, paths: Iterable[Path]) -> list[str]:
        names = []
        for index, path in enumerate(paths):
            names.append(f"{kind}{index}_{re.sub(r'[^A-Za-z0-9_.]', '_', path.name)}")
            (self._work / names[-1]).symlink_to(path)
        return names

    def _run(self, script: list[str]) -> None:
        (self._work / "script.ys").write_text("\n".join(script) + "\n")
        log = self._work / YOSYS_LOG
        env = self._yosys.env() | {"TMPDIR": str(self._work)}  # Yosys caches libraries there
        status = run_logged([self._yosys.path, "-s", "script.ys"], log, env)
        text = log.read_text(errors="replace")
        # Yosys only warns, and drops the logic behind the wire: the figures would be too good.
        if badly_driven := _BADLY_DRIVEN.search(text):
            raise SynthesisError(badly_driven[1])
        if status and (loop := _LOOP.search(text)):
            wires = re.findall(r"wire \\(\S+)", loop[1])
            raise SynthesisError(f"a combinational loop through {', '.join(wires[:4]) or 'logic'}")
        if status:
            error = re.search(r"^.*(ERROR|error): .*", text, re.M)
            raise SynthesisError(error[0] if error else first_error(text, "Yosys was killed"))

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


def _net_name(module: dict[str, Any], bits: list[int]) -> str:
    nets = module["netnames"].items()
    return next(
        (n for n, net in nets if not net["hide_name"] and bits[0] in net["bits"]), "a value"
    )


def _source_name(module: str) -> str:
    """Yosys writes `$paramod...\\name\\...` for a parameter set, and slang `name$instance`."""
    return module.split("\\")[1] if module.startswith("$paramod") else module.split("$")[0]
