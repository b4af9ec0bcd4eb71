"""Makes the job's seed decide what any generator draws, whether or not a bench seeds it."""

import os
import random
import sys
from functools import cache
from types import FrameType
from typing import Any

import numpy as np

# These only hand a request on, so it counts for whoever called them.
_GO_BETWEENS = {"random", "secrets", "uuid", "numpy", __name__.partition(".")[0]}
# These name files that other jobs see, and ask more or less often as a cache fills.
_NEED_TRUE_ENTROPY = {"tempfile", "numba", "multiprocessing", "filelock"}


def seed_everything(seed: str) -> None:
    """Call it before the bench is imported. A generator without a seed asks the system for one."""
    true_bytes, true_seed = os.urandom, random.Random.seed

    @cache
    def source_of(package: str) -> random.Random:
        return random.Random(f"{seed} {package}")

    def urandom(size: int) -> bytes:
        package = _asking_package()
        if package in _NEED_TRUE_ENTROPY:
            return true_bytes(size)
        return source_of(package).randbytes(size)

    def seed_generator(self: random.Random, a: Any = None, version: int = 2) -> None:
        true_seed(self, urandom(16) if a is None else a, version)

    os.urandom = random._urandom = urandom  # type: ignore[attr-defined]
    random.Random.seed = seed_generator  # type: ignore[method-assign]
    random.seed = random._inst.seed
    random.seed()
    np.random.seed()


def seed_compiled_code() -> None:
    """Call it after the bench is imported: numba has two generators of its own."""
    if helper := sys.modules.get("numba._helperlib"):
        for state in (helper.rnd_get_np_state_ptr(), helper.rnd_get_py_state_ptr()):
            helper.rnd_seed(state, os.urandom(16))


def _asking_package() -> str:
    frame: FrameType | None = sys._getframe()
    while frame:
        if (package := frame.f_globals.get("__name__", "").partition(".")[0]) not in _GO_BETWEENS:
            return str(package)
        frame = frame.f_back
    return ""
