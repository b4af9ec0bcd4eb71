"""The samples of one macroblock, and its residual."""

import numpy as np

from h264model.blocks import Samples
from h264model.compiled import clip, compiled, widened
from h264model.records import Array, Record, field


class MacroblockSamples(Record):
    luma: Samples = field(np.uint8, 16, 16)
    chroma: Samples = field(np.uint8, 2, 8, 8)


class Residual(Record):
    luma: Array = field(np.int32, 16, 16)
    chroma: Array = field(np.int32, 2, 8, 8)


@compiled
def add_residual(prediction: MacroblockSamples, residual: Residual, out: MacroblockSamples) -> None:
    for y in range(16):
        for x in range(16):
            out.luma[y, x] = clip(widened(prediction.luma[y, x]) + residual.luma[y, x], 0, 255)
    for plane in range(2):
        for y in range(8):
            for x in range(8):
                sample = widened(prediction.chroma[plane, y, x]) + residual.chroma[plane, y, x]
                out.chroma[plane, y, x] = clip(sample, 0, 255)


@compiled
def store(
    samples: MacroblockSamples, luma: Samples, chroma: Samples, column: int, row: int
) -> None:
    """Into a picture, whose chroma is [plane, y, x]."""
    for y in range(16):
        line = luma[16 * row + y, 16 * column :]
        for x in range(16):
            line[x] = samples.luma[y, x]
    for plane in range(2):
        for y in range(8):
            line = chroma[plane, 8 * row + y, 8 * column :]
            for x in range(8):
                line[x] = samples.chroma[plane, y, x]
