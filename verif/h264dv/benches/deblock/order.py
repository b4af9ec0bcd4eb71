"""In which order the filtered cells leave: docs/deblock.md."""

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from h264model.records import Array

UPPER, LOWER, WHOLE = 1, 2, 3  # the halves of a cell

_Cell = tuple[int, int, int, int]  # plane, x and y from the macroblock's corner, and halves


@cache
def _of_macroblock(
    has_left: bool, has_above: bool, ends_row: bool, ends_column: bool, has_chroma: bool
) -> Array:
    groups = [([0], 4), ([1, 2], 2)][: 1 + has_chroma]

    def at_the_bottom(plane: int, x: int, y: int) -> Iterator[_Cell]:
        if ends_column or plane:
            yield plane, x, y, WHOLE if ends_column else UPPER

    def column(is_own: bool) -> Iterator[_Cell]:
        for planes, side in groups:
            x = side - 1 if is_own else -1
            for plane in planes:
                yield from ((plane, x, y, WHOLE) for y in range(side - 1))
                yield from at_the_bottom(plane, x, side - 1)

    cells = list(column(is_own=False)) if has_left else []
    for planes, side in groups:
        for plane, x in product(planes if has_above else [], range(side)):
            cells.append((plane, x, -1, LOWER if plane else WHOLE))
        for y, plane, x in product(range(side - 1), planes, range(side - 1)):
            if y == side - 2:
                cells += at_the_bottom(plane, x, side - 1)
            cells.append((plane, x, y, WHOLE))
    return np.array(cells + (list(column(is_own=True)) if ends_row else []))


def leaving_cells(columns: int, rows: int, has_chroma: bool) -> Array:
    """[beat, (plane, x, y, halves)] of a picture."""
    parts = []
    for row, column in np.ndindex(rows, columns):
        ends = column == columns - 1, row == rows - 1
        parts.append(_of_macroblock(column > 0, row > 0, *ends, has_chroma))
    cells = np.concatenate(parts)
    rows_of, columns_of = divmod(np.repeat(np.arange(len(parts)), list(map(len, parts))), columns)
    side = np.where(cells[:, 0], 2, 4)
    cells[:, 1] += side * columns_of
    cells[:, 2] += side * rows_of
    return cells
