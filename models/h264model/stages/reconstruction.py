"""From levels to a residual: scaling and the inverse transforms of H.264 clause 8.5.

A block is its values in raster order. The transforms work in place, and return the size of the
largest value on the way.
"""

from functools import lru_cache

import numpy as np

from h264model.bitstream.macroblock import CELLS, FIRST_INTRA_KIND, Kind, Macroblock
from h264model.bitstream.scaling import FLAT, Matrices
from h264model.bitstream.tables import FIELD_SCAN, FIELD_SCAN_8X8, ZIG_ZAG, ZIG_ZAG_8X8
from h264model.blocks import Integers
from h264model.compiled import clip, compiled
from h264model.records import Array, Record, field
from h264model.stages.samples import Residual
from h264model.stages.transform import CHROMA_QP, POSITION_CLASS, POSITION_CLASS_8X8, hadamard

LARGEST_VALUE = 2**15  # a stream may not lead to one that leaves 16 bits

# normAdjust, by QP % 6 and the class of a position.
_SCALES = np.array(
    [(10, 16, 13), (11, 18, 14), (13, 20, 16), (14, 23, 18), (16, 25, 20), (18, 29, 23)]
)
SCALES_8X8 = np.array(
    [
        (20, 18, 32, 19, 25, 24),
        (22, 19, 35, 21, 28, 26),
        (26, 23, 42, 24, 33, 31),
        (28, 25, 45, 26, 35, 33),
        (32, 28, 51, 30, 40, 38),
        (36, 32, 58, 34, 46, 43),
    ]
)
_FIRST_INTER_MATRIX = 3


class Scaling(Record):
    """What the parameter sets and the picture's structure say about levels."""

    scan: Array = field(np.int8, 16)  # the raster position of each level
    scan_8x8: Array = field(np.int8, 64)
    factors: Array = field(np.int32, 6, 6, 16)  # LevelScale: [matrix, QP % 6, raster position]
    factors_8x8: Array = field(np.int32, 2, 6, 64)
    chroma_qp_offsets: Array = field(np.int8, 2)


class Coefficients(Record):
    """Room for the work on one macroblock."""

    block: Integers = field(np.int64, 64)
    dcs: Integers = field(np.int64, 16)


@lru_cache(maxsize=32)
def scaling_of(
    matrices: Matrices = FLAT, chroma_qp_offsets: tuple[int, int] = (0, 0), is_field: bool = False
) -> Scaling:
    weights = np.array(matrices[:6])[:, None, np.argsort(ZIG_ZAG)]
    weights_8x8 = np.array(matrices[6:])[:, None, np.argsort(ZIG_ZAG_8X8)]
    return Scaling.new(
        scan=FIELD_SCAN if is_field else ZIG_ZAG,
        scan_8x8=FIELD_SCAN_8X8 if is_field else ZIG_ZAG_8X8,
        factors=weights * _SCALES[:, POSITION_CLASS],
        factors_8x8=weights_8x8 * SCALES_8X8[:, POSITION_CLASS_8X8],
        chroma_qp_offsets=chroma_qp_offsets,
    )


@compiled
def scale(levels: Array, scaling: Scaling, matrix: int, qp: int, block: Integers) -> None:
    factors = scaling.factors[matrix, qp % 6]
    for n in range(16):
        position = scaling.scan[n]
        block[position] = ((levels[n] * factors[position] << qp // 6) + 8) >> 4


@compiled
def scale_8x8(levels: Array, scaling: Scaling, matrix: int, qp: int, block: Integers) -> None:
    factors = scaling.factors_8x8[matrix, qp % 6]
    for n in range(64):
        position = scaling.scan_8x8[n]
        block[position] = ((levels[n] * factors[position] << qp // 6) + 32) >> 6


@compiled
def scale_dc(levels: Array, scaling: Scaling, matrix: int, qp: int, dcs: Integers) -> None:
    """The DC coefficient of each of the 16 luma or the 4 chroma blocks, in raster order."""
    is_luma = len(levels) == 16
    for n in range(len(levels)):
        dcs[scaling.scan[n] if is_luma else n] = levels[n]
    hadamard(dcs[: len(levels)])
    for n in range(len(levels)):
        scaled = dcs[n] * scaling.factors[matrix, qp % 6, 0] << qp // 6
        dcs[n] = (scaled + 32) >> 6 if is_luma else scaled >> 5


@compiled
def _inverse_4(line: Integers) -> int:
    a, b, c, d = line[0], line[1], line[2], line[3]
    e, f, g, h = a + c, a - c, (b >> 1) - d, b + (d >> 1)
    line[0], line[1], line[2], line[3] = e + h, f + g, f - g, e - h
    return int(max(abs(b), abs(d), abs(e) + abs(h), abs(f) + abs(g)))


@compiled
def inverse_4x4(block: Integers) -> int:
    largest = 0
    for row in range(4):
        largest = max(largest, _inverse_4(block[4 * row : 4 * row + 4 : 1]))
    for column in range(4):
        largest = max(largest, _inverse_4(block[column:16:4]))
    for n in range(16):
        block[n] = (block[n] + 32) >> 6
    return largest


@compiled
def _inverse_8(line: Integers) -> int:
    """The even places take the transform of four."""
    d1, d3, d5, d7 = line[1], line[3], line[5], line[7]
    largest = max(_inverse_4(line[::2]), abs(d1), abs(d3), abs(d5), abs(d7))
    e1, e3 = d5 - d3 - d7 - (d7 >> 1), d1 + d7 - d3 - (d3 >> 1)
    e5, e7 = d7 - d1 + d5 + (d5 >> 1), d3 + d5 + d1 + (d1 >> 1)
    largest = max(largest, abs(e1), abs(e3), abs(e5), abs(e7))
    even = line[0], line[2], line[4], line[6]
    odd = e7 - (e1 >> 2), (e3 >> 2) - e5, e3 + (e5 >> 2), e1 + (e7 >> 2)
    for n in range(4):
        line[n], line[7 - n] = even[n] + odd[n], even[n] - odd[n]
        largest = max(largest, abs(even[n]) + abs(odd[n]))
    return int(largest)


@compiled
def inverse_8x8(block: Integers) -> int:
    largest = 0
    for row in range(8):
        largest = max(largest, _inverse_8(block[8 * row : 8 * row + 8 : 1]))
    for column in range(8):
        largest = max(largest, _inverse_8(block[column:64:8]))
    for n in range(64):
        block[n] = (block[n] + 32) >> 6
    return largest


@compiled
def _put(block: Integers, side: int, plane: Array, x: int, y: int) -> None:
    for v in range(side):
        line, values = plane[y + v, x:], block[side * v :]
        for u in range(side):
            line[u] = values[u]


@compiled
def _luma(mb: Macroblock, scaling: Scaling, work: Coefficients, out: Residual) -> int:
    is_inter, has_dc = mb.kind < FIRST_INTRA_KIND, mb.kind == Kind.intra_16x16
    matrix, block, largest = _FIRST_INTER_MATRIX * is_inter, work.block[:], 0
    if has_dc:
        scale_dc(mb.luma_dc[:], scaling, matrix, mb.qp, work.dcs[:])
    for number in range(0, 16, 4 if mb.transform_8x8 else 1):
        x, y, levels = CELLS[number, 0], CELLS[number, 1], mb.luma[16 * number :]
        if not (mb.coded >> 4 * y + x & 1 or has_dc):
            continue
        if mb.transform_8x8:
            scale_8x8(levels, scaling, int(is_inter), mb.qp, block)
            largest = max(largest, inverse_8x8(block))
            _put(block, 8, out.luma[:], 4 * x, 4 * y)
        else:
            scale(levels, scaling, matrix, mb.qp, block)
            if has_dc:
                block[0] = work.dcs[4 * y + x]
            largest = max(largest, inverse_4x4(block))
            _put(block, 4, out.luma[:], 4 * x, 4 * y)
    return largest


@compiled
def chroma_qp(luma_qp: int, offset: int) -> int:
    return int(CHROMA_QP[clip(luma_qp + offset, 0, 51)])


@compiled
def _chroma(mb: Macroblock, scaling: Scaling, plane: int, work: Coefficients, out: Residual) -> int:
    matrix = 1 + plane + _FIRST_INTER_MATRIX * (mb.kind < FIRST_INTRA_KIND)
    qp, block, largest = chroma_qp(mb.qp, scaling.chroma_qp_offsets[plane]), work.block[:], 0
    scale_dc(mb.chroma_dc[plane], scaling, matrix, qp, work.dcs[:])
    for number in range(4):
        if work.dcs[number] or mb.pattern >= 32:
            scale(mb.chroma_ac[plane, number], scaling, matrix, qp, block)
            block[0] = work.dcs[number]
            largest = max(largest, inverse_4x4(block))
            _put(block, 4, out.chroma[plane], 4 * (number & 1), 4 * (number >> 1))
    return largest


@compiled
def residual_of(mb: Macroblock, scaling: Scaling, work: Coefficients, out: Residual) -> int:
    """Of a macroblock as a parser gives it. Returns the size of the largest value on the way."""
    for y in range(16):
        for x in range(16):
            out.luma[y, x] = 0
    for plane in range(2):
        for y in range(8):
            for x in range(8):
                out.chroma[plane, y, x] = 0
    if mb.kind == Kind.pcm or not (mb.pattern or mb.kind == Kind.intra_16x16):
        return 0
    largest = _luma(mb, scaling, work, out)
    for plane in range(2 if mb.pattern >= 16 else 0):
        largest = max(largest, _chroma(mb, scaling, plane, work, out))
    return largest
