"""The deblocking filter, H.264 clause 8.7, for frames and fields."""

import numpy as np

from h264model.bitstream.macroblock import ABOVE, LEFT
from h264model.blocks import Integers, Samples
from h264model.compiled import clip, compiled, widened
from h264model.records import Array, Record, Table, field
from h264model.stages.reconstruction import chroma_qp
from h264model.stages.references import Motion, moves_as_one

ACROSS_SLICES, OFF, WITHIN_SLICES = range(3)  # disable_deblocking_filter_idc


def _table(text: str) -> Integers:
    """By QP; the text holds the values from 16 on."""
    return np.array([0] * 16 + [int(word) for word in text.split()])


# Tables 8-16 and 8-17.
_ALPHA = _table(
    "4 4 5 6 7 8 9 10 12 13 15 17 20 22 25 28 32 36 40 45 50 56 63 71 "
    "80 90 101 113 127 144 162 182 203 226 255 255"
)
_BETA = _table(
    "2 2 2 3 3 3 3 4 4 4 6 6 7 7 8 8 9 9 10 10 11 11 12 12 13 13 14 14 15 15 16 16 17 17 18 18"
)
_CLIPPING = np.array(
    [
        _table("0 0 0 0 0 0 0 1 1 1 1 1 1 1 1 1 1 2 2 2 2 3 3 3 4 4 4 5 6 6 7 8 9 10 11 13"),
        _table("0 0 0 0 0 1 1 1 1 1 1 1 1 1 1 2 2 2 2 3 3 3 4 4 5 5 6 7 8 8 10 11 12 13 15 17"),
        _table("0 1 1 1 1 1 1 1 1 1 1 2 2 2 2 3 3 3 4 4 4 5 6 6 7 8 9 10 11 13 14 16 18 20 23 25"),
    ]
)


class FilterSettings(Record):
    """Of a slice."""

    mode: int = field(np.int8)
    alpha_offset: int = field(np.int8)
    beta_offset: int = field(np.int8)
    chroma_qp_offsets: Array = field(np.int8, 2)
    is_field: bool = field(np.bool_)


class FilterInput(Record):
    """What the filter needs to know of a macroblock, beside its `Motion`."""

    settings: FilterSettings = field(FilterSettings)
    available: int = field(np.int8)  # the neighbours in its slice
    is_intra: bool = field(np.bool_)
    transform_8x8: bool = field(np.bool_)
    qp: int = field(np.int8)  # 0 for I_PCM
    coded: int = field(np.int32)  # as in `Macroblock`


class Strengths(Record):
    # [direction, edge, along it]. The vertical edges come first.
    edges: Array = field(np.int8, 2, 4, 4)


@compiled
def _differ(
    p: Motion, p_cell: int, p_list: int, q: Motion, q_cell: int, q_list: int, apart: int
) -> bool:
    """In one list of each. Vertical components differ if they are so far `apart`."""
    p_y, p_x, q_y, q_x = p_cell >> 2, p_cell & 3, q_cell >> 2, q_cell & 3
    return bool(
        p.pictures[p_list, (p_y & 2) + (p_x >> 1)] != q.pictures[q_list, (q_y & 2) + (q_x >> 1)]
        or abs(p.vectors[p_list, p_y, p_x, 0] - q.vectors[q_list, q_y, q_x, 0]) >= 4
        or abs(p.vectors[p_list, p_y, p_x, 1] - q.vectors[q_list, q_y, q_x, 1]) >= apart
    )


@compiled
def _motion_differs(p: Motion, p_cell: int, q: Motion, q_cell: int, is_field: bool) -> bool:
    """The lists may be paired either way."""
    apart = 2 if is_field else 4
    for q_list in range(2):
        first_differs = _differ(p, p_cell, 0, q, q_cell, q_list, apart)
        if not first_differs and not _differ(p, p_cell, 1, q, q_cell, 1 - q_list, apart):
            return False
    return True


@compiled
def _neighbour(own: FilterInput, address: int, columns: int, direction: int) -> int:
    """The address behind the first edge, or -1 if that edge is left alone."""
    if own.settings.mode == WITHIN_SLICES and not own.available & (ABOVE if direction else LEFT):
        return -1
    if direction:
        return address - columns if address >= columns else -1
    return address - 1 if address % columns else -1


@compiled
def find_strengths(
    inputs: Table[FilterInput], motions: Table[Motion], address: int, columns: int, out: Strengths
) -> None:
    """bS, clause 8.7.2.1. It is 0 on an edge that is not filtered."""
    own, motion, is_field = inputs[address], motions[address], inputs[address].settings.is_field
    is_whole = own.is_intra or moves_as_one(motion, 0, 0, 4)
    for direction in range(2):
        across, along = (4, 1) if direction else (1, 4)  # steps between cells
        for edge in range(4):
            other = address if edge else _neighbour(own, address, columns, direction)
            is_filtered = own.settings.mode != OFF and other >= 0
            is_filtered &= not (edge & 1 and own.transform_8x8)
            before = inputs[max(other, 0)]
            for n in range(4):
                q, p = edge * across + n * along, (edge - 1 & 3) * across + n * along
                if not is_filtered:
                    strength = 0
                elif own.is_intra or before.is_intra:
                    strength = 3 if edge or (direction and is_field) else 4
                elif (own.coded >> q | before.coded >> p) & 1:
                    strength = 2
                elif edge and is_whole:
                    strength = 0
                else:
                    strength = _motion_differs(motions[other], p, motion, q, is_field)
                out.edges[direction, edge, n] = strength


@compiled
def _strong_side(
    samples: Samples, at: int, away: int, a: tuple[int, int, int], b0: int, b1: int, is_flat: bool
) -> None:
    """`a` is this side's samples from the edge outwards, and b the other side's."""
    a0, a1, a2 = a
    if is_flat:
        a3 = widened(samples[at + 3 * away])
        samples[at] = (a2 + 2 * (a1 + a0 + b0) + b1 + 4) >> 3
        samples[at + away] = (a2 + a1 + a0 + b0 + 2) >> 2
        samples[at + 2 * away] = (2 * a3 + 3 * a2 + a1 + a0 + b0 + 4) >> 3
    else:
        samples[at] = (2 * a1 + a0 + b1 + 2) >> 2


@compiled
def _filter_lines(
    samples: Samples,
    first: int,
    step: int,
    next_line: int,
    lines: int,
    strength: int,
    index_a: int,
    beta: int,
) -> None:
    """Four lines of flat luma, or two of chroma. q0 is at `first`, a `step` behind p0."""
    alpha, limit, is_luma = _ALPHA[index_a], _CLIPPING[min(strength, 3) - 1, index_a], lines == 4
    for line in range(lines):
        at = first + line * next_line
        p0, p1 = widened(samples[at - step]), widened(samples[at - 2 * step])
        q0, q1 = widened(samples[at]), widened(samples[at + step])
        if (abs(p0 - q0) >= alpha) | (abs(p1 - p0) >= beta) | (abs(q1 - q0) >= beta):
            continue
        p2, q2 = widened(samples[at - 3 * step]), widened(samples[at + 2 * step])
        p_is_flat, q_is_flat = is_luma & (abs(p2 - p0) < beta), is_luma & (abs(q2 - q0) < beta)
        if strength == 4:
            is_small = abs(p0 - q0) < (alpha >> 2) + 2
            _strong_side(samples, at - step, -step, (p0, p1, p2), q0, q1, p_is_flat & is_small)
            _strong_side(samples, at, step, (q0, q1, q2), p0, p1, q_is_flat & is_small)
            continue
        edge_limit, middle = limit + p_is_flat + q_is_flat + (not is_luma), (p0 + q0 + 1) >> 1
        change = clip((4 * (q0 - p0) + p1 - q1 + 4) >> 3, -edge_limit, edge_limit)
        samples[at - step], samples[at] = clip(p0 + change, 0, 255), clip(q0 - change, 0, 255)
        if is_luma:
            samples[at - 2 * step] = (
                p1 + clip((p2 + middle - 2 * p1) >> 1, -limit, limit) * p_is_flat
            )
            samples[at + step] = q1 + clip((q2 + middle - 2 * q1) >> 1, -limit, limit) * q_is_flat


@compiled
def _filter_edge(
    samples: Samples,
    first: int,
    step: int,
    next_line: int,
    lines: int,
    strengths: Array,
    qp: int,
    settings: FilterSettings,
) -> None:
    index_a = clip(qp + settings.alpha_offset, 0, 51)
    beta = _BETA[clip(qp + settings.beta_offset, 0, 51)]
    for n in range(4 if beta and _ALPHA[index_a] else 0):
        if strengths[n]:
            at = first + n * lines * next_line
            _filter_lines(samples, at, step, next_line, lines, strengths[n], index_a, beta)


@compiled
def filter_macroblock(
    luma: Samples,
    chroma: Samples,
    inputs: Table[FilterInput],
    address: int,
    columns: int,
    strengths: Strengths,
) -> None:
    """In place, in a picture's flat luma and its chroma [plane, flat]."""
    own, row, column = inputs[address], address // columns, address % columns
    for direction in range(2):
        for edge in range(4):
            along = strengths.edges[direction, edge]
            if not along[0] | along[1] | along[2] | along[3]:
                continue
            other_qp = own.qp if edge else inputs[_neighbour(own, address, columns, direction)].qp
            step, next_line = (16 * columns, 1) if direction else (1, 16 * columns)
            first = 16 * (16 * columns * row + column) + 4 * edge * step
            qp = (own.qp + other_qp + 1) >> 1
            _filter_edge(luma, first, step, next_line, 4, along, qp, own.settings)

            step, next_line = (8 * columns, 1) if direction else (1, 8 * columns)
            first = 8 * (8 * columns * row + column) + 2 * edge * step
            for plane in range(0 if edge & 1 else 2):
                offset = own.settings.chroma_qp_offsets[plane]
                qp = (chroma_qp(own.qp, offset) + chroma_qp(other_qp, offset) + 1) >> 1
                _filter_edge(chroma[plane], first, step, next_line, 2, along, qp, own.settings)


@compiled
def _filter_all(
    luma: Samples,
    chroma: Samples,
    inputs: Table[FilterInput],
    motions: Table[Motion],
    columns: int,
    strengths: Table[Strengths],
) -> None:
    for address in range(len(inputs)):
        if inputs[address].settings.mode != OFF:
            find_strengths(inputs, motions, address, columns, strengths[address])
            filter_macroblock(luma, chroma, inputs, address, columns, strengths[address])


def deblock(
    luma: Samples, chroma: Samples, inputs: Table[FilterInput], motions: Table[Motion]
) -> Table[Strengths]:
    """A whole picture, in place. Its chroma is [plane, y, x]."""
    assert luma.flags.c_contiguous
    assert chroma.flags.c_contiguous
    strengths, columns = Strengths.table(len(inputs)), luma.shape[1] // 16
    _filter_all(luma.reshape(-1), chroma.reshape(2, -1), inputs, motions, columns, strengths)
    return strengths
