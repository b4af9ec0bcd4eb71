"""A picture in 4:2:0."""

from math import log10
from typing import NamedTuple, Self

import numpy as np

from h264model.blocks import Samples

GREY = 128


def psnr(squared_error: float) -> float | None:
    """In dB, from the mean; None if there is no error."""
    return 10 * log10(255**2 / squared_error) if squared_error else None


def squared_error(source: Samples, other: Samples) -> float:
    """The mean, over the source's area."""
    shown = other[: source.shape[0], : source.shape[1]]
    return float(np.mean(np.square(shown.astype(np.int32) - source)))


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

    @classmethod
    def planar(cls, luma: Samples, chroma: Samples) -> Self:
        """With a view of chroma [plane, y, x]."""
        return cls(luma, chroma.transpose(1, 2, 0))

    def cropped(self, width: int, height: int) -> "Picture":
        return Picture(self.luma[:height, :width], self.chroma[: -(-height // 2), : -(-width // 2)])

    def padded(self, multiple: int) -> "Picture":
        """Its edge repeats until both sides are a multiple of this even number."""
        luma = np.pad(self.luma, [(0, -side % multiple) for side in self.luma.shape], mode="edge")
        more = [(0, -side % (multiple // 2)) for side in self.chroma.shape[:2]]
        return Picture(luma, np.pad(self.chroma, [*more, (0, 0)], mode="edge"))

    def i420(self) -> Samples:
        return np.concatenate([self.luma.ravel(), np.moveaxis(self.chroma, -1, 0).ravel()])

    def field(self, bottom: bool) -> "Picture":
        """Of a frame whose height is a multiple of 4."""
        return Picture(self.luma[int(bottom) :: 2], self.chroma[int(bottom) :: 2])
