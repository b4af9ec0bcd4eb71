"""The prediction of a vector from those around it: H.264 clause 8.4.1.

A field is [list, y, x, (x, y, reference)] of 4x4 cells, with a border of one cell above and on both
sides. It covers a picture or one macroblock. A block is (x, y, width, height) in cells.
"""

from h264model.blocks import Integers
from h264model.compiled import compiled

# A cell's reference is its index, or one of the last two. An intra cell is unused. Without a
# reference the vector is zero.
USED, UNUSED, UNAVAILABLE = 0, -1, -2

Block = tuple[int, int, int, int]
Cell = tuple[int, int, int]


@compiled
def fill(plane: Integers, block: Block, x: int, y: int, reference: int) -> None:
    """One list's cells of a block."""
    left, top, width, height = block
    for row in range(top + 1, top + 1 + height):
        cells = plane[row, left + 1 :]
        for n in range(width):
            cells[n, 0], cells[n, 1], cells[n, 2] = x, y, reference


@compiled
def _cell(plane: Integers, row: int, column: int) -> Cell:
    return plane[row, column, 0], plane[row, column, 1], plane[row, column, 2]


@compiled
def _neighbours(plane: Integers, block: Block) -> tuple[Cell, Cell, Cell]:
    """A, B and C, for which D may stand in."""
    left, top, width, _ = block
    third = left if plane[top, left + 1 + width, 2] == UNAVAILABLE else left + 1 + width
    return _cell(plane, top + 1, left), _cell(plane, top, left + 1), _cell(plane, top, third)


@compiled
def _median(a: int, b: int, c: int) -> int:
    return a + b + c - min(a, b, c) - max(a, b, c)


@compiled
def predictor(plane: Integers, block: Block, reference: int) -> tuple[int, int]:
    """The cells of the macroblock that come after the block must be unavailable."""
    left, top, width, height = block
    a, b, c = _neighbours(plane, block)
    if width * height == 8:  # 16x8 and 8x16 look one way first
        first = (a if top % 4 else b) if width == 4 else (c if left % 4 else a)
        if first[2] == reference:
            return first[0], first[1]
    if b[2] == UNAVAILABLE and c[2] == UNAVAILABLE:
        return a[0], a[1]
    if (a[2] == reference) + (b[2] == reference) + (c[2] == reference) == 1:
        only = a if a[2] == reference else b if b[2] == reference else c
        return only[0], only[1]
    return _median(a[0], b[0], c[0]), _median(a[1], b[1], c[1])


@compiled
def is_still(x: int, y: int, reference: int, within: int) -> bool:
    return reference == 0 and abs(x) <= within and abs(y) <= within


@compiled
def skip_vector(plane: Integers, macroblock: Block) -> tuple[int, int]:
    """Of P_Skip, clause 8.4.1.1."""
    a, b, _ = _neighbours(plane, macroblock)
    if min(a[2], b[2]) == UNAVAILABLE or is_still(*a, 0) or is_still(*b, 0):
        return 0, 0
    return predictor(plane, macroblock, 0)


@compiled
def _direct_cell(plane: Integers, macroblock: Block) -> Cell:
    reference = UNUSED
    for _, _, each in _neighbours(plane, macroblock):
        if each >= 0 and (reference < 0 or each < reference):
            reference = each
    x, y = predictor(plane, macroblock, reference) if reference >= 0 else (0, 0)
    return x, y, reference


@compiled
def spatial_direct(field: Integers, macroblock: Block) -> tuple[Cell, Cell]:
    """For each list, clause 8.4.1.2.2. `direct_vector` then gives that of a cell."""
    first, second = _direct_cell(field[0], macroblock), _direct_cell(field[1], macroblock)
    return (first, second) if max(first[2], second[2]) >= 0 else ((0, 0, 0), (0, 0, 0))


@compiled
def direct_vector(direct: Cell, colocated: Cell) -> tuple[int, int]:
    return (0, 0) if direct[2] == 0 and is_still(*colocated, 1) else (direct[0], direct[1])
