"""Compiles the stages that must go block by block, since each block needs the one before it."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable
from platformdirs import user_cache_path

from h264model.stages.compensation import chroma_sample, mean
from h264model.stages.interpolation import clamp, luma_block, window_at
from h264model.stages.satd import hadamard_4, satd_4x4

_Function = TypeVar("_Function", bound=Callable[..., Any])

# numba notices an edit only in a function's own file, and would run stale code of the others.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
_CACHE = user_cache_path("h264dv") / "encoder" / hashlib.sha256(_SOURCES).hexdigest()[:16]


# These serve whole arrays in plain numpy. Compiled code may call them too, with single numbers.
for _shared in (hadamard_4, satd_4x4, clamp, window_at, luma_block, chroma_sample, mean):
    register_jitable(_shared)


def compiled(function: _Function) -> _Function:
    settings: Any = numba.config
    usual, settings.CACHE_DIR = settings.CACHE_DIR, str(_CACHE)
    try:
        return cast(_Function, numba.njit(cache=True)(function))
    finally:
        settings.CACHE_DIR = usual
