"""Runs a script of Yosys, and says why it failed."""

import re
from collections.abc import Sequence
from pathlib import Path

from h264dv.flow.host.process import first_error, run_logged
from h264dv.flow.host.toolchain import ensure_tool

YOSYS_LOG = "yosys.log"

_LOOP = re.compile(r"found logic loop in module .*:\n((?:    .*\n)+)")
_STAGED_NAME = re.compile(r"\b(?:source|include)\d+_")


class SynthesisError(Exception):
    """The design cannot be built: a latch, a loop, or what a tool refuses."""


def run_yosys(script: Sequence[str], work: Path, cwd: Path | None = None) -> str:
    """Returns the log, which grows in `work` with each call."""
    yosys, log, commands = ensure_tool("yosys"), work / YOSYS_LOG, work / "script.ys"
    commands.write_text("\n".join(script) + "\n", "utf-8")
    env = yosys.env() | {"TMPDIR": str(work)}  # Yosys caches libraries there
    earlier = log.stat().st_size if log.exists() else 0
    status = run_logged([yosys.path, "-s", commands], log, env, cwd)
    text = log.read_bytes()[earlier:].decode(errors="replace")
    if not status:
        return text
    if loop := _LOOP.search(text):
        wires = re.findall(r"wire \\(\S+)", loop[1])
        raise SynthesisError(f"a combinational loop through {', '.join(wires[:4]) or 'logic'}")
    error = re.search(r"^.*(ERROR|error): .*", text, re.M)
    cause = error[0] if error else first_error(text, "Yosys was killed")
    raise SynthesisError(_STAGED_NAME.sub("", cause))
