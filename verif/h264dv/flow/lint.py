"""Verilator -Wall on a core: every parameter set, and each of our modules on its own."""

import re
import subprocess
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from h264dv.flow.catalog import Core
from h264dv.flow.design import Design
from h264dv.flow.toolchain import ensure_tool


class LintRun(NamedTuple):
    subject: str
    complaints: str  # empty if it is clean


def lint(core: Core) -> Iterator[LintRun]:
    spec = core.spec
    subjects = {
        f"{core.name}, config {config}": (spec.top, spec.parameters | parameters)
        for config, parameters in spec.configs.items()
    }
    flags = ["-Wall"]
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
    flags = ["--lint-only", "--quiet", *flags, *core.compile_flags, "--top-module", top]
    flags += [f"-G{name}={value}" for name, value in parameters.items()]
    done = subprocess.run(
        [verilator.path, *flags, *core.sources],
        env=verilator.env(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    return done.stdout.strip() or (f"exit status {done.returncode}" if done.returncode else "")
