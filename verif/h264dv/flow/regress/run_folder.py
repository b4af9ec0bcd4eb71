"""The folder of a regression: who may work in it, and the options that it was started with."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from h264dv.flow.host.paths import for_display, write_atomically
from h264dv.flow.host.toml_file import validated
from h264dv.flow.regress.entries import STATE_DIR
from h264dv.toml_table import Table
from h264model.errors import InputError

STATE_FORMAT = 1
_RUN_FILE = Path(STATE_DIR, "run.json")
_Table = TypeVar("_Table", bound=Table)


class _Run(Table):
    format: int
    options: list[str]


def save_options(folder: Path, options: list[str]) -> None:
    text = json.dumps({"format": STATE_FORMAT, "options": options})
    write_atomically(folder / _RUN_FILE, f"{text}\n".encode())


def saved_options(folder: Path) -> list[str]:
    path = folder / _RUN_FILE
    if not path.is_file():
        raise InputError(f"{for_display(folder)}: no regression to resume: it has no {_RUN_FILE}")
    return read_state(path, _Run).options


def read_state(path: Path, model: type[_Table]) -> _Table:
    try:
        table = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        table = None
    if not isinstance(table, dict):
        raise InputError(f"{path}: damaged; start a new regression")
    return validated(path, table, model, STATE_FORMAT)


@contextmanager
def occupied(folder: Path) -> Iterator[None]:
    """The system frees the lock with its process, so a killed run leaves none."""
    (folder / STATE_DIR).mkdir(exist_ok=True)
    try:
        lock = FileLock(folder / STATE_DIR / "lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"{for_display(folder)}: this regression is still running") from None
    with lock:
        yield
