"""The netlist that `h264dv synth` measures, mapped once for each content."""

import hashlib
import json
import re
import shutil
import tempfile
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from h264dv.flow.build import locked
from h264dv.flow.design import Design
from h264dv.flow.paths import build_dir
from h264dv.flow.process import run_logged
from h264dv.flow.synth import mapping, timing
from h264dv.flow.synth.figures import TARGET_PERIOD_NS
from h264dv.flow.synth.liberty import Library
from h264dv.flow.synth.mapping import CELLS, GATES, NETLIST, RAM_PORT_PREFIX, RAMS, Mapper
from h264dv.flow.toolchain import ensure_tool
from h264dv.tester.gates.cells import Cell, read_cells
from h264dv.tester.manifest import file_hash
from h264dv.tester.pattern import rtl_hash
from h264model.errors import InputError

RAM_PINS = ("WR_DATA", "WR_EN", "WR_ADDR", "RD_EN", "RD_ADDR", "RD_DATA")
_FUNCTIONS, _PERIOD = "cells.json", "period"


class Ram(NamedTuple):
    name: str  # its pins are the netlist's ports, with this before them
    path: str  # of the array in the RTL
    width: int
    address_bits: int


class Instance(NamedTuple):
    name: str
    cell: str
    nets: dict[str, str]  # by pin
    source: str = ""  # where Yosys found it, if it still knows


class Netlist:
    def __init__(self, design: Design, folder: Path) -> None:
        self.design, self.folder, self.verilog = design, folder, folder / NETLIST
        self.instances: list[Instance] = []
        self.aliases: dict[str, str] = {}  # a net, and the one that drives it
        self.ports: list[str] = []  # bit by bit, the lowest of a port first
        with (folder / GATES).open() as lines:
            for keyword, *words in filter(None, map(str.split, lines)):
                if keyword == ".subckt":
                    nets = dict(word.split("=", 1) for word in words[1:])
                    self.instances.append(Instance("", words[0], nets))
                elif keyword == ".cname":
                    self.instances[-1] = self.instances[-1]._replace(name=words[0])
                elif keyword == ".attr" and words[0] == "src":
                    self.instances[-1] = self.instances[-1]._replace(source=words[1])
                elif keyword == ".conn":
                    self.aliases[words[1]] = words[0]
                elif keyword in (".inputs", ".outputs"):
                    self.ports += words
        described = json.loads((folder / RAMS).read_text())
        self.rams = [self._ram(number, each) for number, each in enumerate(described)]

    @cached_property
    def library(self) -> dict[str, Cell]:
        """The cells that are used."""
        cells = read_cells(self.folder / _FUNCTIONS)
        used = sorted({instance.cell for instance in self.instances})
        for name in used:
            if name not in cells or not cells[name].is_known:
                raise self.unsupported(f"the cell {name}")
        return {name: cells[name] for name in used}

    def bits(self, port: str) -> list[str]:
        """A port's nets, the lowest first."""
        return list(filter(re.compile(rf"{re.escape(port)}(\[-?\d+\])?").fullmatch, self.ports))

    def shortest_period_ns(self, library: Library, sta: Path) -> float:
        """The first call also writes the cells' delays."""
        with locked(self.folder):
            if not (noted := self.folder / _PERIOD).exists():
                (self.folder / CELLS).unlink(missing_ok=True)
                (self.folder / CELLS).symlink_to(library.path)
                (self.folder / timing.TIMING_LOG).unlink(missing_ok=True)
                period = timing.shortest_period_ns(
                    self.design, library, sta, self.folder, TARGET_PERIOD_NS, sdf=True
                )
                _keep_cell_delays(self.folder / timing.SDF)
                noted.write_text(f"{period:.3f}")
        return float(noted.read_text())

    def unsupported(self, what: str) -> InputError:
        return InputError(f"{self.design.core.path}: the netlist has {what}, which has no model")

    def _ram(self, number: int, cell: dict[str, Any]) -> Ram:
        value, pins = cell["parameters"], cell["connections"]
        plain = int(value["RD_PORTS"], 2) == int(value["WR_PORTS"], 2) == 1
        plain &= "1" not in value["RD_TRANSPARENCY_MASK"] and set(value["INIT"]) == {"x"}
        plain &= pins["RD_SRST"] == pins["RD_ARST"] == ["0"]
        if not plain:
            raise self.unsupported(f"a RAM unlike ram_1r1w, {cell['name']}")
        sizes = int(value["WIDTH"], 2), int(value["ABITS"], 2)
        return Ram(f"{RAM_PORT_PREFIX}{number}", cell["name"], *sizes)


def netlist_of(design: Design, library: Library, announce: Callable[[str], None]) -> Netlist:
    yosys = ensure_tool("yosys")
    recipe = [file_hash(Path(str(module.__file__))) for module in (mapping, timing)]
    content = (rtl_hash(design), design.core.spec.top, design.overrides, file_hash(library.path))
    key = hashlib.sha256(repr((recipe, content, yosys.version)).encode()).hexdigest()[:20]
    folder = build_dir() / "cache" / f"{design.core.name}-netlist-{key}"
    folder.parent.mkdir(parents=True, exist_ok=True)
    with locked(folder):
        if not folder.exists():
            announce(f"Synthesizing {design.core.name}")
            with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
                work = Path(name, "flat")
                Mapper(design, library, yosys, work).map(TARGET_PERIOD_NS, flat=True)
                script = f"read_liberty -ignore_miss_func {CELLS}; write_json {_FUNCTIONS}"
                if run_logged([yosys.path, "-p", script], work / "cells.log", yosys.env()):
                    raise InputError(f"{library.path}: Yosys cannot read the cells' functions")
                (partial := folder.with_suffix(".partial")).mkdir(exist_ok=True)
                for file in (NETLIST, GATES, RAMS, _FUNCTIONS):
                    shutil.copy(work / file, partial)
                partial.replace(folder)
    return Netlist(design, folder)


def _keep_cell_delays(sdf: Path) -> None:
    """The slowest of each. There are no wires, and Icarus has no timing checks."""
    others = "VOLTAGE|PROCESS|TEMPERATURE|INTERCONNECT|SETUP|HOLD|WIDTH|RECOVERY|REMOVAL"
    text = re.sub(rf"\n *\((?:{others}) .*", "", sdf.read_text())
    text = re.sub(r"\(TIMINGCHECK\s*\)|\(DELAY\s*\(ABSOLUTE\s*\)\s*\)", "", text)
    sdf.write_text(re.sub(r"\([-\d.]+::([-\d.]+)\)", r"(\1)", text))
