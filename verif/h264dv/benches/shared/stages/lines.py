"""A macroblock's levels and source as lines of four values, block after block.

Levels lie in 27 tiles of four lines: the 24 cells, then the DC blocks of luma, Cb and Cr. An 8x8
block takes the tiles of its four cells.
"""

import numpy as np

from h264dv.benches.shared.stages.cells import ALL_CELLS, FIRST_CB, FIRST_CR, cells_of
from h264model.bitstream.macroblock import Macroblock
from h264model.records import Array, Table
from h264model.stages.reconstruction import Scaling
from h264model.stages.samples import MacroblockSamples

LUMA_DC, CB_DC, CR_DC = range(ALL_CELLS, ALL_CELLS + 3)
FIRST_CELLS = np.array([*range(ALL_CELLS), 0, FIRST_CB, FIRST_CR])  # by tile


def level_lines(syntax: Table[Macroblock], scaling: Scaling) -> Array:
    """[macroblock, tile, line, value]. Chroma's DC levels lie at the top left."""
    count, places, places_8x8 = len(syntax), scaling.scan.argsort(), scaling.scan_8x8.argsort()
    tiles = np.zeros((count, len(FIRST_CELLS), 16), np.int16)
    of_4x4 = syntax["luma"].reshape(count, 16, 16)[..., places]
    of_8x8 = syntax["luma"].reshape(count, 4, 64)[..., places_8x8].reshape(count, 16, 16)
    tiles[:, :FIRST_CB] = np.where(syntax["transform_8x8"][:, None, None], of_8x8, of_4x4)
    tiles[:, FIRST_CB:ALL_CELLS] = syntax["chroma_ac"].reshape(count, 8, 16)[..., places]
    tiles[:, LUMA_DC] = syntax["luma_dc"][:, places]
    tiles[:, CB_DC:, [0, 1, 4, 5]] = syntax["chroma_dc"]
    return tiles.reshape(count, -1, 4, 4)


def line_numbers(syntax: Table[Macroblock]) -> Array:
    """[macroblock, tile, line]: counted in its block."""
    tiles = np.arange(len(FIRST_CELLS))
    is_8x8 = syntax["transform_8x8"][:, None] & (tiles < FIRST_CB)
    return np.asarray((4 * (tiles % 4) * is_8x8)[..., None] + np.arange(4))


def source_lines(source: Table[MacroblockSamples], is_8x8: Array) -> Array:
    """[macroblock, cell, line, sample]."""
    lines = cells_of(source).reshape(-1, ALL_CELLS, 4, 4)
    quadrants = source["luma"].reshape(-1, 2, 8, 2, 8).swapaxes(2, 3).reshape(-1, 16, 4, 4)
    lines[is_8x8, :FIRST_CB] = quadrants[is_8x8]
    return lines
