"""The inter prediction of one macroblock, H.264 clause 8.4.2."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from h264model.blocks import Integers, Samples
from h264model.encoder.compiled import compiled
from h264model.encoder.vectors import USED, Block
from h264model.motion import ReferencePicture
from h264model.motion.interpolation import MARGIN


class Motion(NamedTuple):
    """What an estimator decides for a macroblock."""

    partition: int  # 16x16, 16x8, 8x16 or 8x8
    sub_types: Integers  # of the four 8x8 blocks: 8x8, 8x4, 4x8 or 4x4; else 0
    cells: Integers  # [list, y, x, (x, y, reference)], as in `vectors`


class References(NamedTuple):
    """As compiled code takes them. A P picture has its one reference twice."""

    lumas: tuple[Samples, Samples]  # `Reference.planes`
    chromas: tuple[Samples, Samples]

    @classmethod
    def of(cls, pictures: Sequence[ReferencePicture]) -> Self:
        first, last = pictures[0], pictures[-1]
        chromas = first.picture.chroma.copy(), last.picture.chroma.copy()
        return cls((first.luma.planes, last.luma.planes), chromas)


@compiled
def predict_luma(
    planes: Samples, column: int, row: int, block: Block, x: int, y: int, samples: Samples
) -> None:
    """A block of the macroblock, at the vector (x, y)."""
    plane, (left, top, width, height) = planes[y & 3, x & 3], block
    across, down = 16 * column + (x >> 2) + MARGIN, 16 * row + (y >> 2) + MARGIN
    for v in range(4 * top, 4 * (top + height)):
        line = plane[min(max(down + v, 0), plane.shape[0] - 1)]
        for u in range(4 * left, 4 * (left + width)):
            samples[v, u] = line[min(max(across + u, 0), len(line) - 1)]


@compiled
def _chroma_sample(chroma: Samples, plane: int, x: int, y: int) -> int:
    """At (x, y) in eighths of a sample."""
    total = 32
    for v, y_weight in ((y >> 3, 8 - (y & 7)), ((y >> 3) + 1, y & 7)):
        for u, x_weight in ((x >> 3, 8 - (x & 7)), ((x >> 3) + 1, x & 7)):
            inside = min(max(v, 0), chroma.shape[0] - 1), min(max(u, 0), chroma.shape[1] - 1)
            total += x_weight * y_weight * chroma[inside[0], inside[1], plane]
    return total >> 6


@compiled
def predict(
    references: References, column: int, row: int, cells: Integers
) -> tuple[Samples, Samples]:
    """Luma, and chroma [plane, y, x]. A cell with one list has it on both sides of the mean."""
    lumas, chromas = np.empty((2, 16, 16), np.uint8), np.empty((2, 2, 8, 8), np.uint8)
    for slot, y, x in np.ndindex((2, 4, 4)):
        number = slot if cells[slot, y, x, 2] == USED else 1 - slot
        across, down = cells[number, y, x, 0], cells[number, y, x, 1]
        predict_luma(references.lumas[number], column, row, (x, y, 1, 1), across, down, lumas[slot])
        for n in range(8):
            u, v = 2 * x + n % 2, 2 * y + n // 2 % 2
            chromas[slot, n // 4, v, u] = _chroma_sample(
                references.chromas[number],
                n // 4,
                8 * (8 * column + u) + across,
                8 * (8 * row + v) + down,
            )
    average(lumas[0], lumas[1])
    for plane in range(2):
        average(chromas[0, plane], chromas[1, plane])
    return lumas[0], chromas[0]


@compiled
def average(samples: Samples, others: Samples) -> None:
    for y in range(samples.shape[0]):
        for x in range(samples.shape[1]):
            samples[y, x] = (np.int64(samples[y, x]) + others[y, x] + 1) >> 1
