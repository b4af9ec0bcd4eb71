"""Compiles the stages that must go block by block, since each block needs the one before it."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

_Function = TypeVar("_Function", bound=Callable[..., Any])

# numba notices an edit only in a function's own file, and would run stale code of the others.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
_CACHE = user_cache_path("h264dv") / "encoder" / hashlib.sha256(_SOURCES).hexdigest()[:16]


def compiled(function: _Function) -> _Function:
    settings: Any = numba.config
    usual, settings.CACHE_DIR = settings.CACHE_DIR, str(_CACHE)
    try:
        return cast(_Function, numba.njit(cache=True)(function))
    finally:
        settings.CACHE_DIR = usual
