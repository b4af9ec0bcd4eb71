"""A macroblock's vectors and references from its syntax: H.264 clause 8.4.1."""

import numpy as np

from h264model.bitstream.macroblock import (
    ABOVE,
    ABOVE_LEFT,
    ABOVE_RIGHT,
    AREAS,
    DIRECT,
    LEFT,
    PARTS,
    QUARTERS,
    Kind,
    Macroblock,
)
from h264model.bitstream.slice_header import FRAME
from h264model.blocks import Integers
from h264model.compiled import compiled
from h264model.records import Array, Record, Table, field
from h264model.stages.references import NO_PICTURE, Motion, ReferenceLists, distance_scale, halved
from h264model.stages.vectors import (
    UNAVAILABLE,
    UNUSED,
    Block,
    Cell,
    direct_vector,
    fill,
    predictor,
    skip_vector,
    spatial_direct,
)

_WHOLE = (0, 0, 4, 4)


class DirectMode(Record):
    """Of a B slice."""

    is_spatial: bool = field(np.bool_)
    infers_8x8: bool = field(np.bool_)
    structure: int = field(np.int8)  # of the current picture
    colocated_is_field: bool = field(np.bool_)


class Surroundings(Record):
    """The motion that a macroblock's own is predicted from."""

    cells: Integers = field(np.int64, 2, 5, 6, 3)  # a field of this one macroblock
    # For direct prediction: each cell's co-located (x, y, reference, picture), as it was coded.
    colocated: Array = field(np.int32, 4, 4, 4)


@compiled
def _copy_cell(cell: Integers, motion: Motion, number: int, x: int, y: int, there: bool) -> None:
    cell[0] = motion.vectors[number, y, x, 0] * there
    cell[1] = motion.vectors[number, y, x, 1] * there
    cell[2] = motion.references[number, (y & 2) + (x >> 1)] if there else UNAVAILABLE


@compiled
def gather_neighbours(
    address: int,
    available: int,
    motions: Table[Motion],
    columns: int,
    lists: int,
    around: Surroundings,
) -> None:
    """`motions` are those of the picture."""
    has_left, has_above = bool(available & LEFT), bool(available & ABOVE)
    has_corner, has_right = bool(available & ABOVE_LEFT), bool(available & ABOVE_RIGHT)
    left, above = motions[address - has_left], motions[address - columns * has_above]
    corner = motions[address - (columns + 1) * has_corner]
    right = motions[address - (columns - 1) * has_right]
    for number in range(lists):
        cells = around.cells[number]
        _copy_cell(cells[0, 0], corner, number, 3, 3, has_corner)
        _copy_cell(cells[0, 5], right, number, 0, 3, has_right)
        for n in range(4):
            _copy_cell(cells[0, 1 + n], above, number, n, 3, has_above)
            _copy_cell(cells[1 + n, 0], left, number, 3, n, has_left)


@compiled
def gather_colocated(
    address: int, motions: Table[Motion], columns: int, direct: DirectMode, around: Surroundings
) -> None:
    """Clause 8.4.1.2.1. `motions` are those of the co-located picture."""
    row, column, is_field = address // columns, address % columns, direct.structure != FRAME
    for y in range(4):
        own_y = y // 2 * 3 if direct.infers_8x8 else y  # a quadrant goes by its outer corner
        other_row, other_y = row, own_y
        if is_field and not direct.colocated_is_field:
            other_row, other_y = 2 * row + own_y // 2, 2 * own_y % 4
        elif direct.colocated_is_field and not is_field:
            other_row, other_y = row // 2, 2 * (row % 2) + own_y // 2
        motion = motions[other_row * columns + column]
        for x in range(4):
            other_x = x // 2 * 3 if direct.infers_8x8 else x
            quadrant, cell = (other_y & 2) + (other_x >> 1), around.colocated[y, x]
            number = int(motion.references[0, quadrant] < 0)
            cell[0] = motion.vectors[number, other_y, other_x, 0]
            cell[1] = motion.vectors[number, other_y, other_x, 1]
            cell[2], cell[3] = (
                motion.references[number, quadrant],
                motion.pictures[number, quadrant],
            )


@compiled
def has_direct_parts(mb: Macroblock) -> bool:
    lists = mb.lists
    return mb.partition == QUARTERS and min(lists[0], lists[1], lists[2], lists[3]) == DIRECT


@compiled
def _index_in_list_0(picture: int, direct: DirectMode, lists: ReferenceLists) -> int:
    """MapColToList0. It is -1 if the list lacks the picture."""
    if direct.colocated_is_field == (direct.structure == FRAME):
        picture = picture & ~FRAME | direct.structure
    for index in range(32):
        if lists.pictures[0, index] == picture:
            return index
    return UNUSED


@compiled
def _temporal(colocated: Array, direct: DirectMode, lists: ReferenceLists) -> tuple[Cell, Cell]:
    """Clause 8.4.1.2.3."""
    x, y = int(colocated[0]), int(colocated[1])
    if direct.colocated_is_field == (direct.structure == FRAME):
        y = 2 * y if direct.colocated_is_field else halved(y)
    index = 0 if colocated[2] < 0 else _index_in_list_0(colocated[3], direct, lists)
    if index < 0 or lists.is_long_term[0, index] or lists.orders[0, index] == lists.orders[1, 0]:
        return (x, y, index), (0, 0, 0)
    scale = distance_scale(lists, index, 0)
    first_x, first_y = (scale * x + 128) >> 8, (scale * y + 128) >> 8
    return (first_x, first_y, index), (first_x - x, first_y - y, 0)


@compiled
def _direct_quadrant(
    quadrant: int,
    spatial: tuple[Cell, Cell],
    direct: DirectMode,
    lists: ReferenceLists,
    around: Surroundings,
) -> bool:
    side, is_sound = 2 if direct.infers_8x8 else 1, True
    for n in range(4 // side**2):
        x, y = 2 * (quadrant & 1) + (n & 1), (quadrant & 2) + (n >> 1)
        block, colocated = (x, y, side, side), around.colocated[y, x]
        if direct.is_spatial:
            reference = UNUSED if lists.is_long_term[1, 0] else int(colocated[2])
            cell = int(colocated[0]), int(colocated[1]), reference
            for number in range(2):
                across, down = direct_vector(spatial[number], cell)
                fill(around.cells[number], block, across, down, spatial[number][2])
        else:
            first, second = _temporal(colocated, direct, lists)
            fill(around.cells[0], block, first[0], first[1], max(first[2], 0))
            fill(around.cells[1], block, *second)
            is_sound &= first[2] >= 0
    return is_sound


@compiled
def _area(mb: Macroblock, part: int, sub_partition: int, sub_part: int) -> Block:
    area = AREAS[mb.partition, part, sub_partition, sub_part]
    return area[0], area[1], area[2], area[3]


@compiled
def _wrapped(component: int) -> int:
    return (component + 2**15 & 2**16 - 1) - 2**15


@compiled
def _coded_part(mb: Macroblock, part: int, number: int, done: int, plane: Integers) -> int:
    """So many of the list's differences are `done`. Returns that count after this part."""
    if not mb.lists[part] >> number & 1:
        fill(plane, _area(mb, part, 0, 0), 0, 0, UNUSED)
        return done
    reference, sub_partition = mb.references[number, part], mb.sub_partitions[part]
    for sub_part in range(PARTS[sub_partition]):
        block, difference = _area(mb, part, sub_partition, sub_part), mb.differences[number, done]
        x, y = predictor(plane, block, reference)
        fill(plane, block, _wrapped(x + difference[0]), _wrapped(y + difference[1]), reference)
        done += 1
    return done


@compiled
def keep_motion(around: Surroundings, count: int, lists: ReferenceLists, out: Motion) -> None:
    """From the cells of so many lists."""
    for number in range(2):
        is_used = number < count
        for y in range(4):
            for x in range(4):
                out.vectors[number, y, x, 0] = around.cells[number, 1 + y, 1 + x, 0] * is_used
                out.vectors[number, y, x, 1] = around.cells[number, 1 + y, 1 + x, 1] * is_used
        for quadrant in range(4):
            cell = around.cells[number, 1 + (quadrant & 2), 1 + 2 * (quadrant & 1)]
            index = cell[2] if is_used else UNUSED
            out.references[number, quadrant] = index
            out.pictures[number, quadrant] = lists.pictures[number, index] if index >= 0 else 0


@compiled
def derive_motion(
    mb: Macroblock,
    count: int,
    direct: DirectMode,
    lists: ReferenceLists,
    around: Surroundings,
    out: Motion,
) -> bool:
    """In a slice of so many lists. False if it refers to a picture that the lists lack."""
    if mb.kind > Kind.inter:
        keep_motion(around, 0, lists, out)
        return True
    for number in range(count):
        fill(around.cells[number], (0, 0, 5, 4), 0, 0, UNAVAILABLE)
    is_sound = True
    if mb.kind == Kind.skipped and count == 1:
        x, y = skip_vector(around.cells[0], _WHOLE)
        fill(around.cells[0], _WHOLE, x, y, 0)
    else:
        spatial, first_done, second_done = ((0, 0, 0), (0, 0, 0)), 0, 0
        if direct.is_spatial and has_direct_parts(mb):
            spatial = spatial_direct(around.cells[:], _WHOLE)
        for part in range(PARTS[mb.partition]):
            if mb.lists[part] == DIRECT:
                is_sound &= _direct_quadrant(part, spatial, direct, lists, around)
                continue
            first_done = _coded_part(mb, part, 0, first_done, around.cells[0])
            if count == 2:
                second_done = _coded_part(mb, part, 1, second_done, around.cells[1])
    keep_motion(around, count, lists, out)
    for number in range(count):
        for quadrant in range(4):
            is_used = out.references[number, quadrant] >= 0
            is_sound &= not is_used or out.pictures[number, quadrant] != NO_PICTURE
    return is_sound
