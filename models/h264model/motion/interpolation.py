"""Luma samples at quarter positions, H.264 clause 8.4.2.2.1, with the letters of its figure."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from h264model.blocks import Integers, Samples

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
        self._blocks = sliding_window_view(self.planes, (4, 4), axis=(2, 3))

    def blocks(self, position: Integers) -> Samples:
        """The 4x4 blocks [..., 4, 4] whose corners lie at [..., (x, y)], in quarter samples."""
        x, y = self._corners(position)
        blocks: Samples = self._blocks[position[..., 1] & 3, position[..., 0] & 3, y, x]
        return blocks

    def before_clipping(self, letter: str, position: Integers) -> NDArray[np.int32]:
        """Likewise, the half samples b, h or j at the whole part of each position."""
        x, y = self._corners(position)
        return sliding_window_view(self._unclipped[letter], (4, 4))[y, x]

    def _corners(self, position: Integers) -> tuple[Integers, Integers]:
        rows, columns = self._blocks.shape[2:4]
        x, y = (position[..., axis] // 4 + MARGIN for axis in (0, 1))
        return x.clip(0, columns - 1), y.clip(0, rows - 1)
