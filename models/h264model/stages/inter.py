"""Compiled loops that take `compensation` through one macroblock."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from h264model.blocks import Integers, Samples
from h264model.stages.compensation import ReferencePicture, chroma_sample, mean
from h264model.stages.compiled import compiled
from h264model.stages.interpolation import luma_block
from h264model.stages.vectors import USED, Block


class References(NamedTuple):
    """As compiled code takes them. A P picture has its one reference twice."""

    lumas: tuple[Samples, Samples]  # `Reference.windows`
    wholes: tuple[Samples, Samples]  # luma at whole positions, with the margin
    chromas: tuple[Samples, Samples]

    @classmethod
    def of(cls, pictures: Sequence[ReferencePicture]) -> Self:
        first, last = pictures[0], pictures[-1]
        chromas = first.picture.chroma.copy(), last.picture.chroma.copy()
        wholes = first.luma.planes[0, 0], last.luma.planes[0, 0]
        return cls((first.luma.windows, last.luma.windows), wholes, chromas)


@compiled
def predict_luma(
    windows: Samples, column: int, row: int, block: Block, x: int, y: int, samples: Samples
) -> None:
    """A block of the macroblock, at the vector (x, y)."""
    left, top, width, height = block
    for v in range(4 * top, 4 * (top + height), 4):
        for u in range(4 * left, 4 * (left + width), 4):
            cell = luma_block(windows, 4 * (16 * column + u) + x, 4 * (16 * row + v) + y)
            for down in range(4):
                for across in range(4):
                    samples[v + down, u + across] = cell[down, across]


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
            chromas[slot, n // 4, v, u] = chroma_sample(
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
            samples[y, x] = mean(samples[y, x], others[y, x])
