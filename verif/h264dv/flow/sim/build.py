"""Builds a simulation once for each content: text, parameters, flags and tool versions."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, cast

from filelock import FileLock, Timeout

from h264dv.flow.cores.design import Design
from h264dv.flow.cores.sources import verilator_controls, with_clean_text, with_plain_paths
from h264dv.flow.host.inputs import digest_of_hdl
from h264dv.flow.host.paths import build_dir, copy_atomically
from h264dv.flow.host.process import first_error, raise_if_stopping, run_logged
from h264dv.flow.host.toolchain import ToolError, cache_dir
from h264dv.flow.sim.harness import write_harness
from h264dv.flow.sim.icarus_gaps import icarus_cause
from h264dv.flow.sim.simulators import PROGRAM, RUNTIME_TARGET, Command, Engine

BUILD_LOG = "build.log"

TopWriter = Callable[[Path], list[str]]


class BuildError(Exception):
    def __init__(self, log: Path) -> None:
        self.log_text = log.read_text(errors="replace")
        self.cause = first_error(self.log_text, "the compiler was killed")

    def __str__(self) -> str:
        return self.cause


class Built(NamedTuple):
    program: Path
    hdl: str  # a digest of what it was compiled from, the same on every machine


def build(design: Design, engine: Engine, write_top: TopWriter | None = None) -> Path:
    """The compiled simulation. Only the finished program enters the cache, in one step.

    `write_top` puts another harness than the kit's into a folder, and names its files.
    """
    return _build(design, engine, write_top).program


def build_with_digest(design: Design, engine: Engine) -> Built:
    """A run's jobs share their design, so only the first has to read its text."""
    key = replace(engine, plusargs=())
    if not (built := design.builds.get(key)) or not built.program.exists():
        built = design.builds[key] = _build(design, engine, None)
    return cast(Built, built)


def _build(design: Design, engine: Engine, write_top: TopWriter | None) -> Built:
    with _workplace(design, engine, write_top) as (work, inputs):
        commands = engine.build_commands(inputs, design.verilog_2005)
        text = _preprocessed(engine, inputs, work)
        key = _content_key(engine, commands, text)
        program = build_dir() / "cache" / f"{design.core.name}-{engine.simulator}-{key}"
        program.parent.mkdir(parents=True, exist_ok=True)
        with locked(program):
            if not program.exists():
                try:
                    _compile(engine, commands, work)
                except BuildError as error:
                    if engine.simulator == "icarus":
                        error.cause = icarus_cause(error.cause, text)
                    raise
                if _preprocessed(engine, inputs, work) != text:
                    (work / BUILD_LOG).write_text("error: a source changed during the build")
                    raise BuildError(work / BUILD_LOG)
                copy_atomically(work / PROGRAM, program)
        return Built(program, digest_of_hdl(text))


def hdl_digest(design: Design, engine: Engine) -> str | None:
    """What `Built.hdl` would be now, without a build. None if it does not preprocess."""
    with _workplace(design, engine, None) as (work, inputs):
        try:
            return digest_of_hdl(_preprocessed(engine, inputs, work))
        except BuildError:
            return None


def locked(program: Path) -> AbstractContextManager[object]:
    while True:
        try:
            return FileLock(f"{program}.lock").acquire(timeout=0.2)
        except Timeout:
            raise_if_stopping()


@contextmanager
def _workplace(
    design: Design, engine: Engine, write_top: TopWriter | None
) -> Iterator[tuple[Path, list[str]]]:
    """A folder that holds the harness, and the compiler's inputs as seen from there."""
    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        work = Path(name)
        if re.search(r"\s", name):
            raise ToolError(f"{work.parent}: make cannot build in a path with spaces; set TMPDIR")
        core, settings = design.core, []
        if engine.simulator == "icarus":
            core = with_clean_text(core, work)
        else:
            settings = verilator_controls(core, work) + ["--public-flat-rw"] * design.is_plain
        core = with_plain_paths(core, work)
        harness = write_top(work) if write_top else write_harness(design, engine.transport, work)
        yield work, [*core.compile_flags, *settings, *harness, *map(str, core.sources)]


def _preprocessed(engine: Engine, inputs: list[str], work: Path) -> bytes:
    text = work / "preprocessed.log"
    text.unlink(missing_ok=True)
    if run_logged(engine.preprocess_command(inputs), text, engine.tool.env()):
        raise BuildError(text)
    return text.read_bytes()


def _content_key(engine: Engine, commands: list[Command], text: bytes) -> str:
    recipe = (commands, engine.tool.version, version("cocotb"))
    own_files = b"".join(file.read_bytes() for file in engine.own_files.values())
    content = repr(recipe).encode() + own_files + text
    return hashlib.sha256(content).hexdigest()[:20]


def _compile(engine: Engine, commands: list[Command], work: Path) -> None:
    env = engine.prepare_build(work)
    env.setdefault("CCACHE_DIR", str(cache_dir() / "ccache"))
    for command in commands:
        if not shutil.which(command[0], path=env.get("PATH")):
            raise ToolError(f"{command[0]}: not found on PATH")
        with _turn_for(command, env):
            if run_logged(command, work / BUILD_LOG, env):
                raise BuildError(work / BUILD_LOG)


def _turn_for(command: Command, env: dict[str, str]) -> AbstractContextManager[object]:
    """Builds that start together would each compile the library that ccache is about to have."""
    if command[-1] == RUNTIME_TARGET and "OBJCACHE" in env:
        return locked(build_dir() / "cache" / RUNTIME_TARGET)
    return nullcontext()
