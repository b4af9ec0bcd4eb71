"""The residual of a macroblock: from source and prediction to levels and reconstruction.

Each function turns the prediction into the reconstruction, in place, and fills in the levels of
the 4x4 blocks, which are in raster order. It returns False if a stream may not hold them.
"""

import numpy as np

from h264model.blocks import Integers, Samples
from h264model.compiled import allocating, clip, compiled
from h264model.stages.reconstruction import (
    LARGEST_VALUE,
    Scaling,
    inverse_4x4,
    scale,
    scale_dc,
)
from h264model.stages.transform import forward, quantise, quantise_dc

# As in JM, a few lone levels of 1 are dropped from inter blocks: they cost more than they bring.
_WORTH_BY_RUN = np.array([3, 2, 2, 1, 1, 1, *[0] * 10])
_LEAST_FOR_8X8, _LEAST_FOR_LUMA, _LEAST_FOR_CHROMA = 4, 6, 7
_LARGEST = LARGEST_VALUE - 1 - 32  # many decoders add the rounding of 32 at the start


@compiled
def add_block(block: Integers, samples: Samples, x: int, y: int) -> bool:
    """The residual of scaled coefficients, onto the prediction of the 4x4 block at (x, y)."""
    largest = inverse_4x4(block)
    for n in range(16):
        at = y + n // 4, x + n % 4
        samples[at] = clip(samples[at] + block[n], 0, 255)
    return largest <= _LARGEST


@allocating
def scaled(levels: Integers, flat: Scaling, qp: int) -> Integers:
    block = np.empty(16, np.int64)
    scale(levels, flat, 0, qp, block)
    return block


@compiled
def _worth(levels: Integers, first: int) -> int:
    worth, run = 0, 0
    for n in range(first, 16):
        if levels[n]:
            worth += _WORTH_BY_RUN[run] if abs(levels[n]) == 1 else 99
        run = 0 if levels[n] else run + 1
    return worth


@allocating
def code_inter_luma(
    source: Samples, samples: Samples, flat: Scaling, qp: int, levels: Integers
) -> bool:
    worth = np.zeros(4, np.int64)
    for n in range(16):
        quantise(forward(source, samples, n % 4 * 4, n // 4 * 4), qp, False, levels[n])
        worth[n // 8 * 2 + n % 4 // 2] += _worth(levels[n], 0)
    total, legal = worth[0] + worth[1] + worth[2] + worth[3], True
    for n in range(16):
        if total < _LEAST_FOR_LUMA or worth[n // 8 * 2 + n % 4 // 2] < _LEAST_FOR_8X8:
            levels[n] = 0
        else:
            legal &= add_block(scaled(levels[n], flat, qp), samples, n % 4 * 4, n // 4 * 4)
    return legal


@allocating
def code_with_dc(
    source: Samples,
    samples: Samples,
    flat: Scaling,
    qp: int,
    is_intra: bool,
    dc_levels: Integers,
    levels: Integers,
) -> bool:
    """Intra 16x16 luma, or one plane of chroma: the DC coefficients are transformed again."""
    across, count = len(source) // 4, len(dc_levels)
    dcs, worth = np.empty(count, np.int64), 0
    for n in range(count):
        block = forward(source, samples, n % across * 4, n // across * 4)
        quantise(block, qp, is_intra, levels[n])
        dcs[n], levels[n, 0] = block[0], 0
        worth += _worth(levels[n], 1)
    if not is_intra and worth < _LEAST_FOR_CHROMA:
        levels[:] = 0
    quantise_dc(dcs, qp, is_intra, dc_levels)

    scale_dc(dc_levels, flat, 0, qp, dcs)
    legal = True
    for n in range(count):
        block = scaled(levels[n], flat, qp)
        block[0] = dcs[n]
        legal &= add_block(block, samples, n % across * 4, n // across * 4)
    return legal
