"""Luma samples at quarter positions, H.264 clause 8.4.2.2.1, with the letters of its figure."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from h264model.blocks import Integers, Samples

Coordinate = int | Integers  # one in compiled code, or many at once

_TAPS = (1, -5, 20, 20, -5, 1)
# From this far outside the picture on, all taps see the edge sample alone.
MARGIN = 3 + 4 + 3


def _six_tap(samples: NDArray[np.int32], axis: int) -> NDArray[np.int32]:
    """Unscaled, between each sample and the next."""
    padding = [(0, 0), (0, 0)]
    padding[axis] = (2, 3)
    taps = sliding_window_view(np.pad(samples, padding, mode="edge"), len(_TAPS), axis)
    return sum((weight * taps[..., n] for n, weight in enumerate(_TAPS)), np.zeros_like(samples))


class Reference:
    """A picture whose edge samples repeat outwards, readable at any quarter position."""

    def __init__(self, picture: Samples) -> None:
        whole = np.pad(picture, MARGIN, mode="edge").astype(np.int32)
        b1, h1 = _six_tap(whole, 1), _six_tap(whole, 0)
        self._unclipped = {
            "b": (b1 + 16) >> 5,
            "h": (h1 + 16) >> 5,
            "j": (_six_tap(b1, 0) + 512) >> 10,
        }
        b, h, j = (each.clip(0, 255) for each in self._unclipped.values())
        # The neighbours to the right (H, m) and below (M, s).
        right, m = (np.pad(each, [(0, 0), (0, 1)], mode="edge")[:, 1:] for each in (whole, h))
        below, s = (np.pad(each, [(0, 1), (0, 0)], mode="edge")[1:] for each in (whole, b))
        pairs = [
            [(whole, whole), (whole, b), (b, b), (b, right)],
            [(whole, h), (b, h), (b, j), (b, m)],
            [(h, h), (h, j), (j, j), (j, m)],
            [(below, h), (h, s), (j, s), (m, s)],
        ]
        planes = [[((p + q + 1) >> 1).astype(np.uint8) for p, q in row] for row in pairs]
        self.planes: Samples = np.array(planes)  # [y phase, x phase, y, x], with the margin
        self.windows: Samples = sliding_window_view(self.planes, (4, 4), axis=(2, 3))

    def blocks(self, position: Integers) -> Samples:
        """The 4x4 blocks [..., 4, 4] whose corners lie at [..., (x, y)], in quarter samples."""
        return luma_block(self.windows, position[..., 0], position[..., 1])

    def before_clipping(self, letter: str, position: Integers) -> NDArray[np.int32]:
        """Likewise, the half samples b, h or j at the whole part of each position."""
        row, column = window_at(self.windows, position[..., 0], position[..., 1])
        return sliding_window_view(self._unclipped[letter], (4, 4))[row, column]


def luma_block(windows: Samples, x: Coordinate, y: Coordinate) -> Samples:
    """Of `Reference.windows`, the 4x4 block whose corner lies at (x, y) in quarter samples."""
    row, column = window_at(windows, x, y)
    block: Samples = windows[y & 3, x & 3, row, column]
    return block


def window_at(windows: Samples, x: Coordinate, y: Coordinate) -> tuple[Integers, Integers]:
    """Its row and column. A block past the margin equals the last one within it."""
    return clamp((y >> 2) + MARGIN, windows.shape[2]), clamp((x >> 2) + MARGIN, windows.shape[3])


def clamp(index: Coordinate, length: int) -> Integers:
    inside: Integers = np.minimum(np.maximum(index, 0), length - 1)
    return inside
