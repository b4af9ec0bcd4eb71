"""Intra prediction of a macroblock: its modes from their codes, and its blocks in turn."""

import numpy as np

from h264model.bitstream.macroblock import (
    ABOVE,
    ABOVE_LEFT,
    ABOVE_RIGHT,
    CELLS,
    LEFT,
    PREDICTED_MODE,
    Kind,
    Macroblock,
)
from h264model.blocks import Integers, Samples
from h264model.compiled import clip, compiled, widened
from h264model.records import Array, Record, field
from h264model.stages.intra import (
    BLOCK_NEEDS,
    CHROMA_MODES,
    DC,
    SQUARE_NEEDS,
    gather_edge,
    predict_block,
    predict_square,
    smooth_edge,
)
from h264model.stages.samples import MacroblockSamples, Residual

_CODING_ORDER = np.argsort(4 * CELLS[:, 1] + CELLS[:, 0]).reshape(4, 4)  # of the cells [y, x]


class IntraModes(Record):
    kind: int = field(np.int8)
    available: int = field(np.int8)  # the neighbours that it may predict from
    cells: Array = field(np.int8, 4, 4)  # [y, x]: the mode of a 4x4 or 8x8 block, and else DC
    square_mode: int = field(np.int8)  # of Intra 16x16
    chroma_mode: int = field(np.int8)  # intra_chroma_pred_mode


class Borders(Record):
    """The edges of a macroblock, before deblocking. Luma's runs on for eight samples."""

    luma: Integers = field(np.int64, 16 + 1 + 24)
    chroma: Integers = field(np.int64, 2, 8 + 1 + 8)


class Canvas(Record):
    """Room for the work on one macroblock."""

    samples: Samples = field(np.uint8, 1 + 16, 1 + 24)  # its luma so far, behind the border
    edge: Integers = field(np.int64, 25)


@compiled
def block_neighbours(available: int, x: int, y: int, cells: int) -> int:
    """Of the block at cell (x, y) that is so many cells wide, from those of the macroblock."""
    has_left, has_above = x > 0 or bool(available & LEFT), y > 0 or bool(available & ABOVE)
    has_corner = has_left and has_above if x or y else bool(available & ABOVE_LEFT)
    if y == 0:
        has_right = bool(available & (ABOVE if x + cells < 4 else ABOVE_RIGHT))
    else:
        has_right = x + cells < 4 and _CODING_ORDER[y - 1, x + cells] < _CODING_ORDER[y, x]
    return LEFT * has_left + ABOVE * has_above + ABOVE_LEFT * has_corner + ABOVE_RIGHT * has_right


@compiled
def likely_mode(left: int, above: int, neighbours: int) -> int:
    """Clause 8.3.1.1."""
    return min(left, above) if neighbours & LEFT and neighbours & ABOVE else DC


@compiled
def derive_modes(mb: Macroblock, left: IntraModes, above: IntraModes, own: IntraModes) -> None:
    """Of Intra 4x4 or 8x8. `own.available` must be set."""
    cells = 2 if mb.transform_8x8 else 1
    for block in range(16 // cells**2):
        x, y = CELLS[block * cells**2, 0], CELLS[block * cells**2, 1]
        a = own.cells[y, x - 1] if x else left.cells[y, 3]
        b = own.cells[y - 1, x] if y else above.cells[3, x]
        likely, code = (
            likely_mode(a, b, block_neighbours(own.available, x, y, cells)),
            mb.mode_codes[block],
        )
        mode = likely if code == PREDICTED_MODE else code + (code >= likely)
        for n in range(cells**2):
            own.cells[y + (n >> 1), x + (n & 1)] = mode


@compiled
def gather_borders(
    luma: Samples, chroma: Samples, column: int, row: int, available: int, borders: Borders
) -> None:
    """From a picture. The samples of a neighbour that is not available mean nothing."""
    reach = 24 if available & ABOVE_RIGHT else 16
    gather_edge(luma, 16 * column, 16 * row, 16, reach, borders.luma[:])
    for plane in range(2):
        gather_edge(chroma[plane], 8 * column, 8 * row, 8, 8, borders.chroma[plane])


@compiled
def _blocks(
    modes: IntraModes, borders: Borders, residual: Residual, canvas: Canvas, out: MacroblockSamples
) -> int:
    """Returns the neighbours that were needed and lacking."""
    for n in range(16):
        canvas.samples[16 - n, 0] = borders.luma[n]
    for n in range(25):
        canvas.samples[0, n] = borders.luma[16 + n]
    cells, lacking = 2 if modes.kind == Kind.intra_8x8 else 1, 0
    side, edge = 4 * cells, canvas.edge[: 12 * cells + 1]
    for number in range(0, 16, cells**2):
        x, y = CELLS[number, 0], CELLS[number, 1]
        neighbours, mode = block_neighbours(modes.available, x, y, cells), modes.cells[y, x]
        lacking |= BLOCK_NEEDS[mode] & ~neighbours
        reach = 2 * side if neighbours & ABOVE_RIGHT else side
        gather_edge(canvas.samples[:], 1 + 4 * x, 1 + 4 * y, side, reach, edge)
        if side == 8:
            smooth_edge(edge, neighbours)
        predict_block(mode, edge, neighbours, out.luma[:], 4 * x, 4 * y)
        for v in range(4 * y, 4 * y + side):
            for u in range(4 * x, 4 * x + side):
                sample = widened(out.luma[v, u]) + residual.luma[v, u]
                canvas.samples[1 + v, 1 + u] = clip(sample, 0, 255)
    return lacking


@compiled
def predict_intra(
    modes: IntraModes, borders: Borders, residual: Residual, canvas: Canvas, out: MacroblockSamples
) -> bool:
    """A block predicts from those before it, with their residual. False if a mode needs a
    neighbour that is not available."""
    if modes.kind == Kind.intra_16x16:
        predict_square(modes.square_mode, borders.luma[:], modes.available, out.luma[:])
        lacking = SQUARE_NEEDS[modes.square_mode] & ~modes.available
    else:
        lacking = _blocks(modes, borders, residual, canvas, out)
    mode = CHROMA_MODES[modes.chroma_mode]
    for plane in range(2):
        predict_square(mode, borders.chroma[plane], modes.available, out.chroma[plane])
    return not lacking | SQUARE_NEEDS[mode] & ~modes.available
