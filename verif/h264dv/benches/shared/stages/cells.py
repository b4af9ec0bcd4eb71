"""A macroblock as 24 cells of 4x4 samples: luma in coding order, then Cb and Cr."""

import numpy as np

from h264dv.kit.layout import Field
from h264model.bitstream.macroblock import CELLS
from h264model.records import Array, Table
from h264model.stages.samples import MacroblockSamples

LUMA_CELLS, ALL_CELLS = 16, 24
FIRST_CB, FIRST_CR = 16, 20
NUMBERS = np.arange(ALL_CELLS)
# The order in which `transform` gives back the cells of 8x8 blocks.
BY_COLUMNS = np.array([4 * block + n for block in range(4) for n in (0, 2, 1, 3)])

SAMPLES = Field("samples", 8, elements=[str(n) for n in range(16)], doc="in raster order")
NUMBER = Field("number", 5, doc="of the cell")


def cells_in(planes: Array) -> Array:
    """[..., y, x] as [..., cell row, cell column, sample]."""
    *outer, height, width = planes.shape
    split = planes.reshape(*outer, height // 4, 4, width // 4, 4)
    return split.swapaxes(-2, -3).reshape(*outer, height // 4, width // 4, 16)


def cells_of(samples: Table[MacroblockSamples]) -> Array:
    """[macroblock, number, sample]."""
    luma = cells_in(samples["luma"])[:, CELLS[:, 1], CELLS[:, 0]]
    return np.concatenate([luma, cells_in(samples["chroma"]).reshape(-1, 8, 16)], axis=1)


def cell_name(number: int) -> str:
    if number < LUMA_CELLS:
        return f"luma cell {number}"
    return f"{'Cb' if number < FIRST_CR else 'Cr'} cell {number % 4}"


def random_samples(rng: np.random.Generator, *shape: int) -> Array:
    """Noise, black and white noise, or a level with a little of it."""
    style = rng.integers(4)
    if style == 0:
        return rng.integers(256, size=shape).astype(np.uint8)
    if style == 1:
        return (255 * rng.integers(2, size=shape)).astype(np.uint8)
    reach = int(rng.choice([1, 3, 12]))
    level = rng.choice([0, 255, *rng.integers(256, size=4)])
    return np.asarray((level + rng.integers(-reach, reach + 1, shape)).clip(0, 255), np.uint8)
