"""Tells the files of Python and of its packages from a user's."""

import site
import sysconfig
from pathlib import Path

_PLACES = sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()
_PREFIXES = tuple(f"{form}/" for place in _PLACES for form in (place, Path(place).resolve()))


def is_installed(path: str) -> bool:
    return f"{path}/".startswith(_PREFIXES)
