"""Luma samples at quarter positions, H.264 clause 8.4.2.2.1, with the letters of its figure."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from h264model.blocks import Integers, Samples

# From this far outside the picture on, all taps see the edge sample alone.
MARGIN = 3 + 4 + 3
_HALVES = "bhj"

# Each is a plane of `half_planes`, and a step to the right and down.
_PLACES = {
    "G": (0, 0, 0),
    "H": (0, 1, 0),
    "M": (0, 0, 1),
    "b": (1, 0, 0),
    "s": (1, 0, 1),
    "h": (2, 0, 0),
    "m": (2, 1, 0),
    "j": (3, 0, 0),
}
_PAIRS = ["GG Gb bb bH", "Gh bh bj bm", "hh hj jj jm", "Mh hs js ms"]
# [y phase, x phase]: the two places whose mean is the sample.
PAIRS = np.array([[[_PLACES[each] for each in pair] for pair in row.split()] for row in _PAIRS])


def mean(a: Any, b: Any) -> Any:
    """Of two samples, or of two arrays of them."""
    return np.uint8((np.uint16(a) + b + 1) >> 1)


def _six_tap(samples: NDArray[Any], step: int) -> NDArray[Any]:
    """Unscaled, along flat samples. The result starts two steps later, and is five shorter."""
    a, b, c, d, e, f = (samples[n * step : len(samples) - (5 - n) * step] for n in range(6))
    total: NDArray[Any] = c + d
    total *= 4
    total -= b
    total -= e
    total *= 5
    total += a
    total += f
    return total


def _unclipped(picture: Samples) -> tuple[Samples, list[NDArray[Any]]]:
    """The whole samples, and b, h and j before clipping; all with the margin."""
    height, width = picture.shape
    padded = np.pad(picture, [(MARGIN + 2, MARGIN + 4), (MARGIN + 2, MARGIN + 3)], mode="edge")
    rows, columns, line = height + 2 * MARGIN, width + 2 * MARGIN, padded.shape[1]
    flat = padded.ravel().astype(np.int16)  # numpy is quickest on one long line of narrow numbers
    b1 = _six_tap(flat, 1)
    sums = b1[2 * line :], _six_tap(flat, line)[2:], _six_tap(b1.astype(np.int32), line)
    halves = []
    for each, shift in zip(sums, (5, 5, 10), strict=True):
        each += 1 << shift - 1
        each >>= shift
        halves.append(each[: rows * line].reshape(rows, line)[:, :columns])
    return padded[2 : 2 + rows, 2 : 2 + columns], halves


def half_planes(picture: Samples, out: Samples) -> None:
    """[plane, y, x] of the whole samples, b, h and j, with the margin."""
    out[0], halves = _unclipped(picture)
    for plane, each in enumerate(halves, 1):
        out[plane] = each.clip(0, 255, out=each)


class Reference:
    """A picture whose edge samples repeat outwards, readable at any quarter position."""

    def __init__(self, picture: Samples) -> None:
        self._picture = picture
        rows, columns = (side + 2 * MARGIN for side in picture.shape)
        half_planes(picture, halves := np.empty((4, rows, columns), np.uint8))
        halves = np.pad(halves, [(0, 0), (0, 1), (0, 1)], mode="edge")
        planes = np.empty((4, 4, rows, columns), np.uint8)
        for phase in np.ndindex(4, 4):
            pair = (halves[n, y : y + rows, x : x + columns] for n, x, y in PAIRS[phase])
            planes[phase] = mean(*pair)
        self._windows: Samples = sliding_window_view(planes, (4, 4), axis=(2, 3))

    def blocks(self, position: Integers) -> Samples:
        """The 4x4 blocks [..., 4, 4] whose corners lie at [..., (x, y)], in quarter samples."""
        x, y = position[..., 0], position[..., 1]
        blocks: Samples = self._windows[y & 3, x & 3, *self._window_at(position)]
        return blocks

    def before_clipping(self, letter: str, position: Integers) -> NDArray[np.int32]:
        """Likewise, the half samples b, h or j at the whole part of each position."""
        plane = self._unclipped[_HALVES.index(letter)]
        return sliding_window_view(plane, (4, 4))[self._window_at(position)]

    @cached_property
    def _unclipped(self) -> list[NDArray[np.int32]]:
        return [each.astype(np.int32) for each in _unclipped(self._picture)[1]]

    def _window_at(self, position: Integers) -> tuple[Integers, Integers]:
        """Its row and column. A block past the margin equals the last one within it."""
        x, y = (position[..., 0] >> 2) + MARGIN, (position[..., 1] >> 2) + MARGIN
        return clamp(y, self._windows.shape[2]), clamp(x, self._windows.shape[3])


def clamp(index: Integers, length: int) -> Integers:
    inside: Integers = np.minimum(np.maximum(index, 0), length - 1)
    return inside
