"""Random idle on the core's inputs and back-pressure on its outputs."""

from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True)
class Stalls:
    """After a beat, with probability `chance`, a pause of 1 to `longest` clocks.

    An output's pause runs only while the core offers a beat, so a core that waits for
    ready before it raises valid is caught. Outside a pause, its ready rises and falls at random
    while no beat is on offer. With a chance of 0, ready is high and no beat waits.
    """

    chance: float
    longest: int

    NONE: ClassVar["Stalls"]
    LIGHT: ClassVar["Stalls"]
    HEAVY: ClassVar["Stalls"]
    BURSTS: ClassVar["Stalls"]

    def __post_init__(self) -> None:
        if not (0 <= self.chance <= 1 and 1 <= self.longest <= LONGEST_PAUSE):
            raise ValueError(f"{self}: chance is 0..1, and longest 1..{LONGEST_PAUSE}")


LONGEST_PAUSE = 1000

Stalls.NONE = Stalls(0, 1)
Stalls.LIGHT = Stalls(0.1, 2)
Stalls.HEAVY = Stalls(0.6, 6)
Stalls.BURSTS = Stalls(0.02, 150)


def patience(latency: int, slowness: int) -> int:
    """The clocks without a beat after which a core hangs, whatever the stalls."""
    return 2 * latency + LONGEST_PAUSE * slowness
