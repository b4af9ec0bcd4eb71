"""How a player should show a clip's samples."""

from dataclasses import dataclass
from fractions import Fraction

UNSPECIFIED = 2
BT_601 = 6


@dataclass(frozen=True)
class Look:
    """The numbers are those of H.264's tables E-3 to E-5, which FFmpeg shares."""

    aspect: Fraction = Fraction(1)  # of a sample
    full_range: bool = False
    primaries: int = UNSPECIFIED
    transfer: int = UNSPECIFIED
    matrix: int = UNSPECIFIED


PLAIN = Look()
