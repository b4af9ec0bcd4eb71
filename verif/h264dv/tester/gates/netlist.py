"""The netlist that `h264dv synth` measures, mapped once for each content."""

import json
import re
import tempfile
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from h264dv.flow.cores.design import Design
from h264dv.flow.host.inputs import digest_of_file
from h264dv.flow.synth import timing
from h264dv.flow.synth.cache import cached
from h264dv.flow.synth.figures import TARGET_PERIOD_NS
from h264dv.flow.synth.liberty import Library
from h264dv.flow.synth.mapping import (
    CELLS,
    GATES,
    NETLIST,
    RAM_PORT_PREFIX,
    RAMS,
    Mapper,
    gather_inputs,
)
from h264dv.flow.synth.yosys import SynthesisError, run_yosys
from h264dv.tester.gates.cells import Cell, read_cells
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
        self.sdf: Path | None = None  # the cells' delays, once the netlist is timed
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
        """Also sets `sdf`."""
        with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
            work, spec = Path(name), self.design.core.spec
            for file in (NETLIST, CELLS):
                (work / file).symlink_to(self.folder / file)

            def make() -> list[str]:
                period = timing.shortest_period_ns(
                    self.design, library, sta, work, TARGET_PERIOD_NS, sdf=True
                )
                (work / _PERIOD).write_text(f"{period:.3f}")
                return [_PERIOD, timing.SDF]

            settings = spec.top, spec.ports.clock, library.driver_cell, digest_of_file(sta)
            folder = cached(f"{self.design.core.name}-timing", work, settings, make)
        self.sdf = folder / timing.SDF
        return float((folder / _PERIOD).read_text())

    def unsupported(self, what: str) -> InputError:
        return InputError(f"{self.design.core.path}: the netlist has {what}, which has no model")

    def _ram(self, number: int, cell: dict[str, Any]) -> Ram:
        value, pins = cell["parameters"], cell["connections"]
        plain = int(value["RD_PORTS"], 2) == int(value["WR_PORTS"], 2) == 1
        plain &= "1" not in value["RD_TRANSPARENCY_MASK"]
        plain &= pins["RD_SRST"] == pins["RD_ARST"] == ["0"]
        if not plain:
            raise self.unsupported(f"a RAM unlike ram_1r1w, {cell['name']}")
        sizes = int(value["WIDTH"], 2), int(value["ABITS"], 2)
        return Ram(f"{RAM_PORT_PREFIX}{number}", cell["name"], *sizes)


def netlist_of(design: Design, library: Library, announce: Callable[[str], None]) -> Netlist:
    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        gather_inputs(design, library, work := Path(name))
        top = design.core.spec.top

        def make() -> list[str]:
            announce(f"Synthesizing {design.core.name}")
            Mapper(top, library, work).map(TARGET_PERIOD_NS, flat=True)
            script = [f"read_liberty -ignore_miss_func {CELLS}", f"write_json {_FUNCTIONS}"]
            try:
                run_yosys(script, work)
            except SynthesisError:
                raise InputError(
                    f"{library.path}: Yosys cannot read the cells' functions"
                ) from None
            return [NETLIST, GATES, RAMS, CELLS, _FUNCTIONS]

        settings = top, digest_of_file(Path(__file__))
        return Netlist(design, cached(f"{design.core.name}-netlist", work, settings, make))
