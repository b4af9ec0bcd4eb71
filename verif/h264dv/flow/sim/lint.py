"""Verilator -Wall on a core: every parameter set, and each of our modules on its own."""

import re
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.design import Design, as_verilog
from h264dv.flow.cores.sources import verilator_controls, with_plain_paths, with_real_paths
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.sim.simulators import TIMESCALE


class LintRun(NamedTuple):
    subject: str
    complaints: str  # empty if it is clean


def lint(core: Core) -> Iterator[LintRun]:
    spec = core.spec
    subjects = {
        f"{core.name}, config {config}": (spec.top, as_verilog(core, spec.parameters | parameters))
        for config, parameters in spec.configs.items()
    }
    flags = ["-Wall", "--timing"]
    if core.is_ours:  # one module a file, in Verilog-2005
        flags += ["--default-language", "1364-2005"]
        subjects |= {f"module {source.stem}": (source.stem, {}) for source in core.sources}
    for subject, (top, parameters) in subjects.items():
        yield LintRun(subject, _complaints(core, top, parameters, flags))


def undriven_signal(design: Design) -> str | None:
    flags = ["-Wno-lint", "-Wno-style", "-Wwarn-UNDRIVEN", "--no-timing"]
    text = _complaints(design.core, design.core.spec.top, design.overrides, flags)
    found = re.search(r"%Warning-UNDRIVEN: (.*)", text)
    return found[1] if found else None


def _complaints(core: Core, top: str, parameters: Mapping[str, object], flags: list[str]) -> str:
    verilator = ensure_tool("verilator")
    flags = ["--lint-only", "--quiet", *flags, "--timescale", TIMESCALE, "--top-module", top]
    flags += [f"-G{name}={value}" for name, value in parameters.items()]
    with tempfile.TemporaryDirectory(prefix="h264dv-") as work:
        staged, controls = with_plain_paths(core, Path(work)), verilator_controls(core, Path(work))
        done = subprocess.run(
            [verilator.path, *flags, *staged.compile_flags, *controls, *staged.sources],
            cwd=work,
            env=verilator.env(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
    complaints = with_real_paths(done.stdout.strip(), core)
    return complaints or (f"exit status {done.returncode}" if done.returncode else "")
