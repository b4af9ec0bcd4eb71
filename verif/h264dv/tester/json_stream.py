"""Reads a JSON object member by member, and a long list in it item by item.

ijson's own builders keep the path of every value, which grows with the square of the depth.
"""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import ijson

from h264dv.tester.text import Metered, open_text

_DEEPEST, _MOST_DIGITS = 16, 4300
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)

_Events = Iterator[tuple[str, Any]]


class _ShortNumbers(Metered):
    """A number with more digits than Python converts would crash ijson's C parser."""

    _tail = b""

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer)
        text = self._tail + bytes(buffer[:count]).translate(_DIGITS_TO_ZERO)
        if b"0" * (_MOST_DIGITS + 1) in text:
            raise ValueError("a number has too many digits")
        self._tail = text[-_MOST_DIGITS:]
        return count


def members(path: Path, long_list: str) -> Iterator[tuple[str, Any]]:
    """Each key with its value, but `long_list` once for each item. Raises ValueError."""
    with open_text(path) as file:
        metered = _ShortNumbers(file, path)
        events = metered.tokens(ijson.basic_parse(metered))
        try:
            if next(events)[0] != "start_map":
                raise ValueError("it is no JSON object")
            for _, key in _until("end_map", events):
                first = next(events)
                if (key, first[0]) == (long_list, "start_array"):
                    yield from ((key, _value(e, events)) for e in _until("end_array", events))
                else:
                    yield key, _value(first, events)
        except ijson.JSONError as error:
            raise ValueError(str(error)) from None
        except ArithmeticError:
            raise ValueError("a number is too large") from None


def _until(end: str, events: _Events) -> _Events:
    return iter(events.__next__, (end, None))


def _value(first: tuple[str, Any], events: _Events, depth: int = 0) -> Any:
    kind, value = first
    if depth > _DEEPEST:
        raise ValueError("it is nested too deeply")
    if kind == "start_array":
        return [_value(each, events, depth + 1) for each in _until("end_array", events)]
    if kind == "start_map":
        keys = _until("end_map", events)
        return {key: _value(next(events), events, depth + 1) for _, key in keys}
    return float(value) if isinstance(value, Decimal) else value
