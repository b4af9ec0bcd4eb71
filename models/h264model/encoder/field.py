"""The motion of a picture so far, as a field of `stages.vectors`. Each list has one reference."""

import numpy as np

from h264model.bitstream.macroblock import AREAS, PARTS
from h264model.blocks import Integers
from h264model.compiled import allocating, compiled
from h264model.stages.references import Motion
from h264model.stages.vectors import (
    UNAVAILABLE,
    UNUSED,
    USED,
    direct_vector,
    fill,
    predictor,
    skip_vector,
    spatial_direct,
)


def new_field(rows: int, columns: int) -> Integers:
    field = np.zeros((2, 4 * rows + 1, 4 * columns + 2, 3), np.int64)
    field[..., 2] = UNAVAILABLE
    return field


@allocating
def place(
    field: Integers, column: int, row: int, partition: int, sub_types: Integers, cells: Integers
) -> tuple[Integers, int]:
    """Enters a macroblock's `cells` [list, y, x, 3]. Returns its differences, as a `Macroblock`
    has them, and how many there are."""
    differences, total = np.zeros((2, 16, 2), np.int64), 0
    for number in range(2):
        plane, count = field[number], 0
        fill(plane, (4 * column, 4 * row, 4, 4), 0, 0, UNAVAILABLE)
        for part in range(PARTS[partition]):
            for sub_part in range(PARTS[sub_types[part]]):
                x, y, width, height = AREAS[partition, part, sub_types[part], sub_part]
                block, cell = (4 * column + x, 4 * row + y, width, height), cells[number, y, x]
                if cell[2] == USED:
                    likely_x, likely_y = predictor(plane, block, USED)
                    differences[number, count, 0] = cell[0] - likely_x
                    differences[number, count, 1] = cell[1] - likely_y
                    count += 1
                fill(plane, block, cell[0], cell[1], cell[2])
        total += count
    return differences, total


@allocating
def skip_cells(field: Integers, column: int, row: int) -> Integers:
    """Of P_Skip."""
    cells = np.zeros((2, 4, 4, 3), np.int64)
    cells[0, :, :, 0], cells[0, :, :, 1] = skip_vector(field[0], (4 * column, 4 * row, 4, 4))
    cells[1, :, :, 2] = UNUSED
    return cells


@allocating
def direct_cells(field: Integers, later: Integers, column: int, row: int) -> Integers:
    """Of B_Skip and B_Direct_16x16. `later` is the field of list 1's picture."""
    cells = np.zeros((2, 4, 4, 3), np.int64)
    for number, direct in enumerate(spatial_direct(field, (4 * column, 4 * row, 4, 4))):
        for y, x in np.ndindex((4, 4)):  # each quadrant goes by its outer corner
            corner = later[0, 4 * row + 1 + y // 2 * 3, 4 * column + 1 + x // 2 * 3]
            cell = cells[number, y, x]
            cell[0], cell[1] = direct_vector(direct, (corner[0], corner[1], corner[2]))
            cell[2] = direct[2]
    return cells


@compiled
def to_motion(cells: Integers, out: Motion) -> None:
    """The lists never share a picture, so their numbers can stand for the pictures."""
    for number, y, x in np.ndindex((2, 4, 4)):
        cell, quadrant = cells[number, y, x], (y & 2) + (x >> 1)
        is_used = cell[2] == USED
        out.references[number, quadrant] = cell[2]
        out.pictures[number, quadrant] = (1 + number) * is_used
        out.vectors[number, y, x, 0] = cell[0] * is_used
        out.vectors[number, y, x, 1] = cell[1] * is_used
