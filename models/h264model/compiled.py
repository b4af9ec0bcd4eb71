"""Compiles the kernels that must go element by element or block by block, and keeps them on disk.

A kernel's whole numbers are 64 bits wide, whatever the width of the field that they came from.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import types
from platformdirs import user_cache_path

_Function = TypeVar("_Function", bound=Callable[..., Any])

_MODELS = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from (h264model[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def compiled(function: _Function) -> _Function:
    """For a kernel that makes no array. It then need not count references, which is slow."""
    return _kernel(function, makes_arrays=False)


def allocating(function: _Function) -> _Function:
    return _kernel(function, makes_arrays=True)


def is_on_disk(kernel: Callable[..., Any]) -> bool:
    """Else its first call takes long."""
    return any(Path(_cache_of(kernel.__module__)).glob(f"*/*.{kernel.__name__}-*.nbi"))


def _kernel(function: _Function, makes_arrays: bool) -> _Function:
    settings: Any = numba.config
    usual, settings.CACHE_DIR = settings.CACHE_DIR, _cache_of(function.__module__)
    options: dict[str, Any] = {"_nrt": makes_arrays, "no_cfunc_wrapper": True}
    try:
        kernel = numba.njit(cache=True, error_model="numpy", **options)(function)
    finally:
        settings.CACHE_DIR = usual
    # numba would compile a kernel anew for each constant and each width that a caller passes.
    resolve = kernel.get_call_template
    kernel.get_call_template = lambda args, named: resolve(tuple(map(_plain, args)), named)
    return cast(_Function, kernel)


def _plain(kind: Any) -> Any:
    if isinstance(kind, types.Integer | types.IntEnumMember):
        return types.int64
    return types.boolean if isinstance(kind, types.Boolean) else kind


@cache
def _cache_of(module: str) -> str:
    """numba notices an edit only in a kernel's own file, and no change of its bounds checks."""
    settings: Any = numba.config
    digest = hashlib.sha256(b"checked" if settings.BOUNDSCHECK else b"")
    waiting, seen = [module], {module}
    while waiting:
        text = _source(waiting.pop())
        digest.update(text.encode())
        new = sorted(set(_imported(text)) - seen)
        waiting += new
        seen.update(new)
    return str(user_cache_path("h264dv") / "compiled" / digest.hexdigest()[:16])


@cache
def _source(module: str) -> str:
    """Nothing for a name that is no module."""
    base = _MODELS.joinpath(*module.split("."))
    files = base.with_suffix(".py"), base / "__init__.py"
    return next((each.read_text("utf-8") for each in files if each.is_file()), "")


def _imported(text: str) -> Iterator[str]:
    for package, names in _IMPORT.findall(text):
        yield package
        if _MODELS.joinpath(*package.split(".")).is_dir():
            yield from (f"{package}.{name}" for name in re.findall(r"\w+", names))


@compiled
def widened(sample: Any) -> int:
    """numba would subtract two bytes without a sign."""
    return np.int64(sample)  # type: ignore[return-value]


@compiled
def clip(value: int, lowest: int, highest: int) -> int:
    return min(max(value, lowest), highest)
