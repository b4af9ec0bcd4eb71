"""From levels to samples: scaling and inverse transform, H.264 clauses 8.5.10 to 8.5.12."""

import numpy as np

from h264model.blocks import Integers, Samples
from h264model.stages.compiled import compiled
from h264model.stages.transform import POSITION_CLASS, SCAN, hadamard

_SCALES = np.array(
    [(10, 16, 13), (11, 18, 14), (13, 20, 16), (14, 23, 18), (16, 25, 20), (18, 29, 23)]
)
# No value on the way may leave 16 bits. Decoders add the rounding of 32 at the start.
_LARGEST = 2**15 - 1 - 32


@compiled
def scale(levels: Integers, qp: int) -> Integers:
    block = np.empty(16, np.int64)
    for n in range(16):
        block[SCAN[n]] = levels[n] * _SCALES[qp % 6, POSITION_CLASS[SCAN[n]]] << qp // 6
    return block


@compiled
def scale_dc(levels: Integers, qp: int) -> Integers:
    """The DC coefficient of each of the 16 luma or the 4 chroma blocks, in raster order."""
    block, is_luma = np.empty(len(levels), np.int64), len(levels) == 16
    for n in range(len(levels)):
        block[SCAN[n] if is_luma else n] = levels[n]
    hadamard(block)
    for n in range(len(levels)):
        scaled = block[n] * _SCALES[qp % 6, 0] << qp // 6
        block[n] = (scaled + 2) >> 2 if is_luma else scaled >> 1
    return block


@compiled
def add_residual(block: Integers, samples: Samples, x: int, y: int) -> bool:
    """Onto the prediction of the 4x4 block at (x, y). False if a stream may not hold this block."""
    largest = 0
    for step, line in ((1, 4), (4, 1)):
        for at in range(0, 4 * line, line):
            a, b, c, d = block[at], block[at + step], block[at + 2 * step], block[at + 3 * step]
            e, f, g, h = a + c, a - c, (b >> 1) - d, b + (d >> 1)
            block[at], block[at + step] = e + h, f + g
            block[at + 2 * step], block[at + 3 * step] = f - g, e - h
            largest = max(largest, abs(b), abs(d), abs(e) + abs(h), abs(f) + abs(g))
    for n in range(16):
        at_sample = y + n // 4, x + n % 4
        samples[at_sample] = min(max(samples[at_sample] + ((block[n] + 32) >> 6), 0), 255)
    return largest <= _LARGEST
