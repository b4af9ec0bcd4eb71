"""Imported into a simulation before the kit: lists all that the bench learns from outside.

A bench may import a model or load vectors from anywhere, and no core.toml says so.
"""

import json
import os
import shutil
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.util import source_from_cache
from pathlib import Path
from types import FrameType
from typing import Any

from platformdirs import user_cache_path

from h264dv.flow.host import inputs
from h264dv.installed import is_installed

_EVENTS = frozenset(
    ["open", "import", "os.rename", "os.listdir", "os.scandir", "ctypes.dlopen", "subprocess.Popen"]
)
# These are no input. The cache has compiled models, under a digest of their sources.
_ELSEWHERE = Path.cwd(), "/proc", "/sys", "/dev", user_cache_path("h264dv") / "compiled"
_SKIPPED = tuple(f"{form}/" for path in _ELSEWHERE for form in (path, Path(path).resolve()))
_OWN = tuple(f"{package}/" for package in inputs.OWN_PACKAGES)
_OF_EVERY_JOB = f"{_OWN[0]}kit/", f"{_OWN[0]}flow/"
# They ask on behalf of their caller.
_GO_BETWEENS = ("os", "genericpath", "posixpath", "pathlib", "_collections_abc", "collections")

_seen: set[tuple[int, str]] = set()
_reads, _writes, _questions = (
    os.open(name, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
    for name in (inputs.READS_FILE, inputs.WRITES_FILE, inputs.QUESTIONS_FILE)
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
    text = f"{path}/"
    if text.startswith((*_SKIPPED, *_OF_EVERY_JOB)):
        return None
    return None if is_installed(text) and not text.startswith(_OWN) else str(path)


def _note(listing: int, name: object) -> None:
    if not (path := _path(name)) or (listing == _reads and path in _own_outputs):
        return
    with suppress(ValueError):
        path = source_from_cache(path) if listing == _reads and path.endswith(".pyc") else path
    if not f"{path}/".startswith(_OWN):
        _write(listing, path)
    elif listing == _reads:
        _write(_questions, f"{inputs.OWN_FILE}{inputs.own_name(Path(path))}")


def _write(listing: int, line: str) -> None:
    if (listing, line) not in _seen:
        _seen.add((listing, line))
        os.write(listing, f"{json.dumps(line)}\n".encode())


def _is_asked_by_the_bench() -> bool:
    """Libraries look at much that changes no result."""
    frame = sys._getframe(2)
    while frame.f_back and _package_of(frame) in _GO_BETWEENS:
        frame = frame.f_back
    file = frame.f_code.co_filename
    return not file.startswith("<") and _path(file) is not None


def _package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _noting_variables(get: Callable[[Any, str], str]) -> Callable[[Any, str], str]:
    def get_and_note(environment: Any, name: str) -> str:
        if isinstance(name, str) and _is_asked_by_the_bench():
            _write(_questions, inputs.VARIABLE + name)
        return get(environment, name)

    return get_and_note


def _noting_paths(stat: Callable[..., Any]) -> Callable[..., Any]:
    """No audit event tells of `exists` and its like."""

    def stat_and_note(path: Any, **options: Any) -> Any:
        if _is_asked_by_the_bench() and (asked := _path(path)) and asked not in _own_outputs:
            _write(_questions, inputs.EXISTENCE + asked)
        return stat(path, **options)

    return stat_and_note


class _MissingModules:
    """The last finder: a module that no other has found may be there next time."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> None:
        for folder in filter(None, map(_path, path or sys.path)):
            for ending in ("", ".py"):
                _write(_questions, f"{inputs.EXISTENCE}{folder}/{name.rpartition('.')[2]}{ending}")


warnings.filterwarnings("ignore", f"No tests were discovered in module: {__name__}")
_note(_reads, sys.modules["h264model"].__file__)  # it was loaded before the hook
sys.addaudithook(_on_event)
sys.meta_path.append(_MissingModules)
os.stat = _noting_paths(os.stat)
_Environment: Any = type(os.environ)
_Environment.__getitem__ = _noting_variables(_Environment.__getitem__)
