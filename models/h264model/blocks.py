"""Macroblocks, and the 41 blocks into which H.264 may divide one for motion compensation."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Samples = NDArray[np.uint8]
Integers = NDArray[np.int64]

MB_SIZE = 16


class Block(NamedTuple):
    """A rectangle of luma samples inside the macroblock."""

    x: int
    y: int
    w: int
    h: int

    def __str__(self) -> str:
        return f"{self.w}x{self.h} at ({self.x},{self.y})"

    @property
    def area(self) -> tuple[slice, slice]:
        """The index that cuts this block out of a 16x16 array."""
        return slice(self.y, self.y + self.h), slice(self.x, self.x + self.w)


BLOCK_SIZES = ((16, 16), (16, 8), (8, 16), (8, 8), (8, 4), (4, 8), (4, 4))

# From the largest size to the smallest; in raster order within a size.
BLOCKS = tuple(
    Block(x, y, w, h)
    for w, h in BLOCK_SIZES
    for y in range(0, MB_SIZE, h)
    for x in range(0, MB_SIZE, w)
)


def tiles(picture: Samples, before: int = 0, after: int = 0) -> Samples:
    """A read-only view [row, column, y, x] of each macroblock with a margin around it.

    Edge samples repeat outwards, both to fill the last macroblocks and in the margin
    (`before` to the left and above, `after` to the right and below).
    """
    padding = [(before, -side % MB_SIZE + after) for side in picture.shape]
    size = before + MB_SIZE + after
    every_offset = sliding_window_view(np.pad(picture, padding, mode="edge"), (size, size))
    return every_offset[::MB_SIZE, ::MB_SIZE]
