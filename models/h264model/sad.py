"""Full search by the sum of absolute differences, for all 41 blocks of a macroblock.

A search range R stands for the vectors -R..R-1 on both axes. Its window is the square of
2R+15 reference samples whose corner lies R to the left of and above the macroblock's.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from h264model.blocks import BLOCK_SIZES, BLOCKS, MB_SIZE, Samples, tiles


class Matches(NamedTuple):
    """The best candidate of each block of each macroblock, in the order of `BLOCKS`."""

    sad: NDArray[np.int64]  # [macroblock, block]
    vector: NDArray[np.int64]  # [macroblock, block, (x, y)]
    tied: NDArray[np.bool_]  # [macroblock, block]: another candidate has the same SAD


def window_size(search_range: int) -> int:
    return 2 * search_range + MB_SIZE - 1


def search_windows(reference: Samples, search_range: int) -> Samples:
    """The window of each macroblock of a picture, as [row, column, y, x]."""
    return tiles(reference, search_range, search_range - 1)


def block_sads(macroblock: Samples, window: Samples) -> NDArray[np.uint16]:
    """The SAD of every block at every candidate, as [block, candidate in raster order]."""
    down, across = (side - MB_SIZE + 1 for side in window.shape)
    count = down * across
    # One copy of the window for each x makes a sample's candidates contiguous, and numpy fast.
    strips = sliding_window_view(window, across, axis=1).transpose(1, 0, 2)
    strips_flat = strips.astype(np.int16, order="C").reshape(MB_SIZE, -1)
    candidates = sliding_window_view(strips_flat, count, axis=1)[:, ::across]  # [x, y, n]
    differences = np.subtract(candidates, macroblock.T.astype(np.int16)[..., None], order="C")
    absolute = np.abs(differences, out=differences).view(np.uint16)
    cells = absolute.reshape(4, 4, 4, 4, -1).sum(axis=(1, 3), dtype=np.uint16)
    grids = {(4, 4): cells.swapaxes(0, 1)}  # by size: [row, column, candidate]
    for w, h in reversed(BLOCK_SIZES[:-1]):
        if (halves := grids.get((w, h // 2))) is not None:
            grids[w, h] = halves[::2] + halves[1::2]
        else:
            grids[w, h] = grids[w // 2, h][:, ::2] + grids[w // 2, h][:, 1::2]
    return np.concatenate([grids[size].reshape(-1, count) for size in BLOCK_SIZES])


def full_search(macroblocks: Samples, windows: Samples) -> Matches:
    """Searches each macroblock [n, 16, 16] in its window [n, 2R+15, 2R+15].

    Of equal SADs the topmost candidate wins, then the leftmost.
    """
    count, size = len(macroblocks), windows.shape[-1]
    side = size - MB_SIZE + 1
    if macroblocks.shape != (count, MB_SIZE, MB_SIZE) or windows.shape != (count, size, size):
        raise ValueError(f"macroblocks {macroblocks.shape} do not fit windows {windows.shape}")
    if side < 2 or side % 2:
        raise ValueError(f"a window is 2R+15 samples square, not {size}")

    each_block = np.arange(len(BLOCKS))
    best = np.empty((count, len(BLOCKS)), np.int64)
    lowest, runner_up = np.empty_like(best), np.empty_like(best)
    for n in range(count):
        sads = block_sads(macroblocks[n], windows[n])
        best[n] = sads.argmin(axis=1)
        lowest[n] = sads[each_block, best[n]]
        sads[each_block, best[n]] = np.iinfo(sads.dtype).max
        runner_up[n] = sads.min(axis=1)
    vector = np.stack([best % side, best // side], axis=-1) - side // 2
    return Matches(lowest, vector, runner_up == lowest)
