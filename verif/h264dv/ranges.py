"""Whole numbers as text, such as `3,7-9`."""

import re
from collections.abc import Iterable
from itertools import groupby

MOST_NUMBERS = 10**6
_RANGE = re.compile(r"([1-9][0-9]{0,8})(?:-([1-9][0-9]{0,8}))?")


def as_ranges(numbers: Iterable[int]) -> str:
    runs = groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in run] for _, run in runs)
    return ",".join(f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in spans)


def from_ranges(text: str) -> tuple[int, ...]:
    """They count from 1."""
    found = [_RANGE.fullmatch(part.strip()) for part in text.split(",")]
    spans = [range(int(each[1]), int(each[2] or each[1]) + 1) for each in found if each]
    if len(spans) < len(found) or not all(spans):
        raise ValueError(f"{text!r} is no list of numbers from 1 up, such as 3,7-9")
    if sum(map(len, spans)) > MOST_NUMBERS:
        raise ValueError(f"at most {MOST_NUMBERS:,} numbers can be listed")
    return tuple(sorted(set().union(*spans)))
