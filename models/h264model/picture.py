"""A picture in 4:2:0."""

from typing import NamedTuple, Self

import numpy as np

from h264model.blocks import Samples

GREY = 128


class Picture(NamedTuple):
    luma: Samples  # [y, x]
    chroma: Samples  # [y, x, (Cb, Cr)], of half the size, rounded up

    @classmethod
    def from_planes(cls, luma: Samples, chroma: Samples | None, spans: tuple[int, int]) -> Self:
        """From chroma whose samples each span so many of luma, across and down.

        Finer chroma is averaged, coarser is repeated, and none is grey.
        """
        height, width = (-(-side // 2) for side in luma.shape)
        if chroma is None:
            return cls(luma, np.full((height, width, 2), GREY, np.uint8))
        if spans == (2, 2):
            return cls(luma, chroma)
        full = chroma.repeat(spans[0], axis=1).repeat(spans[1], axis=0)
        full = np.pad(full, [(0, 1), (0, 1), (0, 0)], mode="edge")[: 2 * height, : 2 * width]
        sums = full.reshape(height, 2, width, 2, 2).sum(axis=(1, 3), dtype=np.uint16)
        return cls(luma, ((sums + 2) >> 2).astype(np.uint8))

    def cropped(self, width: int, height: int) -> "Picture":
        return Picture(self.luma[:height, :width], self.chroma[: -(-height // 2), : -(-width // 2)])

    def field(self, bottom: bool) -> "Picture":
        """Of a frame whose height is a multiple of 4."""
        return Picture(self.luma[int(bottom) :: 2], self.chroma[int(bottom) :: 2])
