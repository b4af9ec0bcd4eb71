"""Imported into a simulation before the kit: lists the user's files that the bench reads.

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

from h264dv.flow.inputs import OWN_PACKAGES, READS_FILE

_EVENTS = frozenset(
    ["open", "import", "os.listdir", "os.scandir", "ctypes.dlopen", "subprocess.Popen"]
)
# These are known by a version or a digest of their own, or are no input.
_ELSEWHERE = (
    *(*map(str, OWN_PACKAGES), str(Path.cwd()), "/proc", "/sys", "/dev"),
    *(sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()),
)
_SKIPPED = tuple(f"{form}/" for path in _ELSEWHERE for form in (path, Path(path).resolve()))

_seen: set[str] = set()
_list = os.open(READS_FILE, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _EVENTS:
        return
    if event == "open":
        name, _, flags = arguments
        starts_empty = bool(flags & (os.O_TRUNC | os.O_EXCL))
        if starts_empty or not flags & os.O_WRONLY:
            _note(name, is_output=starts_empty)
    elif event == "import":
        _note(arguments[1])  # only a compiled module has a file here
    elif event == "subprocess.Popen":
        for word in (shutil.which(arguments[0]), *arguments[1]):
            _note(word)
    elif "importlib" not in sys._getframe(1).f_code.co_filename:  # it lists all of sys.path
        _note(arguments[0])


def _note(name: object, is_output: bool = False) -> None:
    if not isinstance(name, str | bytes | os.PathLike):
        return
    path = str(Path(os.fsdecode(name)).absolute())
    if path in _seen or (f"{path}/".startswith(_SKIPPED) and "/../" not in path):
        return
    _seen.add(path)
    if not is_output:
        with suppress(ValueError):
            path = source_from_cache(path) if path.endswith(".pyc") else path
        os.write(_list, f"{json.dumps(path)}\n".encode())


warnings.filterwarnings("ignore", f"No tests were discovered in module: {__name__}")
sys.addaudithook(_on_event)
