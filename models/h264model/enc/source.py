"""A picture as the macroblocks that the stages take."""

import numpy as np

from h264model.bitstream.macroblock import ABOVE, ABOVE_LEFT, ABOVE_RIGHT, LEFT
from h264model.blocks import MB_SIZE
from h264model.enc.records import Source
from h264model.enc.settings import Layout
from h264model.picture import Picture
from h264model.records import Table


def read_sources(picture: Picture, layout: Layout) -> Table[Source]:
    """The picture is whole macroblocks."""
    sources, (columns, rows, _) = Source.table(layout.size), layout
    row, column = np.divmod(address := np.arange(layout.size), columns)
    sources["address"][:], sources["column"][:], sources["row"][:] = address, column, row

    has_left, has_right = column > 0, column < columns - 1
    has_above = ~np.isin(address - column, layout.slice_starts)
    in_row_above = ABOVE + ABOVE_LEFT * has_left + ABOVE_RIGHT * has_right
    sources["available"][:] = LEFT * has_left + in_row_above * has_above

    luma = picture.luma.reshape(rows, MB_SIZE, columns, MB_SIZE).transpose(0, 2, 1, 3)
    chroma = picture.chroma.reshape(rows, 8, columns, 8, 2).transpose(0, 2, 4, 1, 3)
    sources["samples"]["luma"] = luma.reshape(-1, MB_SIZE, MB_SIZE)
    sources["samples"]["chroma"] = chroma.reshape(-1, 2, 8, 8)

    # Up the left side, then from the corner along the top.
    down = np.append(np.arange(15, -1, -1), np.full(25, -1))
    across = np.append(np.full(16, -1), np.arange(-1, 24))
    y = np.maximum(MB_SIZE * row[:, None] + down, 0)
    x = np.clip(MB_SIZE * column[:, None] + across, 0, MB_SIZE * columns - 1)
    sources["border"][:] = picture.luma[y, x]
    return sources
