"""How a player should show a clip's samples."""

from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Literal, NamedTuple

UNSPECIFIED = 2
BT_601 = 6

FieldOrder = Literal["progressive", "top first", "bottom first"]


class Siting(IntEnum):
    """Where a chroma sample lies among its four of luma: H.264's figure E-1, FFmpeg's names."""

    left = 0
    center = 1
    topleft = 2
    top = 3
    bottomleft = 4
    bottom = 5

    def in_420(self, spans: tuple[int, int]) -> "Siting":
        """After `Picture.from_planes`, whose average lies midway between its two samples."""
        row, column = divmod(self, 2)
        across, down = spans
        return Siting(2 * (row if down > 1 else 0) + (column if across > 1 else 1))


class Orientation(NamedTuple):
    """The picture is mirrored from left to right first, and then turned."""

    mirrored: bool = False
    degrees: float = 0  # anticlockwise, below 360


UPRIGHT = Orientation()


@dataclass(frozen=True)
class Look:
    """The numbers are those of H.264's tables E-3 to E-5, which FFmpeg shares."""

    aspect: Fraction = Fraction(1)  # of a sample
    full_range: bool = False
    primaries: int = UNSPECIFIED
    transfer: int = UNSPECIFIED
    matrix: int = UNSPECIFIED
    chroma_siting: Siting = Siting.left
    orientation: Orientation = UPRIGHT
    field_order: FieldOrder = "progressive"


PLAIN = Look()
