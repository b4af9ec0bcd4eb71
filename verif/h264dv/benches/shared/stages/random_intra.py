"""Random intra modes that use only the neighbours which are there."""

import numpy as np

from h264model.bitstream.macroblock import ABOVE, ABOVE_LEFT, ABOVE_RIGHT, CELLS, LEFT, Kind
from h264model.records import Array, Table
from h264model.stages.intra import BLOCK_NEEDS, CHROMA_MODES, DC, SQUARE_NEEDS
from h264model.stages.intra_macroblock import IntraModes, block_neighbours

_CHROMA_NEEDS = SQUARE_NEEDS[list(CHROMA_MODES)]


def _allowed(needs: Array, neighbours: int) -> Array:
    return np.flatnonzero(needs & ~neighbours == 0)


def allowed_modes(modes: IntraModes, number: int) -> Array:
    """Of the block that starts at this cell."""
    if number >= len(CELLS):
        return _allowed(_CHROMA_NEEDS, modes.available)
    if modes.kind == Kind.intra_16x16:
        return _allowed(SQUARE_NEEDS, modes.available)
    (x, y), cells = CELLS[number].tolist(), 1 + int(modes.kind == Kind.intra_8x8)
    return _allowed(BLOCK_NEEDS, block_neighbours(int(modes.available), x, y, cells))


def set_mode(modes: IntraModes, number: int, mode: int) -> None:
    if number >= len(CELLS):
        modes.chroma_mode = mode
    elif modes.kind == Kind.intra_16x16:
        modes.square_mode = mode
    else:
        (x, y), cells = CELLS[number], 1 + (modes.kind == Kind.intra_8x8)
        modes.cells[y : y + cells, x : x + cells] = mode


def random_modes(
    rng: np.random.Generator, columns: int, rows: int, kinds: list[Kind]
) -> Table[IntraModes]:
    """Any neighbour may be missing, as under constrained intra prediction."""
    table = IntraModes.table(columns * rows)
    for address, modes in enumerate(table):
        row, column = divmod(address, columns)
        there = LEFT * (column > 0) + ABOVE * (row > 0) + ABOVE_LEFT * (row > 0 and column > 0)
        there += ABOVE_RIGHT * (row > 0 and column < columns - 1)
        modes.available = there & int(rng.integers(16) if rng.random() < 0.6 else 15)
        modes.kind, modes.cells = int(rng.choice(kinds)), np.full((4, 4), DC)
        if Kind.intra_4x4 <= modes.kind <= Kind.intra_16x16:
            step = (1, 4, 16)[modes.kind - Kind.intra_4x4]
            for number in range(0, len(CELLS) + 1, step):
                set_mode(modes, number, rng.choice(allowed_modes(modes, number)))
    return table
