"""In which order the blocks of a macroblock are asked for."""

import numpy as np

from h264dv.benches.shared.stages.cells import FIRST_CB, LUMA_CELLS, NUMBERS
from h264model.bitstream.macroblock import CELLS, Kind
from h264model.records import Array, Table
from h264model.stages.intra_macroblock import IntraModes

BEGIN, OP_4X4, OP_8X8, OP_16X16, OP_CHROMA = 0, 4, 5, 6, 7
CELLS_OF_OP = {OP_4X4: 1, OP_8X8: 4, OP_16X16: 16, OP_CHROMA: 4}

# Two 4x4 blocks that do not depend on each other go together, and chroma fills the first waits.
_CB, _CR = range(16, 20), range(20, 24)
WAVEFRONT = np.array([0, *_CB, 1, *_CR, 2, 4, 3, 5, 8, 6, 9, 7, 10, 12, 11, 13, 14, 15])
QUADRANTS = np.array([*range(4), *_CB, *range(4, 8), *_CR, *range(8, 16)])


def is_predicted(kinds: Array) -> Array:
    return np.asarray((kinds >= Kind.intra_4x4) & (kinds != Kind.pcm))


def quickest_order(kinds: Array) -> Array:
    """[macroblock, turn]: the number of a cell."""
    column = kinds[:, None]
    of_blocks = np.where(column == Kind.intra_4x4, WAVEFRONT, QUADRANTS)
    return np.where(np.isin(column, (Kind.intra_4x4, Kind.intra_8x8)), of_blocks, NUMBERS)


def requests_for(
    modes: Table[IntraModes], order: Array, columns: int, has_chroma: bool
) -> tuple[dict[str, Array], Array]:
    """The fields of `INTRA_REQUEST` as [macroblock, 1 + turn], and which of those are sent."""
    kinds, is_luma = modes["kind"][:, None], order < LUMA_CELLS
    op = np.where(is_luma, OP_4X4 + (kinds - Kind.intra_4x4).clip(0, 2), OP_CHROMA)
    of_cells = modes["cells"][:, CELLS[:, 1], CELLS[:, 0]]
    of_luma = np.where(kinds == Kind.intra_16x16, modes["square_mode"][:, None], of_cells)
    mode = np.where(
        is_luma, np.take_along_axis(of_luma, order % FIRST_CB, 1), modes["chroma_mode"][:, None]
    )
    size = np.select([op == each for each in CELLS_OF_OP], list(CELLS_OF_OP.values()))
    is_sent = is_predicted(kinds) & (order % size == 0) & (is_luma | has_chroma)

    def behind_begin(values: Array, first: int = 0) -> Array:
        return np.pad(values, [(0, 0), (1, 0)], constant_values=first)

    fields = {
        "op": behind_begin(op, BEGIN),
        "number": behind_begin(order),
        "mode": behind_begin(mode),
        "is_trial": np.array(0),
        "column": (np.arange(len(modes)) % columns)[:, None],
        "available": modes["available"][:, None],
        "given_luma": ~is_predicted(kinds),
        "given_chroma": ~is_predicted(kinds) & has_chroma,
    }
    return fields, behind_begin(is_sent, True)
