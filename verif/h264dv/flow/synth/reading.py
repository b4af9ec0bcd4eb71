"""Yosys's view of a design, as one file. All synthesis starts from it, and reads no source."""

import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.data_files import data_in
from h264dv.flow.cores.design import Design
from h264dv.flow.cores.sources import with_clean_text
from h264dv.flow.host.inputs import digest_of_file
from h264dv.flow.sim.simulators import TIMESCALE
from h264dv.flow.synth.system_tasks import without_system_tasks
from h264dv.flow.synth.yosys import SynthesisError, run_yosys

DESIGN = "design.il"
DEFINES, PARAMETERS = "h264dv_defines.v", "h264dv_parameters.f"

_READ, _WRAPPER = "h264dv_read.il", "h264dv_wrapper"
# What the simulators take must not stop Yosys.
SLANG_OPTIONS = (
    f"--single-unit --compat vcs --timescale {TIMESCALE} --ignore-timing --unroll-limit 1000000 "
    f"-f {PARAMETERS}"
)
_SLANG_FOR_SYNTHESIS = (
    "--keep-hierarchy --ignore-assertions --allow-dup-initial-drivers "
    "--translate-off-format cadence,translate_off,translate_on"
)
# Other tools skip the text after these, and Yosys's own reader does not.
_FOREIGN_SWITCH = re.compile(rb"/[/*]\s*((pragma|cadence|xilinx)\s+translate|\w+\s+synthesis)_off")
_MODULE = re.compile(rb"^module .*?^end\n", re.M | re.S)
_INITIAL_VALUE = re.compile(rb"^ +attribute \\init .*\n", re.M)
_MEMORY_CELL = re.compile(
    rb"^(?:  attribute .*\n)*  cell \$mem(init|wr)\S* .*\n"
    rb"(?:    .*\n)*?    parameter \\MEMID (.*)\n(?:    .*\n)*  end\n",
    re.M,
)


def uses_systemverilog(design: Design) -> bool:
    return any(source.suffix == ".sv" for source in design.core.sources)


def read_design(design: Design, work: Path) -> None:
    """Leaves DESIGN in `work`: includes, parameters and data files are in it."""
    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        (stage := Path(name, "stage")).mkdir()
        readers, errors = _readers(design, stage), []
        with data_in(design.core.data, stage):
            for reader in readers:
                # Assertions are no hardware.
                script = [*reader, "proc", "delete t:$check", f"write_rtlil {_READ}"]
                try:
                    run_yosys(script, work, stage)
                    break
                except SynthesisError as error:
                    errors.append(error)
            else:
                raise errors[0]
        text = (stage / _READ).read_bytes()
    (work / DESIGN).write_bytes(_MODULE.sub(lambda each: _as_powered_up(each[0]), text))


def digest_of_design(design: Design) -> str:
    """Of all that Yosys reads, and of its version."""
    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        read_design(design, Path(name))
        return digest_of_file(Path(name, DESIGN))


def _as_powered_up(module: bytes) -> bytes:
    """A chip has no initial values, except in an array that nothing writes: that is logic."""
    written = {memory for kind, memory in _MEMORY_CELL.findall(module) if kind == b"wr"}

    def kept(cell: re.Match[bytes]) -> bytes:
        return b"" if cell[1] == b"init" and cell[2] in written else cell[0]

    return _MEMORY_CELL.sub(kept, _INITIAL_VALUE.sub(b"", module))


def _readers(design: Design, stage: Path) -> list[list[str]]:
    """The scripts to try. Yosys's own reader knows little of the SystemVerilog in a .v file."""
    core, top = design.core, design.core.spec.top
    write_settings(core, design.overrides, stage)
    clean = with_clean_text(core, stage, without_system_tasks)
    includes = [f"-I{name}" for name in _link("include", clean.includes, stage)]
    files = " ".join([*includes, DEFINES, *_link("source", clean.sources, stage)])
    slang = [f"read_slang {SLANG_OPTIONS} {_SLANG_FOR_SYNTHESIS} --top {top} {files}"]
    if uses_systemverilog(design):
        return [slang]
    # Only an instance takes any expression as a parameter.
    settings = ", ".join(f".{name}({value})" for name, value in design.overrides.items())
    wrapper = f"module {_WRAPPER};\n{top} {f'#({settings})' * bool(settings)} dut ();\nendmodule\n"
    (stage / f"{_WRAPPER}.v").write_text(wrapper, "utf-8")
    own = [
        f"read_verilog {'' if design.verilog_2005 else '-sv'} -defer {files} {_WRAPPER}.v",
        f"hierarchy -check -top {_WRAPPER}",
        f"delete {_WRAPPER}",
        "hierarchy -auto-top",
        f"rename -top {top}",
    ]
    texts = (file.read_bytes() for file in [*core.sources, *core.headers])
    return [slang, own] if any(map(_FOREIGN_SWITCH.search, texts)) else [own, slang]


def write_settings(core: Core, parameters: Mapping[str, int | str], folder: Path) -> None:
    """DEFINES is a source, and PARAMETERS a command file of slang: no text enters a script."""
    defines = "".join(f"`define {each.replace('=', ' ', 1)}\n" for each in core.defines)
    (folder / DEFINES).write_text(defines, "utf-8")
    settings = (f"{name}={value}".replace("\n", " ") for name, value in parameters.items())
    escaped = (re.sub(r"\W", r"\\\g<0>", each) for each in settings)
    (folder / PARAMETERS).write_text("".join(f"-G {each}\n" for each in escaped), "utf-8")


def _link(kind: str, paths: Iterable[Path], stage: Path) -> list[str]:
    """Plain names stand in for the user's paths."""
    names = []
    for index, path in enumerate(paths):
        names.append(f"{kind}{index}_{re.sub(r'[^A-Za-z0-9_.]', '_', path.name)}")
        (stage / names[-1]).symlink_to(path)
    return names
