"""Made-up pictures for `fastme`. Every one suits any search range."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from h264dv.benches.fastme.frames import FastEstimator, FastFrame
from h264dv.benches.shared.estimators.frames import Estimator
from h264dv.benches.shared.estimators.sequences import Cases, blurred
from h264model import motion
from h264model.blocks import MB_SIZE, Integers, Samples
from h264model.motion.fast import by_cell
from h264model.motion.subsampled import LARGE_BLOCKS, QUADRANT_BLOCKS
from h264model.picture import Picture


class FastCases(Cases):
    """The cases of `me` become P or B pictures of any parity, with chroma of noise."""

    def __init__(self, rng: Generator, core: FastEstimator) -> None:
        super().__init__(rng, Estimator(core.bounds, searches=True, positions=motion.FIHQ))
        self.fast = core
        self.lists: int | None = None  # at random

    def frame(
        self, name: str, current: Samples, reference: Samples, weight: int, *_: object
    ) -> FastFrame:
        # A copy makes the directions tie.
        second = (
            reference.copy() if self.rng.random() < 0.5 else np.roll(reference, (1, -2), (0, 1))
        )
        lumas = [reference, second][: self.lists or self.rng.integers(1, 3)]
        return self.with_chroma(name, current, lumas, weight)

    def with_chroma(
        self, name: str, current: Samples, lumas: Sequence[Samples], weight: int
    ) -> FastFrame:
        shape = *(-(-side // 2) for side in current.shape), 2
        levels = np.array([0, 255] if self.rng.random() < 0.2 else range(256), np.uint8)
        references = [Picture(luma, self.rng.choice(levels, shape)) for luma in lumas]
        bottom = (self.rng.random(3) < 0.5).tolist()
        return FastFrame(self.fast, name, current, references, weight, bottom)

    def drawn(
        self, name: str, size: tuple[int, int], lists: int, xs: ArrayLike, ys: ArrayLike
    ) -> FastFrame:
        """Any partitions and directions, with vectors drawn from these quarter samples."""
        rng, shape = self.rng, (-(-size[1] // MB_SIZE), -(-size[0] // MB_SIZE), len(LARGE_BLOCKS))
        vectors = np.stack([rng.choice(np.ravel(each), (lists, *shape)) for each in (xs, ys)], -1)
        directions = rng.integers(len(motion.Direction), size=shape)
        vectors = np.where((directions == motion.Direction.BOTH)[..., None], vectors[:1], vectors)
        return self.planted(name, size, rng.integers(4, size=shape[:2]), vectors, directions)

    def planted(
        self,
        name: str,
        size: tuple[int, int],
        partitions: Integers,
        vectors: Integers,
        directions: Integers,
    ) -> FastFrame:
        """Blocks that match exactly, at `vectors` [list, row, column, block, 2]."""
        blocks = *np.indices(partitions.shape)[..., None], QUADRANT_BLOCKS[partitions]
        # Blurred twice, a block still resembles the one at the nearest whole vector. The lists
        # have opposite grain, so that their mean is better than either.
        smooth = blurred(self.texture(size[0] + 1, size[1] + 1).astype(int))
        grain = self.rng.integers(-8, 9, smooth.shape)
        lumas = [(smooth + sign * grain).clip(0, 255).astype(np.uint8) for sign in (1, -1)]
        del lumas[len(vectors) :]
        current = motion.compensate(
            [motion.ReferencePicture(Picture.from_planes(luma, None, (2, 2))) for luma in lumas],
            np.stack([by_cell(each[blocks]) for each in vectors]),
            by_cell(directions[blocks]),
        )
        return self.with_chroma(name, current.cropped(*size).luma, lumas, weight=1)

    def anywhere(self) -> list[Integers]:
        """All quarter samples of the range, and those up to three quarters past it."""
        ends = zip(self.lowest, self.highest, strict=True)
        return [np.arange(4 * lowest - 3, 4 * highest + 4) for lowest, highest in ends]
