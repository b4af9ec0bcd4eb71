"""What inter prediction knows of a slice's reference pictures, and of a macroblock's motion."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from h264model.blocks import Samples
from h264model.compiled import clip, compiled
from h264model.picture import Picture
from h264model.records import Array, Record, field
from h264model.stages.interpolation import MARGIN, half_planes

DEFAULT_WEIGHTS, EXPLICIT_WEIGHTS, IMPLICIT_WEIGHTS = range(3)
NO_PICTURE = 0


class ReferenceLists(Record):
    """The arrays go by [list, reference index]."""

    # A picture is named by 4 times a number of its frame, plus its structure.
    pictures: Array = field(np.int32, 2, 32)
    slots: Array = field(np.int8, 2, 32)  # where `References` holds it
    orders: Array = field(np.int64, 2, 32)
    is_long_term: Array = field(np.int8, 2, 32)
    parity_offsets: Array = field(np.int8, 2, 32)  # of chroma vectors, between fields
    own_order: int = field(np.int64)
    weighting: int = field(np.int8)
    shifts: Array = field(np.int8, 3)  # of explicit weights, by plane
    weights: Array = field(np.int16, 2, 32, 3, 2)  # then [plane, (factor, offset)]


class Motion(Record):
    """Of a macroblock. A list that a quadrant does not use has index -1, and else zeros."""

    references: Array = field(np.int8, 2, 4)  # [list, quadrant]
    pictures: Array = field(np.int32, 2, 4)
    vectors: Array = field(np.int16, 2, 4, 4, 2)  # [list, y, x, (x, y)]


class References(NamedTuple):
    """The samples of reference pictures of one size."""

    luma: Samples  # [slot]: `half_planes`
    chroma: Samples  # [slot, plane, y, x]

    @classmethod
    def empty(cls, slots: int, columns: int, rows: int) -> Self:
        luma = np.zeros((slots, 4, 16 * rows + 2 * MARGIN, 16 * columns + 2 * MARGIN), np.uint8)
        return cls(luma, np.zeros((slots, 2, 8 * rows, 8 * columns), np.uint8))

    @classmethod
    def of(cls, pictures: Sequence[Picture]) -> Self:
        height, width = pictures[0].luma.shape
        references = cls.empty(len(pictures), width // 16, height // 16)
        for slot, picture in enumerate(pictures):
            references.load(slot, picture)
        return references

    def load(self, slot: int, picture: Picture) -> None:
        half_planes(picture.luma, self.luma[slot])
        self.chroma[slot] = np.moveaxis(picture.chroma, -1, 0)


@compiled
def moves_as_one(motion: Motion, x: int, y: int, cells: int) -> bool:
    """Whether the square of cells at (x, y) has one reference and one vector in each list."""
    for number in range(2):
        for quadrant in range(1, 4 if cells == 4 else 0):
            if motion.references[number, quadrant] != motion.references[number, 0]:
                return False
        vectors, differences = motion.vectors[number, y:, x:], 0
        for v in range(cells):
            for u in range(cells):
                differences |= vectors[v, u, 0] ^ vectors[0, 0, 0]
                differences |= vectors[v, u, 1] ^ vectors[0, 0, 1]
        if differences:
            return False
    return True


@compiled
def halved(value: int) -> int:
    """Rounded towards 0, as the standard divides."""
    return (value + (value < 0)) >> 1


@compiled
def distance_scale(lists: ReferenceLists, first: int, second: int) -> int:
    """DistScaleFactor between a reference of list 0 and one of list 1, whose orders differ."""
    to_own = clip(lists.own_order - lists.orders[0, first], -128, 127)
    to_second = clip(lists.orders[1, second] - lists.orders[0, first], -128, 127)
    inverse = (16_384 + abs(to_second) // 2) // abs(to_second)
    return clip((to_own * (inverse if to_second > 0 else -inverse) + 32) >> 6, -1024, 1023)
