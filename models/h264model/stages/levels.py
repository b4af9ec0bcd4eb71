"""From a macroblock's source and prediction to its levels, with its `pattern` and `coded`.

The macroblock has its kind, QP and transform size, and no level yet.
"""

import numpy as np

from h264model.bitstream.macroblock import CELLS, Kind, Macroblock
from h264model.blocks import Integers, Samples
from h264model.compiled import compiled
from h264model.records import Record, field
from h264model.stages.quantiser import Sizes, keep_levels, measure, measure_dc, weigh
from h264model.stages.reconstruction import Scaling, chroma_qp
from h264model.stages.transform import forward_4x4, forward_8x8, load_residual

_RASTER_2X2 = np.arange(4, dtype=np.int8)


class Scales(Record):
    """Room for the work on one block."""

    block: Integers = field(np.int64, 64)
    dcs: Integers = field(np.int64, 16)
    sizes: Sizes = field(Sizes)


@compiled
def transform_block(
    source: Samples, prediction: Samples, x: int, y: int, side: int, qp: int, work: Scales
) -> None:
    load_residual(source, prediction, x, y, side, work.block[:])
    if side == 8:
        forward_8x8(work.block[:])
    else:
        forward_4x4(work.block[:])
    measure(work.block[:], side, qp, work.sizes)


@compiled
def quantise_luma(
    source: Samples,
    prediction: Samples,
    number: int,
    scaling: Scaling,
    price: int,
    work: Scales,
    mb: Macroblock,
) -> bool:
    """The block that starts at this cell, in coding order. False if it has no levels."""
    x, y, side = CELLS[number, 0], CELLS[number, 1], 8 if mb.transform_8x8 else 4
    transform_block(source, prediction, 4 * x, 4 * y, side, mb.qp, work)
    if mb.kind == Kind.intra_16x16:
        work.dcs[4 * y + x], work.sizes.each[0] = work.block[0], 0
    diagonals = weigh(work.sizes, side, price)[0]
    if diagonals:
        scan = scaling.scan_8x8[:] if side == 8 else scaling.scan[:]
        keep_levels(work.block[:], work.sizes, diagonals, scan, mb.luma[16 * number :])
        mb.coded |= (0x33 if side == 8 else 1) << 4 * y + x
        mb.pattern |= 15 if mb.kind == Kind.intra_16x16 else 1 << number // 4
    return diagonals > 0


@compiled
def quantise_square(
    source: Samples, prediction: Samples, scaling: Scaling, price: int, work: Scales, mb: Macroblock
) -> None:
    """The luma of Intra 16x16."""
    for number in range(16):
        quantise_luma(source, prediction, number, scaling, price, work, mb)
    measure_dc(work.dcs[:], mb.qp, work.sizes)
    diagonals = weigh(work.sizes, 4, price)[0]
    keep_levels(work.dcs[:], work.sizes, diagonals, scaling.scan[:], mb.luma_dc[:])


@compiled
def quantise_chroma(
    source: Samples, prediction: Samples, scaling: Scaling, price: int, work: Scales, mb: Macroblock
) -> None:
    pattern = 0
    for plane in range(2):
        qp = chroma_qp(mb.qp, scaling.chroma_qp_offsets[plane])
        for number in range(4):
            x, y = 4 * (number & 1), 2 * (number & 2)
            transform_block(source[plane], prediction[plane], x, y, 4, qp, work)
            work.dcs[number], work.sizes.each[0] = work.block[0], 0
            diagonals = weigh(work.sizes, 4, price)[0]
            if diagonals:
                levels, pattern = mb.chroma_ac[plane, number], 2
                keep_levels(work.block[:], work.sizes, diagonals, scaling.scan[:], levels)
        measure_dc(work.dcs[:4], qp, work.sizes)
        diagonals = weigh(work.sizes, 2, price)[0]
        if diagonals:
            pattern = max(pattern, 1)
            keep_levels(work.dcs[:], work.sizes, diagonals, _RASTER_2X2, mb.chroma_dc[plane])
    mb.pattern |= 16 * pattern
