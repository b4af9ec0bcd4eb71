"""The motion of a picture so far, and the prediction of vectors from it: H.264 clause 8.4.1.

Each list has one reference. A field is [list, y, x, (x, y, reference)] of the 4x4 cells, with a
border of one cell above and on both sides. A block is (x, y, width, height) in cells.
"""

import numpy as np

from h264model.blocks import Integers
from h264model.stages.compiled import compiled

USED, UNUSED, UNAVAILABLE = 0, -1, -2  # a cell's reference; an intra cell is unused

Block = tuple[int, int, int, int]

# By size, from 16x16 to 4x4.
SIZES = np.array([(4, 4), (4, 2), (2, 4), (2, 2), (2, 1), (1, 2), (1, 1)])


def new_field(rows: int, columns: int) -> Integers:
    field = np.zeros((2, 4 * rows + 1, 4 * columns + 2, 3), np.int64)
    field[..., 2] = UNAVAILABLE
    return field


@compiled
def fill(plane: Integers, block: Block, x: int, y: int, reference: int) -> None:
    """One list's cells of a block."""
    left, top, width, height = block
    for row in range(top + 1, top + 1 + height):
        for column in range(left + 1, left + 1 + width):
            plane[row, column, 0], plane[row, column, 1], plane[row, column, 2] = x, y, reference


@compiled
def _neighbours(plane: Integers, block: Block) -> tuple[Integers, Integers, Integers]:
    """A, B and C, for which D may stand in."""
    left, top, width, _ = block
    above_right = plane[top, left + 1 + width]
    third = plane[top, left] if above_right[2] == UNAVAILABLE else above_right
    return plane[top + 1, left], plane[top, left + 1], third


@compiled
def _median(a: int, b: int, c: int) -> int:
    return a + b + c - min(a, b, c) - max(a, b, c)


@compiled
def predictor(plane: Integers, block: Block) -> tuple[int, int]:
    """The cells of the macroblock that come after the block must be unavailable."""
    left, top, width, height = block
    a, b, c = _neighbours(plane, block)
    if width * height == 8:  # 16x8 and 8x16 look one way first
        first = (a if top % 4 else b) if width == 4 else (c if left % 4 else a)
        if first[2] == USED:
            return first[0], first[1]
    if (a[2] == USED) + (b[2] == USED) + (c[2] == USED) == 1:  # an unused cell's vector is zero
        return a[0] + b[0] + c[0], a[1] + b[1] + c[1]
    return _median(a[0], b[0], c[0]), _median(a[1], b[1], c[1])


@compiled
def blocks_of(partition: int, sub_types: Integers) -> list[Block]:
    """From the macroblock's corner, in coding order."""
    blocks = []
    outer_width, outer_height = SIZES[partition]
    for top in range(0, 4, outer_height):
        for left in range(0, 4, outer_width):
            width, height = SIZES[partition + sub_types[top + left // 2]]
            for y in range(top, top + outer_height, height):
                for x in range(left, left + outer_width, width):
                    blocks.append((x, y, width, height))
    return blocks


@compiled
def place(
    field: Integers, column: int, row: int, partition: int, sub_types: Integers, cells: Integers
) -> Integers:
    """Enters a macroblock's `cells` [list, y, x, 3]. Returns (list, x, y) of each mvd, in order."""
    differences, count = np.empty((32, 3), np.int64), 0
    blocks = blocks_of(partition, sub_types)
    for number in range(2):
        fill(field[number], (4 * column, 4 * row, 4, 4), 0, 0, UNAVAILABLE)
        for x, y, width, height in blocks:
            block, cell = (4 * column + x, 4 * row + y, width, height), cells[number, y, x]
            if cell[2] == USED:
                likely_x, likely_y = predictor(field[number], block)
                differences[count, 0] = number
                differences[count, 1], differences[count, 2] = (
                    cell[0] - likely_x,
                    cell[1] - likely_y,
                )
                count += 1
            fill(field[number], block, cell[0], cell[1], cell[2])
    return differences[:count]


@compiled
def _is_still(cell: Integers, within: int) -> bool:
    return bool(cell[2] == USED and abs(cell[0]) <= within and abs(cell[1]) <= within)


@compiled
def skip_cells(field: Integers, column: int, row: int) -> Integers:
    """Of P_Skip, clause 8.4.1.1."""
    block, cells = (4 * column, 4 * row, 4, 4), np.zeros((2, 4, 4, 3), np.int64)
    a, b, _ = _neighbours(field[0], block)
    if column and row and not _is_still(a, 0) and not _is_still(b, 0):
        cells[0, :, :, 0], cells[0, :, :, 1] = predictor(field[0], block)
    cells[1, :, :, 2] = UNUSED
    return cells


@compiled
def direct_cells(field: Integers, later: Integers, column: int, row: int) -> Integers:
    """Of B_Skip and B_Direct_16x16, clause 8.4.1.2.2. `later` is the field of list 1's picture."""
    block, cells = (4 * column, 4 * row, 4, 4), np.zeros((2, 4, 4, 3), np.int64)
    used = [max([each[2] for each in _neighbours(field[n], block)]) == USED for n in range(2)]
    for number in range(2 if used[0] or used[1] else 0):
        if not used[number]:
            cells[number, :, :, 2] = UNUSED
            continue
        vector = predictor(field[number], block)
        for y in range(4):
            for x in range(4):  # each quadrant goes by its outer corner
                if not _is_still(
                    later[0, 4 * row + 1 + y // 2 * 3, 4 * column + 1 + x // 2 * 3], 1
                ):
                    cells[number, y, x, 0], cells[number, y, x, 1] = vector
    return cells
