"""Verilator -Wall on a core: every parameter set, and each of our modules on its own."""

import subprocess
from collections.abc import Iterator
from typing import NamedTuple

from h264dv.flow.catalog import Core
from h264dv.flow.toolchain import ensure_tool


class LintRun(NamedTuple):
    subject: str
    complaints: str  # empty if it is clean


def lint(core: Core) -> Iterator[LintRun]:
    verilator, spec = ensure_tool("verilator"), core.spec
    subjects = {
        f"{core.name}, config {config}": (spec.top, spec.parameters | parameters)
        for config, parameters in spec.configs.items()
    }
    flags = ["--lint-only", "-Wall", "--quiet", *core.compile_flags]
    if core.is_ours:  # one module a file, in Verilog-2005
        flags += ["--default-language", "1364-2005"]
        subjects |= {f"module {source.stem}": (source.stem, {}) for source in core.sources}
    for subject, (top, parameters) in subjects.items():
        overrides = [f"-G{name}={value}" for name, value in parameters.items()]
        done = subprocess.run(
            [verilator.path, *flags, "--top-module", top, *overrides, *core.sources],
            env=verilator.env(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        silent_failure = f"exit status {done.returncode}" if done.returncode else ""
        yield LintRun(subject, done.stdout.strip() or silent_failure)
