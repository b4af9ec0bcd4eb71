"""The motion of a macroblock by quadrant, and what its neighbours make of it."""

import numpy as np

from h264model.bitstream.macroblock import AREAS, PARTS, QUARTERS, TALL_HALVES, WHOLE, WIDE_HALVES
from h264model.blocks import Integers
from h264model.compiled import compiled
from h264model.records import Record, field
from h264model.stages.vectors import (
    UNAVAILABLE,
    UNUSED,
    Block,
    direct_vector,
    fill,
    predictor,
    skip_vector,
    spatial_direct,
)

WHOLE_BLOCK = (0, 0, 4, 4)


class Quadrants(Record):
    cells: Integers = field(np.int64, 4, 2, 3)  # [quadrant, list, (x, y, reference)]


class Spelling(Record):
    """How a stream says a motion."""

    partition: int = field(np.int64)
    is_inherited: bool = field(np.bool_)  # skip or direct prediction gives all of it
    lists: Integers = field(np.int64, 4)  # of each part, as bits; none for direct prediction
    references: Integers = field(np.int64, 2, 4)
    differences: Integers = field(np.int64, 2, 4, 2)  # [list, part, (x, y)]


@compiled
def part_block(partition: int, part: int) -> Block:
    area = AREAS[partition, part, 0, 0]
    return area[0], area[1], area[2], area[3]


@compiled
def first_quadrant(block: Block) -> int:
    return block[1] + block[0] // 2


@compiled
def set_block(motion: Quadrants, block: Block, number: int, x: int, y: int, reference: int) -> None:
    for top in range(block[1], block[1] + block[3], 2):
        for left in range(block[0], block[0] + block[2], 2):
            cell = motion.cells[top + left // 2, number]
            cell[0], cell[1], cell[2] = x, y, reference


@compiled
def forget_own(cells: Integers) -> None:
    for number in range(2):
        fill(cells[number], (0, 0, 5, 4), 0, 0, UNAVAILABLE)


@compiled
def inherit(cells: Integers, list_count: int, still: int, out: Quadrants) -> None:
    """The motion of a skipped macroblock. `still` has colZeroFlag of each quadrant."""
    forget_own(cells)
    if list_count == 1:
        x, y = skip_vector(cells[0], WHOLE_BLOCK)
        set_block(out, WHOLE_BLOCK, 0, x, y, 0)
        set_block(out, WHOLE_BLOCK, 1, 0, 0, UNUSED)
        return
    direct = spatial_direct(cells, WHOLE_BLOCK)
    for quadrant in range(4):
        colocated = 0, 0, 0 if still >> quadrant & 1 else UNUSED
        for number in range(2):
            x, y = direct_vector(direct[number], colocated)
            set_block(out, part_block(QUARTERS, quadrant), number, x, y, direct[number][2])


@compiled
def same(one: Quadrants, a: int, other: Quadrants, b: int) -> bool:
    for number in range(2):
        for n in range(3):
            if one.cells[a, number, n] != other.cells[b, number, n]:
                return False
    return True


@compiled
def _partition(motion: Quadrants) -> int:
    """The one with the largest blocks."""
    has_rows = same(motion, 0, motion, 1) and same(motion, 2, motion, 3)
    has_columns = same(motion, 0, motion, 2) and same(motion, 1, motion, 3)
    if has_rows:
        return WHOLE if has_columns else WIDE_HALVES
    return TALL_HALVES if has_columns else QUARTERS


@compiled
def spell(
    motion: Quadrants, inherited: Quadrants, list_count: int, cells: Integers, out: Spelling
) -> None:
    """`cells` has the neighbours, and gets the macroblock's own."""
    forget_own(cells)
    out.partition, out.is_inherited = _partition(motion), True
    for quadrant in range(4):
        out.is_inherited &= same(motion, quadrant, inherited, quadrant)
        out.lists[quadrant] = 0
    for part in range(PARTS[out.partition]):
        block = part_block(out.partition, part)
        quadrant = first_quadrant(block)
        may_be_direct = list_count == 2 and out.partition == QUARTERS
        is_direct = may_be_direct and same(motion, quadrant, inherited, quadrant)
        for number in range(list_count):
            x, y, reference = motion.cells[quadrant, number]
            if reference >= 0 and not is_direct:
                likely_x, likely_y = predictor(cells[number], block, reference)
                out.lists[part] |= 1 << number
                out.references[number, part] = reference
                out.differences[number, part, 0] = x - likely_x
                out.differences[number, part, 1] = y - likely_y
            fill(cells[number], block, x, y, reference)
