"""Where the package's own files are, and how generated ones are put in place."""

import errno
import os
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from h264model.errors import InputError

PACKAGE_DIR = Path(__file__).resolve().parents[2]
BENCHES_DIR = PACKAGE_DIR / "benches"
HARNESS_DIR = PACKAGE_DIR / "kit" / "hdl"
# A wheel holds the HDL inside the package; a checkout has it at its root.
HDL_DIR = PACKAGE_DIR / "hdl" if (PACKAGE_DIR / "hdl").is_dir() else PACKAGE_DIR.parents[1] / "hdl"


def build_dir() -> Path:
    return Path(os.environ.get("H264DV_BUILD_DIR") or "build").resolve()


def new_run_dir(command: str) -> Path:
    """A folder that no other run shares. `build/COMMAND` links to the newest."""
    runs = build_dir() / "runs"
    runs.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix=time.strftime(f"{command}-%Y%m%d-%H%M%S-"), dir=runs))
    folder.chmod(runs.stat().st_mode)
    mark_newest(command, folder)
    return folder


def mark_newest(command: str, folder: Path) -> None:
    latest = build_dir() / command
    if folder.is_relative_to(build_dir()) and (latest.is_symlink() or not latest.exists()):
        link_to(folder, latest)


def link_to(folder: Path, link: Path) -> None:
    """By a relative path, and in one step."""
    link.parent.mkdir(exist_ok=True)
    partial = _beside(link)
    partial.symlink_to(os.path.relpath(folder, link.parent))
    partial.replace(link)


def newest_run(command: str, holding: str) -> Path:
    """The newest run that has such a file. A later command may have withdrawn its link."""
    linked = build_dir() / command
    if (linked / holding).exists():
        return linked.resolve()
    found = (build_dir() / "runs").glob(f"{command}-*/{holding}")
    newest = max(found, key=lambda path: path.stat().st_mtime_ns, default=linked / holding)
    return newest.parent


def for_display(path: Path) -> str:
    cwd = Path.cwd()
    return str(path.relative_to(cwd) if path.is_relative_to(cwd) else path)


def check_output(path: Path, source: Path) -> None:
    """Refuses, before any work is spent, a place where a result could not or must not go."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder")
    if path.exists() and path.samefile(source):
        raise InputError(f"{path}: is the input, and would be overwritten")
    real = Path(os.path.realpath(path))
    if real.is_symlink():
        raise InputError(f"{path}: is a loop of links")
    is_replaced = path.is_file() or not path.exists()
    needed = [real.parent] * is_replaced + [path] * path.exists()
    if (is_replaced and not real.parent.is_dir()) or not all(os.access(p, os.W_OK) for p in needed):
        raise InputError(f"{path}: its folder does not exist or cannot be written")


def copy_atomically(source: Path, target: Path) -> None:
    if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
        with source.open("rb") as reader, _open_special(target) as writer:
            shutil.copyfileobj(reader, writer)
        return
    with _replacement(target.resolve()) as partial:
        shutil.copy(source, partial)
        if target.exists():
            shutil.copymode(target, partial)


@contextmanager
def opened_atomically(target: Path) -> Iterator[BinaryIO]:
    """What is written takes the file's place only if no exception comes."""
    if target.exists() and not target.is_file():
        with _open_special(target) as writer:
            yield writer
        return
    with _replacement(target.resolve()) as partial:
        with partial.open("wb") as writer:
            yield writer
        if target.exists():
            shutil.copymode(target, partial)


def _open_special(target: Path) -> BinaryIO:
    """A pipe's reader may come late, so the wait for it is announced and not refused."""
    try:
        descriptor = os.open(target, os.O_WRONLY | os.O_NONBLOCK)
    except OSError as error:
        if error.errno != errno.ENXIO or not target.is_fifo():
            raise
        print(f"h264dv: {target}: waiting for a program to read this pipe", file=sys.stderr)
        return target.open("wb")
    os.set_blocking(descriptor, True)
    return os.fdopen(descriptor, "wb")


def write_atomically(target: Path, data: bytes) -> None:
    with _replacement(target) as partial:
        partial.write_bytes(data)


@contextmanager
def _replacement(target: Path) -> Iterator[Path]:
    partial = _beside(target)
    try:
        yield partial
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _beside(target: Path) -> Path:
    """A process id would not do: threads share one, and so may the machines of a farm."""
    return target.with_name(f".{target.name[:32]}.{secrets.token_hex(4)}.partial")


def program() -> list[str]:
    """The words that start this h264dv, for a command that the user is to run."""
    script = Path(sys.executable).with_name("h264dv")
    if not script.exists():
        return [sys.executable, "-m", "h264dv"]
    return ["h264dv" if shutil.which("h264dv") == str(script) else for_display(script)]
