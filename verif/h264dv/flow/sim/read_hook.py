"""Imported into a simulation before the kit: lists the user's files that the bench opens.

A bench may import a model or load vectors from anywhere, and no core.toml says so.
"""

import json
import os
import shutil
import site
import sys
import sysconfig
import warnings
from contextlib import suppress
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from h264dv.flow.host.inputs import OWN_PACKAGES, READS_FILE, WRITES_FILE

_EVENTS = frozenset(
    ["open", "import", "os.rename", "os.listdir", "os.scandir", "ctypes.dlopen", "subprocess.Popen"]
)
# These are known by a version or a digest of their own, or are no input.
_ELSEWHERE = (
    *(*map(str, OWN_PACKAGES), str(Path.cwd()), "/proc", "/sys", "/dev"),
    *(sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()),
)
_SKIPPED = tuple(f"{form}/" for path in _ELSEWHERE for form in (path, Path(path).resolve()))

_seen: set[tuple[int, str]] = set()
_reads, _writes = (
    os.open(name, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
    for name in (READS_FILE, WRITES_FILE)
)
_own_outputs: set[str | None] = set()  # what the bench reads back from these is no input


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _EVENTS:
        return
    if event == "open":
        name, _, flags = arguments
        if flags & (os.O_TRUNC | os.O_EXCL):
            _own_outputs.add(_path(name))
        if flags & (os.O_WRONLY | os.O_RDWR):
            _note(_writes, name)
        if not flags & os.O_WRONLY:
            _note(_reads, name)
    elif event == "os.rename":
        _note(_writes, arguments[1])
    elif event == "import":
        _note(_reads, arguments[1])  # only a compiled module has a file here
    elif event == "subprocess.Popen":
        _note(_reads, shutil.which(arguments[0]))
        for word in arguments[1][1:]:
            _note(_reads, word)
            if not str(word).endswith(".py"):  # the other program may well write it
                _note(_writes, word)
    elif "importlib" not in sys._getframe(1).f_code.co_filename:  # it lists all of sys.path
        _note(_reads, arguments[0])


def _path(name: object) -> str | None:
    if not isinstance(name, str | bytes | os.PathLike):
        return None
    path = Path(os.fsdecode(name)).absolute()
    if ".." in path.parts:  # it may lead through the job's folder, which is renamed later
        path = path.resolve()
    return None if f"{path}/".startswith(_SKIPPED) else str(path)


def _note(listing: int, name: object) -> None:
    if not (path := _path(name)) or (listing, path) in _seen:
        return
    _seen.add((listing, path))
    if listing == _reads:
        if path in _own_outputs:
            return
        with suppress(ValueError):
            path = source_from_cache(path) if path.endswith(".pyc") else path
    os.write(listing, f"{json.dumps(path)}\n".encode())


warnings.filterwarnings("ignore", f"No tests were discovered in module: {__name__}")
sys.addaudithook(_on_event)
