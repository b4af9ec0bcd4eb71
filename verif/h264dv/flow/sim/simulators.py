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
# The last two play tester patterns, also with no Python.
Flavour = Literal["fast", "coverage", "trace", "stock", "bare", "pattern", "pattern_trace"]

PROGRAM = "simulation"
WAVES_FILE = "waves.fst"
COVERAGE_FILE = "coverage.dat"

_WIDEST_TOGGLE = 65536
_MAIN = "main.cpp"
_DEFAULTS = "defaults.f"
TIMESCALE = "1ns/1ps"  # where a source gives none, or has `resetall
_COCOTB_FLAGS = ["--vpi", "-LDFLAGS", "-Lcocotb_libs -lcocotbvpi_verilator", _MAIN]
# Registers power up at random, so that a missing reset shows without four-state logic.
_TUNED_FLAGS = ["-O3", "--timing", "--assert", "--x-assign", "unique", "--x-initial", "unique"]
# Without one huge function the build takes half the time, and the run no longer.
_FAST_FLAGS = [*_TUNED_FLAGS, "--inline-mult", "200"]
# Patterns are short, so the build counts: this way the instances of a module share their code.
_PATTERN_FLAGS = ["--main", *_FAST_FLAGS, "-fno-gate", "-fno-dfg"]
_TRACE_FLAGS = ["--trace-fst", "--trace-structs", "--trace-max-array", "64"]
VERILATOR_FLAGS: dict[Flavour, list[str]] = {
    "fast": [*_COCOTB_FLAGS, *_FAST_FLAGS],
    "coverage": [
        *(*_COCOTB_FLAGS, *_TUNED_FLAGS, "-DH264DV_COVERAGE", "--coverage-line"),
        *("--coverage-toggle", "--coverage-max-width", str(_WIDEST_TOGGLE)),
    ],
    "trace": [*_COCOTB_FLAGS, *_FAST_FLAGS, *_TRACE_FLAGS],
    "stock": [*_COCOTB_FLAGS, "--public-flat-rw"],
    "bare": ["--main", *_FAST_FLAGS, "-DH264DV_BARE"],
    "pattern": _PATTERN_FLAGS,
    "pattern_trace": [*_PATTERN_FLAGS, *_TRACE_FLAGS, "-DH264DV_TRACE"],
}
_OPTIMISED: dict[Flavour, list[str]] = {
    "fast": ["OPT_FAST=-O2", "OPT_GLOBAL=-O2"],
    "bare": ["OPT_FAST=-O2", "OPT_GLOBAL=-O2"],
    "coverage": ["OPT_FAST=-O1", "OPT_GLOBAL=-O2"],
    "trace": ["OPT_FAST=-O1", "OPT_GLOBAL=-O2"],
    "stock": [],
    "pattern": ["OPT_FAST=-Og", "OPT_GLOBAL=-O2"],
    "pattern_trace": ["OPT_FAST=-Og", "OPT_GLOBAL=-O2"],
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

Command = list[str | Path]


@dataclass(frozen=True)
class Engine:
    """A simulator, and the way it is used."""

    simulator: Simulator
    tool: Tool
    transport: Transport
    flavour: Flavour = "fast"
    plusargs: tuple[str, ...] = ()  # of a Verilator run

    @property
    def main_loop(self) -> Path:
        if (self.transport, self.flavour) == ("batch", "fast"):
            return HARNESS_DIR / "h264dv_main.cpp"
        return config.share_dir / "lib/verilator/verilator.cpp"

    def preprocess_command(self, inputs: list[str]) -> Command:
        """Prints the very text that would be compiled, includes and all."""
        if self.simulator == "icarus":
            return [self.tool.path, "-g2012", "-E", "-o", "/dev/stdout", *inputs]
        defines = [flag for flag in VERILATOR_FLAGS[self.flavour] if flag.startswith("-D")]
        return [self.tool.path, "-E", "--timing", "-Wno-fatal", *defines, *inputs]

    def build_commands(self, inputs: list[str], verilog_2005: bool = False) -> list[Command]:
        if self.simulator == "icarus":
            language = "-g2005" if verilog_2005 else "-g2012"
            return [[self.tool.path, language, "-c", _DEFAULTS, "-s", TOP, "-o", PROGRAM, *inputs]]
        verilate: Command = [self.tool.path, "-cc", "--exe", "-Mdir", ".", "--prefix", "Vtop"]
        verilate += ["--top-module", TOP, "-o", PROGRAM, "--timescale", TIMESCALE, "--no-MMD"]
        # Style is the business of `h264dv lint`; a user's core need not share ours.
        verilate += ["-Wno-fatal", "-Wno-lint", "-Wno-style", *VERILATOR_FLAGS[self.flavour]]
        verilate += ["-Werror-MODDUP"]  # under an `ifdef that only Verilator takes
        verilate += ["+1364-2005ext+v"] * verilog_2005
        return [[*verilate, *inputs], ["make", "-f", "Vtop.mk", *_OPTIMISED[self.flavour]]]

    def prepare_build(self, folder: Path) -> dict[str, str]:
        """Links cocotb's files under names that make can take, and returns the environment."""
        (folder / "cocotb_libs").symlink_to(config.libs_dir)
        (folder / _DEFAULTS).write_text(f"+timescale+{TIMESCALE}\n")  # Icarus has no flag for it
        shutil.copy(self.main_loop, folder / _MAIN)
        env = self.tool.env() | {"MAKEFLAGS": f"-j{usable_cpus()}"}
        prefix = self.tool.path.resolve().parent.parent
        if (prefix / "conda-meta").is_dir():  # its compiler would not find the headers for FST
            folders = [env.get("CPLUS_INCLUDE_PATH"), str(prefix / "include")]
            env["CPLUS_INCLUDE_PATH"] = os.pathsep.join(filter(None, folders))
        if shutil.which("ccache", path=env.get("PATH")):
            env.setdefault("OBJCACHE", "ccache")
        return env

    def run_command(self, program: Path, seed: int) -> Command:
        tracing = self.flavour == "trace"
        if self.simulator == "icarus" and self.flavour == "pattern":
            return [self.tool.path.with_name("vvp"), "-n", program]
        if self.simulator == "icarus":
            library = config.lib_entry("vpi", "icarus")
            waves = ["-fst", "+h264dv_waves"] if tracing else ["-none"]
            return [self.tool.path.with_name("vvp"), "-n", "-m", library, program, *waves]
        waves = ["--trace", "--trace-file", WAVES_FILE] if tracing else []
        # Verilator takes a seed of zero as a request to pick one.
        power_up = "+verilator+rand+reset+2", f"+verilator+seed+{seed % 2**30 + 1}"
        return [program, *power_up, *waves, *self.plusargs]

    def run_env(self, seed: int, entry: str) -> dict[str, str]:
        env = self.tool.env()
        libraries = [str(config.libs_dir), env.get("LD_LIBRARY_PATH")]
        return env | {
            "LD_LIBRARY_PATH": os.pathsep.join(filter(None, libraries)),
            "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": str(sys.flags.utf8_mode),  # so that a path means the same file
            "PYTHONIOENCODING": "utf-8:backslashreplace",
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
