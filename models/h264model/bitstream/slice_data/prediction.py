"""mb_pred and sub_mb_pred: H.264 clauses 7.3.5.1 and 7.3.5.2."""

import numpy as np

from h264model.bitstream.cabac_tables import FIRST_SUB_TYPES
from h264model.bitstream.elements import Element as E
from h264model.bitstream.macroblock import (
    AREAS,
    B_SUB_TYPES,
    B_TYPES,
    P_8X8_REF0,
    P_SUB_TYPES,
    P_TYPES,
    PARTS,
    PREDICTED_MODE,
    QUARTERS,
    Kind,
    Macroblock,
)
from h264model.bitstream.slice_data import bits, cabac
from h264model.bitstream.slice_data.arithmetic import decision
from h264model.bitstream.slice_data.state import Coder, Neighbour, begin, end
from h264model.compiled import compiled
from h264model.records import Array

_P_TYPES, _B_TYPES = np.array(P_TYPES), np.array(B_TYPES)
_P_SUB_TYPES, _B_SUB_TYPES = np.array(P_SUB_TYPES), np.array(B_SUB_TYPES)
_HAS_LATER_REFERENCE, _FIRST_SIZE = 0, 1  # in `Neighbour.motion`
_LARGE_SIZE = 33  # the contexts tell no larger ones apart


@compiled
def flag(c: Coder, element: int, wanted: bool, context: int) -> bool:
    value = begin(c, element, int(wanted), 1)
    value = int(decision(c, context, bool(value))) if c.is_cabac else bits.fixed(c, value, 1)
    return bool(end(c, value, 0, 1))


@compiled
def intra_prediction(
    c: Coder, mb: Macroblock, own: Neighbour, left: Neighbour, above: Neighbour
) -> None:
    blocks = 0 if mb.kind == Kind.intra_16x16 else 4 if mb.transform_8x8 else 16
    for block in range(blocks):
        mode = int(mb.mode_codes[block])
        if flag(c, E.prev_intra4x4_pred_mode_flag, mode == PREDICTED_MODE, cabac.MODE_FLAG):
            mb.mode_codes[block] = PREDICTED_MODE
        else:
            mode = begin(c, E.rem_intra4x4_pred_mode, mode, 7)
            mode = cabac.remaining_mode(c, mode) if c.is_cabac else bits.fixed(c, mode, 3)
            mb.mode_codes[block] = end(c, mode, 0, 7)
    if c.has_chroma:
        mode = begin(c, E.intra_chroma_pred_mode, mb.chroma_mode, 3)
        nearby = left.has_chroma_mode + above.has_chroma_mode
        mode = cabac.chroma_mode(c, mode, nearby) if c.is_cabac else bits.unsigned(c, mode)
        mb.chroma_mode = end(c, mode, 0, 3)
        own.has_chroma_mode = mode > 0


@compiled
def _partition(c: Coder, mb: Macroblock) -> None:
    meaning = _B_TYPES[mb.mb_type] if c.lists == 2 else _P_TYPES[mb.mb_type]
    mb.partition, mb.lists[0], mb.lists[1] = meaning[0], meaning[1], meaning[2]
    sub_types = _B_SUB_TYPES if c.lists == 2 else _P_SUB_TYPES
    for part in range(4 if mb.partition == QUARTERS else 0):
        sub_type = begin(c, E.sub_mb_type, mb.sub_mb_types[part], len(sub_types) - 1)
        if c.is_cabac:
            sub_type = cabac.any_type(c, FIRST_SUB_TYPES + c.lists - 1, sub_type, 0)
        else:
            sub_type = bits.unsigned(c, sub_type)
        mb.sub_mb_types[part] = end(c, sub_type, 0, len(sub_types) - 1)
        mb.sub_partitions[part], mb.lists[part] = sub_types[sub_type, 0], sub_types[sub_type, 1]


@compiled
def _beside(
    own: Neighbour, left: Neighbour, above: Neighbour, number: int, area: Array, what: int
) -> tuple[int, int]:
    x, y = area[0], area[1]
    to_the_left = own.motion[number, y, x - 1, what] if x else left.motion[number, y, 3, what]
    return to_the_left, own.motion[number, y - 1, x, what] if y else above.motion[
        number, 3, x, what
    ]


@compiled
def _keep(own: Neighbour, number: int, area: Array, what: int, value: int) -> None:
    for y in range(area[1], area[1] + area[3]):
        for x in range(area[0], area[0] + area[2]):
            own.motion[number, y, x, what] = value


@compiled
def _references(
    c: Coder, mb: Macroblock, own: Neighbour, left: Neighbour, above: Neighbour, number: int
) -> None:
    most = 0 if c.lists == 1 and mb.mb_type == P_8X8_REF0 else c.last_references[number]
    for part in range(PARTS[mb.partition]):
        if not most or not mb.lists[part] >> number & 1:
            mb.references[number, part] = 0
            continue
        index = begin(
            c, E.ref_idx_l1 if number else E.ref_idx_l0, mb.references[number, part], most
        )
        if c.is_cabac:
            area = AREAS[mb.partition, part, 0, 0]
            a, b = _beside(own, left, above, number, area, _HAS_LATER_REFERENCE)
            index = cabac.reference(c, index, a + 2 * b)
            _keep(own, number, area, _HAS_LATER_REFERENCE, min(index, 1))
        elif most == 1:
            index = 1 - bits.fixed(c, 1 - index, 1)
        else:
            index = bits.unsigned(c, index)
        mb.references[number, part] = end(c, index, 0, most)


@compiled
def _differences(
    c: Coder, mb: Macroblock, own: Neighbour, left: Neighbour, above: Neighbour, number: int
) -> None:
    element, vector = E.mvd_l1 if number else E.mvd_l0, 0
    for part in range(PARTS[mb.partition]):
        sub_partition = mb.sub_partitions[part]
        for sub_part in range(PARTS[sub_partition] if mb.lists[part] >> number & 1 else 0):
            area = AREAS[mb.partition, part, sub_partition, sub_part]
            for axis in range(2):
                value = begin(c, element, mb.differences[number, vector, axis], 2**15 - 1)
                if c.is_cabac:
                    a, b = _beside(own, left, above, number, area, _FIRST_SIZE + axis)
                    value = cabac.difference(c, value, axis, a + b)
                    _keep(own, number, area, _FIRST_SIZE + axis, min(abs(value), _LARGE_SIZE))
                else:
                    value = bits.signed(c, value)
                mb.differences[number, vector, axis] = end(c, value, -(2**15), 2**15 - 1)
            vector += 1


@compiled
def inter_prediction(
    c: Coder, mb: Macroblock, own: Neighbour, left: Neighbour, above: Neighbour
) -> None:
    _partition(c, mb)
    for number in range(c.lists):
        _references(c, mb, own, left, above, number)
    for number in range(c.lists):
        _differences(c, mb, own, left, above, number)
