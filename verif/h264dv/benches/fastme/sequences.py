"""Made-up pictures for `fastme`. Every one suits any search range."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from h264dv.benches.fastme.frames import FastEstimator, FastFrame
from h264dv.benches.me.frames import Estimator
from h264dv.benches.me.sequences import Cases
from h264model import motion
from h264model.blocks import MB_SIZE, Integers, Samples
from h264model.motion.fast import by_cell
from h264model.motion.subsampled import QUADRANT_BLOCKS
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

    def smooth(self, width: int, height: int) -> Samples:
        """A texture in which a block still resembles the one at the nearest whole vector."""
        noise = self.texture(width + 1, height + 1).astype(int)
        blurred = noise[1:, 1:] + noise[1:, :-1] + noise[:-1, 1:] + noise[:-1, :-1]
        smooth: Samples = (blurred // 3 - 42).clip(0, 255).astype(np.uint8)
        return smooth

    def planted(
        self,
        name: str,
        size: tuple[int, int],
        lists: int,
        xs: Sequence[int] | Integers,
        ys: Sequence[int] | Integers,
        partitions: Sequence[int] = range(4),
        directions: Sequence[int] = range(3),
        weight: int = 1,
    ) -> FastFrame:
        """Blocks that match exactly, each at a vector drawn from these quarter samples."""
        rng, (columns, rows) = self.rng, (-(-side // MB_SIZE) for side in size)
        blocks = (
            *np.indices((rows, columns, 1))[:2],
            QUADRANT_BLOCKS[rng.choice(partitions, (rows, columns))],
        )
        shape = lists, rows, columns, 9
        vectors = np.stack([rng.choice(xs, shape), rng.choice(ys, shape)], axis=-1)
        direction = rng.choice(directions, shape[1:]) * (lists - 1)
        lumas = [self.smooth(*size) for _ in range(lists)]
        current = motion.compensate(
            [motion.ReferencePicture(Picture.from_planes(luma, None, (2, 2))) for luma in lumas],
            np.stack([by_cell(each[blocks]) for each in vectors]),
            by_cell(direction[blocks]),
        )
        return self.with_chroma(name, current.cropped(*size).luma, lumas, weight)

    def anywhere(self) -> list[Integers]:
        """All quarter samples of the range, and those up to three quarters past it."""
        ends = zip(self.lowest, self.highest, strict=True)
        return [np.arange(4 * lowest - 3, 4 * highest + 4) for lowest, highest in ends]
