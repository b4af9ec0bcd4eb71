"""Inter prediction of whole pictures, for the estimators: H.264 clause 8.4.2, without weights."""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from h264model.blocks import MB_SIZE, Integers, Samples
from h264model.picture import Picture
from h264model.stages.interpolation import Reference, clamp, mean


class Direction(IntEnum):
    LIST_0 = 0
    LIST_1 = 1
    BOTH = 2


class ReferencePicture:
    def __init__(self, picture: Picture, parity_offset: int = 0) -> None:
        """`parity_offset` is that of `field_offset`, and 0 for a frame."""
        self.picture, self.parity_offset = picture, parity_offset

    @cached_property
    def luma(self) -> Reference:
        return Reference(self.picture.luma)

    def chroma_blocks(self, position: Integers) -> Samples:
        """The 2x2 blocks [..., 2, 2, (Cb, Cr)] under the 4x4 ones that `luma.blocks` gives."""
        x = position[..., 0, None, None] + 8 * np.arange(2)
        y = position[..., 1, None, None] + 8 * np.arange(2)[:, None] + self.parity_offset
        planes = [_chroma_samples(self.picture.chroma[..., plane], x, y) for plane in range(2)]
        return np.stack(planes, axis=-1).astype(np.uint8)


def _chroma_samples(plane: Samples, x: Integers, y: Integers) -> Integers:
    """At (x, y) in eighths of a sample."""
    rows, columns = plane.shape
    top, bottom = clamp(y >> 3, rows), clamp((y >> 3) + 1, rows)
    left, right = clamp(x >> 3, columns), clamp((x >> 3) + 1, columns)
    corners = plane[top, left], plane[top, right], plane[bottom, left], plane[bottom, right]
    samples: Integers = between_four(*corners, x, y)
    return samples


def between_four(a: Any, b: Any, c: Any, d: Any, x: Any, y: Any) -> Any:
    """Chroma between samples in raster order, at the eighths of (x, y): clause 8.4.2.2.2."""
    across, down = x & 7, y & 7
    upper, lower = (8 - across) * a + across * b, (8 - across) * c + across * d
    return ((8 - down) * upper + down * lower + 32) >> 6


def field_offset(current_is_bottom: bool, reference_is_bottom: bool) -> int:
    """What a chroma vector gains between fields of two parities (table 8-10)."""
    return 2 * (int(current_is_bottom) - int(reference_is_bottom))


def cell_corners(rows: int, columns: int) -> Integers:
    """Of the 4x4 cells of so many macroblocks, as [y, x, (x, y)] in quarter samples."""
    return MB_SIZE * np.indices((4 * columns, 4 * rows)).T


def compensate(
    references: Sequence[ReferencePicture], vectors: Integers, directions: Integers
) -> Picture:
    """The picture that `vectors` [list, y, x, 2] and `directions` [y, x] of the 4x4 cells give."""
    rows, columns = directions.shape
    positions = cell_corners(rows // 4, columns // 4) + vectors

    def plane(each_list: list[Samples]) -> Samples:
        first, last = each_list[0], each_list[-1]
        cells = np.stack([first, last, mean(first, last)])[directions, *np.indices((rows, columns))]
        side = cells.shape[2]
        samples: Samples = cells.swapaxes(1, 2).reshape(side * rows, -1, *cells.shape[4:])
        return samples

    pairs = list(zip(references, positions, strict=True))
    return Picture(
        plane([reference.luma.blocks(position) for reference, position in pairs]),
        plane([reference.chroma_blocks(position) for reference, position in pairs]),
    )
