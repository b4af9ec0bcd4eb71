"""Finds the simulators and Yosys on PATH, or installs pinned conda-forge builds."""

import asyncio
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from h264model.errors import InputError


class ToolError(InputError):
    """A tool is missing, and could not be installed."""


@dataclass(frozen=True)
class Requirement:
    program: str
    version_flag: str
    oldest: str  # that is accepted on PATH
    pinned: str
    extra_packages: tuple[str, ...] = ()


REQUIREMENTS = {
    # The extras are the headers for FST traces, and a cache for Verilator's run-time library.
    "verilator": Requirement(
        "verilator", "--version", "5.046", "5.052", ("zlib", "lz4-c", "ccache")
    ),
    "icarus": Requirement("iverilog", "-V", "12.0", "13"),
    "yosys": Requirement("yosys", "-V", "0.69", "0.69"),
}

# Left by an outer make or by another project, these would change what runs, or what is checked.
_FOREIGN_VARIABLES = re.compile(
    r"(GNU)?MAKE.*|MFLAGS|VPATH|OPT(_.*)?|V[KM]_.*|USER_(CPPFLAGS|LDFLAGS|LDLIBS)|TARGET_ARCH|LIBS"
    r"|COCOTB_.*|(PY)?GPI_.*|(PY)?UVM_.*|TESTCASE|MODULE|COVERAGE(_.*)?|RANDOM_SEED|GUI"
    r"|MAX_QUIT_COUNT|TEST_STATUS(_LABEL)?"
    r"|VERILATOR_(TEST_FLAGS|GDB|VALGRIND)|IVERILOG_DUMPER|VVP_DEBUG"
    r"|PYTHON(OPTIMIZE|WARNINGS|INSPECT|DEVMODE|VERBOSE)"
)


@dataclass(frozen=True)
class Tool:
    path: Path
    version: str
    prefix: Path | None = None  # if it is in our cache

    def env(self) -> dict[str, str]:
        env = {k: v for k, v in os.environ.items() if not _FOREIGN_VARIABLES.fullmatch(k)}
        if self.prefix:
            env["PATH"] = f"{self.prefix / 'bin'}{os.pathsep}{env.get('PATH', os.defpath)}"
            env.pop("VERILATOR_ROOT", None)
        return env


def cache_dir() -> Path:
    return Path(os.environ.get("H264DV_CACHE_DIR") or user_cache_path("h264dv")).resolve()


def on_path(name: str) -> Tool | str:
    """The tool, or why the one on PATH will not do."""
    need = REQUIREMENTS[name]
    if not (found := shutil.which(need.program)):
        return "not on PATH"
    if not (tool := _probe(Tool(Path(found).absolute(), ""), need)):
        return f"{found} does not run"
    if _numbers(tool.version) < _numbers(need.oldest):
        return f"{found} is {tool.version}, older than {need.oldest}"
    if name == "verilator" and not _has_compiler(tool):
        return f"{found} has no C++ compiler"
    return tool


def find_tool(name: str) -> Tool | None:
    if isinstance(tool := on_path(name), Tool):
        return tool
    need, prefix = REQUIREMENTS[name], _prefix(name)
    complete = (prefix / ".complete").exists()
    return _probe(Tool(prefix / "bin" / need.program, "", prefix), need) if complete else None


def ensure_tool(name: str) -> Tool:
    if tool := find_tool(name):
        return tool
    need, prefix = REQUIREMENTS[name], _prefix(name)
    if re.search(r"[^\w@+./-]", str(prefix)):
        raise ToolError(
            f"{cache_dir()}: compilers cannot live in a path with spaces or special characters; "
            "set H264DV_CACHE_DIR to another"
        )
    prefix.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{prefix}.lock"):
        if not (tool := find_tool(name)):
            print(f"Installing {need.program} {need.pinned} into {prefix}", file=sys.stderr)
            # The mark goes first and comes last, so an interrupted install starts afresh.
            (prefix / ".complete").unlink(missing_ok=True)
            shutil.rmtree(prefix, ignore_errors=True)
            _install(need, prefix)
            (prefix / ".complete").touch()
    if not (tool := tool or find_tool(name)):
        raise ToolError(f"{prefix}: {need.program} was installed but does not run")
    return tool


def _prefix(name: str) -> Path:
    return cache_dir() / "tools" / f"{name}-{REQUIREMENTS[name].pinned}"


def _install(need: Requirement, prefix: Path) -> None:
    import rattler  # slow to load, and seldom needed

    async def solve_and_install() -> None:
        records = await rattler.solve(
            ["conda-forge"],
            [f"{need.program}={need.pinned}", *need.extra_packages],
            gateway=rattler.Gateway(cache_dir=cache_dir() / "index"),
            virtual_packages=rattler.VirtualPackage.detect(),
        )
        packages = cache_dir() / "packages"
        await rattler.install(records, prefix, cache_dir=packages, show_progress=False)

    try:
        asyncio.run(solve_and_install())
    except Exception as error:  # rattler's errors have no common base
        cause = " ".join(str(error).split())[:300]
        raise ToolError(
            f"{need.program}: cannot install it from conda-forge ({cause}); "
            f"put version {need.oldest} or newer on PATH"
        ) from None


def _output(tool: Tool, *arguments: str) -> str:
    try:
        return subprocess.run(
            [tool.path, *arguments],
            env=tool.env(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=60,
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ""


def _probe(tool: Tool, need: Requirement) -> Tool | None:
    version = re.search(r"\d+\.\d+", _output(tool, need.version_flag))
    return Tool(tool.path, version[0], tool.prefix) if version else None


def _has_compiler(verilator: Tool) -> bool:
    rules = Path(_output(verilator, "--getenv", "VERILATOR_ROOT").strip(), "include/verilated.mk")
    compiler = re.search(r"^CXX = (\S+)", rules.read_text(), re.M) if rules.is_file() else None
    return bool(compiler and shutil.which(compiler[1]))


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]
