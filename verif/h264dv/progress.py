"""How long work tells of itself, without knowing the terminal."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple

Advance = Callable[[int], None]  # takes the amount that is done


class Progress(NamedTuple):
    say: Callable[[str], None]
    bar: Callable[[str, int], AbstractContextManager[Advance]]  # takes the unit and the total
