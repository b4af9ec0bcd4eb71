"""Made-up frames for the estimators. Every one suits any search range."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

from h264dv.benches.shared.estimators.frame import Frame
from h264dv.benches.shared.estimators.frames import Estimator, SearchFrame
from h264model import motion
from h264model.blocks import BLOCK_SIZES, BLOCKS, MB_SIZE, Integers, Samples

MAX_WEIGHT = 255
# Every Hadamard coefficient of this pattern is as large as the others, so its SATD is the largest.
BENT = np.array([[1, 1, 1, 0], [1, 1, 1, 0], [1, 1, 1, 0], [0, 0, 0, 1]], np.uint8) * 255
# The mode that has only blocks of each size.
UNIFORM_MODES = [0, 1, 2, *(motion.MODES.index((3, (kind,) * 4)) for kind in range(4))]


def blurred(noise: Integers) -> Samples:
    """A sample less on each axis, and with some of the contrast given back."""
    sums = noise[1:, 1:] + noise[1:, :-1] + noise[:-1, 1:] + noise[:-1, :-1]
    samples: Samples = (sums // 3 - 42).clip(0, 255).astype(np.uint8)
    return samples


class Cases:
    def __init__(self, rng: Generator, core: Estimator) -> None:
        self.rng, self.core = rng, core
        left, right, top, bottom = core.bounds
        self.lowest, self.highest = np.array([left, top]), np.array([right, bottom])

    def frame(
        self, name: str, current: Samples, reference: Samples, weight: int, *more: Any
    ) -> Frame:
        """`more` are the other arguments of a `SearchFrame`."""
        return SearchFrame(self.core, name, current, reference, weight, *more)

    def noise(self, width: int, height: int, name: str = "noise", weight: int = 1) -> Frame:
        pictures = self.rng.integers(0, 256, (2, height, width), np.uint8)
        vectors = self.random_vectors(*(-(-side // MB_SIZE) for side in (height, width)))
        return self.frame(name, pictures[0], pictures[1], weight, 16, vectors)

    def random_vectors(self, rows: int, columns: int) -> Integers:
        return self.rng.integers(self.lowest, self.highest + 1, (rows, columns, len(BLOCKS), 2))

    def texture(self, width: int, height: int) -> Samples:
        """Noise, blurred just enough that a block resembles its neighbour."""
        return blurred(self.rng.integers(0, 256, (height + 1, width + 1)))

    def moved(
        self,
        name: str,
        reference: Samples,
        modes: Integers,
        vectors: Integers,
        offsets: Integers | int = 0,
        weight: int = 0,
        max_vectors: int = 16,
    ) -> Frame:
        """The blocks of these modes match exactly at whole `vectors` plus quarter `offsets`."""
        height, width = reference.shape
        chosen = motion.chosen_blocks(modes)
        current = motion.predict(motion.Reference(reference), 4 * vectors + offsets, chosen)
        return self.frame(name, current[:height, :width], reference, weight, max_vectors, vectors)

    def each_size(self, name: str, vectors: Integers, offsets: Integers | int = 0) -> Frame:
        """A row of macroblocks for each block size, far enough from the edges to be unique."""
        above, left = (-(-self.core.bounds.reach // MB_SIZE),) * 2
        padding = [(above, above), (left, left), (0, 0), (0, 0)]
        shape = len(BLOCK_SIZES), len(vectors), len(BLOCKS), 2
        whole, quarter = (
            np.pad(np.broadcast_to(np.broadcast_to(each, vectors.shape)[:, None], shape), padding)
            for each in (vectors, offsets)
        )
        modes = np.pad(np.repeat(UNIFORM_MODES, shape[1]).reshape(shape[:2]), padding[:2])
        reference = self.texture(*(MB_SIZE * side for side in reversed(modes.shape)))
        return self.moved(name, reference, modes, whole, quarter)

    def corners(self) -> Frame:
        corners = product(*zip(self.lowest, self.highest, strict=True))
        return self.each_size("the range's corners", np.array(list(corners)))

    def every_offset(self) -> Frame:
        """A search finds the nearest whole vector, so three quarters must lie past its range."""
        offsets = np.array(self.core.positions)
        vectors = self.rng.integers(self.lowest, self.highest + 1, offsets.shape)
        vectors = np.where(
            offsets >= 2, self.highest, np.where(offsets <= -2, self.lowest, vectors)
        )
        return self.each_size("every position", vectors, offsets)

    def scattered(self) -> Frame:
        """4x4 blocks at random offsets from a corner of the range, where a search can find all."""
        corner = np.where(self.rng.integers(2, size=2), self.highest, self.lowest)
        vectors = np.broadcast_to(corner, (1, 2, len(BLOCKS), 2))
        offsets = self.rng.integers(-3, 4, vectors.shape)
        modes, reference = np.full((1, 2), UNIFORM_MODES[-1]), self.texture(2 * MB_SIZE, MB_SIZE)
        return self.moved("scattered offsets", reference, modes, vectors, offsets)

    def outside(self) -> Iterator[Frame]:
        for x, y in product((-1, 0, 1), repeat=2):
            vectors = np.broadcast_to((2 * x, 2 * y), (1, 1, len(BLOCKS), 2))
            reference = self.texture(MB_SIZE, MB_SIZE)
            yield self.moved(f"outside ({x},{y})", reference, np.zeros((1, 1), int), vectors)

    def extremes(self) -> Iterator[Frame]:
        bent = np.tile(BENT, (8, 8))
        black, white = np.zeros_like(bent), np.full_like(bent, 255)
        pairs = {
            "black against white": (black, white),
            "white against black": (white, black),
            "white against white": (white, white),
            "bent against black": (bent, black),
            "bent against its inverse": (bent, ~bent),
            "black against near white": (black, white - self.texture(32, 32) // 64),
        }
        vectors = np.zeros((2, 2, len(BLOCKS), 2), int)
        predictors = self.rng.choice([-128, 127], vectors.shape)
        for (name, (current, reference)), weight in product(pairs.items(), (0, MAX_WEIGHT)):
            name = f"{name}, lambda {weight}"
            yield self.frame(name, current, reference, weight, 16, vectors, predictors)
        if not self.core.searches:
            beyond = self.texture(32, 32), self.texture(32, 32), 1, 16, predictors
            yield self.frame("vectors beyond the range", *beyond)

    def ties(self) -> Iterator[Frame]:
        """Stripes make every candidate along them equal, in both directions of the scan."""
        y, x = np.indices((48, 48))
        for (name, stripe), shift in product({"-": y, "|": x, "/": x + y}.items(), (0, 1)):
            shades = self.rng.integers(0, 256, 100, np.uint8)
            yield self.frame(f"stripes {name}", shades[stripe + shift], shades[stripe], 0)

    def constrained_random(self, name: str, width: int, height: int) -> Frame:
        """A texture, blocks that move on their own, a change of brightness, and grain."""
        rng = self.rng
        reference = [
            self.texture(width, height),
            rng.integers(0, 2, (height, width), np.uint8) * 255,  # makes the filters clip
            rng.integers(0, 3, (height, width), np.uint8) + 100,  # makes ties
        ][rng.choice(3, p=[0.6, 0.25, 0.15])]
        shape = -(-height // MB_SIZE), -(-width // MB_SIZE)
        modes = np.where(
            rng.random(shape) < 0.5, rng.integers(0, 3, shape), rng.integers(3, 259, shape)
        )
        # Few different vectors in a macroblock, so that blocks share their cells in every way.
        choices = self.random_vectors(*shape)
        picks = rng.integers(0, rng.choice([2, 3, 6, 41]), (*shape, len(BLOCKS), 1))
        vectors = np.take_along_axis(choices, picks, axis=2)
        offsets = rng.integers(-3, 4, vectors.shape) * bool(self.core.positions)
        moved = self.moved(name, reference, modes, vectors, offsets).current.astype(int)
        grain = rng.choice([0, 1, 8, 128])
        moved += rng.integers(-grain, grain + 1, moved.shape) + rng.choice([0, 0, 0, -90, 90])
        if rng.random() < 0.2:  # `fme` brings these back into its range
            vectors = np.where(picks == 0, rng.integers(-128, 128, vectors.shape), vectors)
        spread = rng.choice([1, 4, 128])
        return self.frame(
            name,
            moved.clip(0, 255).astype(np.uint8),
            reference,
            int(rng.choice([0, 1, *rng.integers((2, 20), (20, 256))])),
            int(rng.choice([16, int(rng.integers(1, 17))])),
            vectors,
            (vectors + rng.integers(-spread, spread + 1, vectors.shape)).clip(-128, 127),
        )
