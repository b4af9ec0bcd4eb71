"""Builds a simulation once for each content: text, parameters, flags and tool versions."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock, Timeout

from h264dv.flow.design import Design
from h264dv.flow.harness import write_harness
from h264dv.flow.paths import build_dir, copy_atomically
from h264dv.flow.process import first_error, raise_if_stopping, run_logged
from h264dv.flow.simulators import PROGRAM, Command, Engine
from h264dv.flow.sources import without_byte_order_marks
from h264dv.flow.toolchain import ToolError, cache_dir

BUILD_LOG = "build.log"


class BuildError(Exception):
    def __init__(self, log: Path) -> None:
        self.log_text = log.read_text(errors="replace")
        super().__init__(first_error(self.log_text, "the compiler was killed"))


def build(
    design: Design, engine: Engine, write_top: Callable[[Path], list[str]] | None = None
) -> Path:
    """The compiled simulation. Only the finished program enters the cache, in one step.

    `write_top` puts another harness than the kit's into a folder, and names its files.
    """
    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        work = Path(name)
        if re.search(r"\s", name):
            raise ToolError(f"{work.parent}: make cannot build in a path with spaces; set TMPDIR")
        core = design.core
        if engine.simulator == "icarus":
            core = without_byte_order_marks(core, work)
        harness = write_top(work) if write_top else write_harness(design, engine.transport, work)
        inputs = [*core.compile_flags, *harness, *map(str, core.sources)]
        commands = engine.build_commands(inputs, design.verilog_2005)
        key = _content_key(engine, inputs, commands, work)
        program = build_dir() / "cache" / f"{core.name}-{engine.simulator}-{key}"
        program.parent.mkdir(parents=True, exist_ok=True)
        with locked(program):
            if not program.exists():
                _compile(engine, commands, work)
                if _content_key(engine, inputs, commands, work) != key:
                    (work / BUILD_LOG).write_text("error: a source changed during the build")
                    raise BuildError(work / BUILD_LOG)
                copy_atomically(work / PROGRAM, program)
        return program


def locked(program: Path) -> AbstractContextManager[object]:
    while True:
        try:
            return FileLock(f"{program}.lock").acquire(timeout=0.2)
        except Timeout:
            raise_if_stopping()


def _content_key(engine: Engine, inputs: list[str], commands: list[Command], work: Path) -> str:
    text = work / "preprocessed.log"
    text.unlink(missing_ok=True)
    if run_logged(engine.preprocess_command(inputs), text, engine.tool.env()):
        raise BuildError(text)
    recipe = (commands, engine.tool.version, version("cocotb"))
    content = repr(recipe).encode() + engine.main_loop.read_bytes() + text.read_bytes()
    return hashlib.sha256(content).hexdigest()[:20]


def _compile(engine: Engine, commands: list[Command], work: Path) -> None:
    env = engine.prepare_build(work)
    env.setdefault("CCACHE_DIR", str(cache_dir() / "ccache"))
    for command in commands:
        if not shutil.which(command[0], path=env.get("PATH")):
            raise ToolError(f"{command[0]}: not found on PATH")
        if run_logged(command, work / BUILD_LOG, env):
            raise BuildError(work / BUILD_LOG)
