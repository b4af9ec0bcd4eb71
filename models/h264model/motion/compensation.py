"""Inter prediction of luma and chroma from one list or both, H.264 clause 8.4.2."""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from h264model.blocks import MB_SIZE, Integers, Samples
from h264model.motion.interpolation import Reference
from h264model.picture import Picture

_PADDING = 3  # a block this far outside sees the edge alone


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
        x, x_weight = np.divmod(position[..., 0], 8)
        y, y_weight = np.divmod(position[..., 1] + self.parity_offset, 8)
        rows, columns = self._patches.shape[:2]
        patch = self._patches[(y + _PADDING).clip(0, rows - 1), (x + _PADDING).clip(0, columns - 1)]
        right, lower = (each[..., None, None, None] for each in (x_weight, y_weight))
        across = (8 - right) * patch[..., :-1] + right * patch[..., 1:]
        both = (8 - lower) * across[..., :-1, :] + lower * across[..., 1:, :]
        samples: Samples = np.moveaxis((both + 32) >> 6, -3, -1).astype(np.uint8)
        return samples

    @cached_property
    def _patches(self) -> Samples:
        padded = np.pad(self.picture.chroma, [(_PADDING, _PADDING)] * 2 + [(0, 0)], mode="edge")
        return sliding_window_view(padded, (3, 3), (0, 1))


def field_offset(current_is_bottom: bool, reference_is_bottom: bool) -> int:
    """What a chroma vector gains between fields of two parities (table 8-10)."""
    return 2 * (int(current_is_bottom) - int(reference_is_bottom))


def mean(a: Samples, b: Samples) -> Samples:
    return ((a.astype(np.uint16) + b + 1) >> 1).astype(np.uint8)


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
