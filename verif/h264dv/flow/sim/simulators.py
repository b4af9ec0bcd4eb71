"""The command lines that build and start each simulator, for cocotb's custom flow.

cocotb's runner is not used: it has no time limit, lets the environment override its
arguments, and cannot build in a path with a space.
"""

import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from cocotb_tools import config

from h264dv.exchange import Transport
from h264dv.flow.cores.core_file import Simulator
from h264dv.flow.host.paths import HARNESS_DIR
from h264dv.flow.host.process import usable_cpus
from h264dv.flow.host.system_tools import LIBPYTHON
from h264dv.flow.host.toolchain import Tool
from h264dv.flow.sim.harness import TOP

# `stock` is what cocotb's runner builds, and `bare` has no Python: `h264dv bench` uses both.
# `pattern` plays tester patterns, also with no Python.
Flavour = Literal["fast", "coverage", "stock", "bare", "pattern"]

PROGRAM = "simulation"
SIMULATION_LOG = "simulation.log"
WAVES_FILE = "waves.fst"
COVERAGE_FILE = "coverage.dat"
RUNTIME_TARGET = "runtime"  # of the makefile: Verilator's library, which all builds share

_WIDEST_TOGGLE = 65536
_MAIN, _MAKEFILE, _TOGGLES = "main.cpp", "h264dv.mk", "h264dv_toggles.h"
_DEFAULTS = "defaults.f"
TIMESCALE = "1ns/1ps"  # where a source gives none, or has `resetall
_COCOTB_FLAGS = ["--vpi", "-LDFLAGS", "-Lcocotb_libs -lcocotbvpi_verilator", _MAIN]
# Registers power up at random, so that a missing reset shows without four-state logic.
_OUR_FLAGS = ["-O3", "--timing", "--assert", "--x-assign", "unique", "--x-initial", "unique"]
# Without one huge function the build takes half the time, and the run no longer. A register's
# value at power-up depends on what is inlined, so this is the same for short and long runs.
_OUR_FLAGS += ["--inline-mult", "200"]
# This way the instances of a module share their code, which halves it.
_SHORT_RUN_FLAGS = ["-fno-gate", "-fno-dfg"]
_TRACE_FLAGS = ["--trace-fst", "--trace-structs", "--trace-max-array", "64"]
_COVERAGE_FLAGS = ["--coverage-line", "--coverage-user", "--coverage-toggle"]
VERILATOR_FLAGS: dict[Flavour, list[str]] = {
    "fast": [*_COCOTB_FLAGS, *_OUR_FLAGS],
    "coverage": [
        *(*_COCOTB_FLAGS, *_OUR_FLAGS, "-DH264DV_COVERAGE", "--compiler-include", _TOGGLES),
        *(*_COVERAGE_FLAGS, "--coverage-max-width", str(_WIDEST_TOGGLE)),
    ],
    "stock": [*_COCOTB_FLAGS, "--public-flat-rw"],
    "bare": ["--main", *_OUR_FLAGS, "-DH264DV_BARE"],
    "pattern": ["--main", *_OUR_FLAGS],
}

# cocotb's own steps, with the collector off: the imports make no garbage, and looking for some
# takes a quarter of the start-up. The kit turns it on again.
_PYTHON_START = (
    "gc:disable",
    "cocotb_tools._coverage:start_cocotb_library_coverage",
    "cocotb.logging:_configure",
    "cocotb._init:init_package_from_simulation",
    "cocotb.regression:_run_regression",
)

# Else glibc hands each large array back to the system, and faults it in again.
_KEPT_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": str(2**24),
    "MALLOC_TRIM_THRESHOLD_": str(2**25),
    "MALLOC_TOP_PAD_": str(2**22),
}

Command = list[str | Path]


@dataclass(frozen=True)
class Engine:
    """A simulator, and the way it is used."""

    simulator: Simulator
    tool: Tool
    transport: Transport
    flavour: Flavour = "fast"
    plusargs: tuple[str, ...] = ()
    runs_long: bool = False  # so a build of several times the cost pays off
    traces: bool = False

    @property
    def own_files(self) -> dict[str, Path]:
        """What a Verilator build needs beside the HDL, by its name there."""
        is_ours = self.transport == "batch" and not self.traces
        stock = config.share_dir / "lib/verilator/verilator.cpp"
        main = HARNESS_DIR / "h264dv_main.cpp" if is_ours else stock
        return {_MAIN: main} | {name: HARNESS_DIR / name for name in (_MAKEFILE, _TOGGLES)}

    @property
    def _defines(self) -> list[str]:
        return ["-DH264DV_TRACE"] * self.traces

    def preprocess_command(self, inputs: list[str]) -> Command:
        """Prints the very text that would be compiled, includes and all."""
        if self.simulator == "icarus":
            return [self.tool.path, "-g2012", "-E", "-o", "/dev/stdout", *self._defines, *inputs]
        defines = [flag for flag in VERILATOR_FLAGS[self.flavour] if flag.startswith("-D")]
        return [self.tool.path, "-E", "--timing", "-Wno-fatal", *defines, *self._defines, *inputs]

    def build_commands(self, inputs: list[str], verilog_2005: bool = False) -> list[Command]:
        inputs = [*self._defines, *inputs]
        if self.simulator == "icarus":
            language = "-g2005" if verilog_2005 else "-g2012"
            return [[self.tool.path, language, "-c", _DEFAULTS, "-s", TOP, "-o", PROGRAM, *inputs]]
        verilate: Command = [self.tool.path, "-cc", "--exe", "-Mdir", ".", "--prefix", "Vtop"]
        verilate += ["--top-module", TOP, "-o", PROGRAM, "--timescale", TIMESCALE, "--no-MMD"]
        # Style is the business of `h264dv lint`; a user's core need not share ours.
        verilate += ["-Wno-fatal", "-Wno-lint", "-Wno-style", *VERILATOR_FLAGS[self.flavour]]
        verilate += ["-Werror-MODDUP"]  # under an `ifdef that only Verilator takes
        verilate += ["+1364-2005ext+v"] * verilog_2005
        if self.flavour == "stock":
            return [[*verilate, *inputs], ["make", "-f", "Vtop.mk"]]
        verilate += _SHORT_RUN_FLAGS * (not self.runs_long) + _TRACE_FLAGS * self.traces
        make: Command = ["make", "-f", _MAKEFILE, f"OPT_FAST={self._optimisation}"]
        make += ["JOINED=1"] * (not self.runs_long)
        return [[*verilate, *inputs], [*make, RUNTIME_TARGET], make]

    @property
    def _optimisation(self) -> str:
        """With coverage or a trace the code is twice the size, and a job has fewer clocks."""
        levels = (
            ("-O1", "-O2")
            if self.flavour in ("fast", "bare") and not self.traces
            else ("-Og", "-O1")
        )
        return levels[self.runs_long]

    def prepare_build(self, folder: Path) -> dict[str, str]:
        """Links cocotb's files under names that make can take, and returns the environment."""
        (folder / "cocotb_libs").symlink_to(config.libs_dir)
        (folder / _DEFAULTS).write_text(f"+timescale+{TIMESCALE}\n")  # Icarus has no flag for it
        for name, file in self.own_files.items():
            shutil.copy(file, folder / name)
        env = self.tool.env() | _KEPT_MEMORY | {"MAKEFLAGS": f"-j{usable_cpus()}"}
        prefix = self.tool.path.resolve().parent.parent
        if (prefix / "conda-meta").is_dir():  # its compiler would not find the headers for FST
            folders = [env.get("CPLUS_INCLUDE_PATH"), str(prefix / "include")]
            env["CPLUS_INCLUDE_PATH"] = os.pathsep.join(filter(None, folders))
        if shutil.which("ccache", path=env.get("PATH")):
            env.setdefault("OBJCACHE", "ccache")
        return env

    def run_command(self, program: Path, seed: int) -> Command:
        if self.simulator == "icarus":
            cocotb = ["-m", config.lib_entry("vpi", "icarus")] * (self.flavour != "pattern")
            vvp, waves = self.tool.path.with_name("vvp"), "-fst" if self.traces else "-none"
            return [vvp, "-n", *cocotb, program, waves, *self.plusargs]
        # Verilator takes a seed of zero as a request to pick one.
        power_up = "+verilator+rand+reset+2", f"+verilator+seed+{seed % 2**30 + 1}"
        return [program, *power_up, *self.plusargs]

    def run_env(self, seed: int, entry: str) -> dict[str, str]:
        env = self.tool.env()
        libraries = [str(config.libs_dir), env.get("LD_LIBRARY_PATH")]
        return env | {
            "LD_LIBRARY_PATH": os.pathsep.join(filter(None, libraries)),
            "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": str(sys.flags.utf8_mode),  # so that a path means the same file
            "PYTHONIOENCODING": "utf-8:backslashreplace",
            **_KEPT_MEMORY,
            "OPENBLAS_NUM_THREADS": "1",
            "PYGPI_PYTHON_BIN": sys.executable,
            "PYGPI_USERS": ",".join(_PYTHON_START),
            "GPI_USERS": f"{LIBPYTHON.require()};{config.pygpi_entry_point()}",
            "TOPLEVEL_LANG": "verilog",
            "COCOTB_TOPLEVEL": TOP,
            "COCOTB_TEST_MODULES": entry,
            "COCOTB_RANDOM_SEED": str(seed),
            "COCOTB_ANSI_OUTPUT": "0",
            "COCOTB_REWRITE_ASSERTION_FILES": "",  # rewriting numpy would triple the start-up
        }
