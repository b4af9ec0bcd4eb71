"""Turns whatever a bench hands over into what strict JSON can hold."""

import math
from collections.abc import Mapping, Set
from numbers import Integral, Real
from typing import Any


def plain(value: Any) -> Any:
    """NaN and infinity become None, and an object with no form in JSON becomes its text."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {_key(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, Set):
        return [plain(each) for each in sorted(value, key=str)]
    if hasattr(value, "tolist") and type(native := value.tolist()) is not type(value):  # numpy
        return plain(native)
    return str(value)


def _key(key: Any) -> Any:
    """JSON has its own spelling for these types."""
    return key if key is None or isinstance(key, str | int | float) else str(key)
