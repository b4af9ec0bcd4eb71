"""Stimulus for the `sad` bench. Every sequence suits any search range."""

from collections.abc import Iterable, Iterator
from itertools import pairwise, product

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from h264dv.benches.shared.searches import PictureRow, Searches
from h264model.blocks import BLOCKS, MB_SIZE, Samples, tiles
from h264model.sad import Matches, search_windows, window_size

# Table 1 of the paper: the sixteen absolute differences of its worked example.
TABLE_1 = (117, 60, 170, 227, 103, 156, 170, 29, 106, 13, 62, 117, 171, 28, 30, 169)

_MACROBLOCK = (MB_SIZE, MB_SIZE)


def own_winners(matches: Matches) -> NDArray[np.bool_]:
    """[macroblock, block]: the block wins outright with a vector that no other block has."""
    same = (matches.vector[:, :, None] == matches.vector[:, None]).all(axis=-1)
    alone: NDArray[np.bool_] = same.sum(axis=-1) == 1
    return alone & ~matches.tied


def pictures(frames: Iterable[Samples], search_range: int) -> Iterator[Searches]:
    """Each frame searched in the one before it, a row of macroblocks at a time."""
    for frame, (reference, current) in enumerate(pairwise(frames), start=1):
        macroblocks, windows = tiles(current), search_windows(reference, search_range)
        for row in range(len(macroblocks)):
            yield Searches(macroblocks[row], windows[row], PictureRow(frame, row, len(macroblocks)))


class Cases:
    """Made-up searches. Positions here count from the window's top left corner."""

    def __init__(self, rng: Generator, search_range: int) -> None:
        self.rng = rng
        self.side = 2 * search_range
        self.window = (window_size(search_range),) * 2

    def noise(self, count: int, name: str = "noise") -> Searches:
        return Searches(self._noise(count, *_MACROBLOCK), self._noise(count, *self.window), name)

    def extremes(self) -> Iterator[Searches]:
        for cur, ref in ((0, 255), (255, 0), (255, 255)):
            flat = np.full(_MACROBLOCK, cur), np.full(self.window, ref)
            yield _single(*flat, f"{cur} against {ref}")
        # The largest SADs again, a little below their limit, so that the comparators decide.
        near_white = self.rng.integers(252, 256, self.window)
        yield _single(np.zeros(_MACROBLOCK), near_white, "black against near white")

    def table_1(self) -> Iterator[Searches]:
        differences = np.tile(np.reshape(TABLE_1, (4, 4)), (4, 4))
        low, high = 255 - max(TABLE_1), max(TABLE_1)  # against 0 or 255 no bit would borrow
        yield _single(low + differences, np.full(self.window, low), "Table 1, positive")
        yield _single(high - differences, np.full(self.window, high), "Table 1, negative")

    def corners(self) -> Iterator[Searches]:
        for x, y in product((0, self.side - 1), repeat=2):
            window = self._noise(*self.window)
            yield _single(_cut(window, x, y), window, f"match in corner ({x},{y})")

    def ties(self) -> Iterator[Searches]:
        """Stripes make every candidate along them equal, in both directions of any scan."""
        y, x = np.indices(self.window)
        shades = self._noise(2 * self.window[0])
        middle = self.side // 2
        for name, stripe, match in (
            ("along an even row", y, (0, middle & ~1)),
            ("along an odd row", y, (0, middle | 1)),
            ("down a column", x, (middle, 0)),
            ("of topmost against leftmost", x + y, (self.side - 1, 0)),
        ):
            yield _single(_cut(shades[stripe], *match), shades[stripe], f"ties {name}")

    def each_block_alone(self) -> Iterator[Searches]:
        """Draws noise, and keeps what gives another block a winner of its own."""
        wanted = np.ones(len(BLOCKS), np.bool_)
        for attempt in range(20_000):  # with four candidates, some blocks may never get one
            case = self.noise(1, f"own winners {attempt}")
            if (wanted & (won := own_winners(case.matches)[0])).any():
                wanted &= ~won
                yield case
            if not wanted.any():
                return

    def every_position(self) -> Iterator[Searches]:
        """Each candidate is the exact match of one 4x4 block, sixteen to a macroblock."""
        step = -(-self.side // 4)
        for offset_y in range(step):
            case = self.noise(step, f"positions from row {offset_y}")
            for offset_x, block in product(range(step), BLOCKS[-16:]):
                x = min(offset_x + step * block.x // 4, self.side - 1)
                y = min(offset_y + step * block.y // 4, self.side - 1)
                match = _cut(case.windows[offset_x], x, y)
                match[block.area] = case.macroblocks[offset_x][block.area]
            yield case

    def constrained_random(self, count: int, name: str) -> Searches:
        cases = [self._random_case() for _ in range(count)]
        return Searches(np.stack([c for c, _ in cases]), np.stack([w for _, w in cases]), name)

    def _random_case(self) -> tuple[Samples, Samples]:
        """A texture, blocks that move on their own in it, a change of brightness, and grain."""
        rng = self.rng
        levels = rng.choice([2, 3, 256])
        texture = rng.integers(0, levels, self.window) * rng.choice([1, 255 // (levels - 1)])
        if rng.random() < 0.3:  # repeats, for ties between some candidates only
            y, x = np.indices(self.window)
            texture = texture[y % rng.integers(1, 7), x % rng.integers(1, 7)]
        window = (texture + rng.integers(0, 256 - texture.max())).astype(np.uint8)

        macroblock = np.zeros(_MACROBLOCK, np.int64)
        for index in sorted({0, *rng.integers(0, len(BLOCKS), rng.integers(0, 12))}):
            moved = _cut(window, *rng.integers(0, self.side, 2))
            macroblock[BLOCKS[index].area] = moved[BLOCKS[index].area]
        if rng.random() < 0.4:
            macroblock += rng.integers(-255, 256)
        grain = rng.choice([0, 1, 8, 128])
        macroblock += rng.integers(-grain, grain + 1, _MACROBLOCK)
        return macroblock.clip(0, 255).astype(np.uint8), window

    def _noise(self, *shape: int) -> Samples:
        return self.rng.integers(0, 256, shape, np.uint8)


def _cut(window: Samples, x: int, y: int) -> Samples:
    return window[y : y + MB_SIZE, x : x + MB_SIZE]


def _single(macroblock: NDArray[np.number], window: NDArray[np.number], name: str) -> Searches:
    return Searches(macroblock.astype(np.uint8)[None], window.astype(np.uint8)[None], name)
