"""Stage 4: a macroblock's syntax and the filter's input, from its final neighbours."""

import numpy as np

from h264model.bitstream.macroblock import (
    B_8X8,
    B_DIRECT,
    B_TYPES,
    CELLS,
    FIRST_INTRA,
    I_NXN,
    I_PCM,
    PARTS,
    PREDICTED_MODE,
    QUARTERS,
    Kind,
    Macroblock,
)
from h264model.compiled import compiled
from h264model.enc.intra_search import likely_at
from h264model.enc.records import Built, Setup, Source
from h264model.enc.vectors import Quadrants, Spelling, inherit, spell
from h264model.records import Array, Record, Table, field
from h264model.stages.deblocking import FilterInput
from h264model.stages.motion import Surroundings, gather_neighbours
from h264model.stages.references import Motion


def _b_types() -> Array:
    types = np.full((4, 4, 4), B_8X8)
    for mb_type, meaning in enumerate(B_TYPES):
        if meaning[0] != QUARTERS:
            types[meaning] = mb_type
    return types


_B_TYPE_OF = _b_types()  # [partition, the lists of the first part, those of the second]


class Speller(Record):
    """Room for the work on one macroblock."""

    around: Surroundings = field(Surroundings)
    own: Quadrants = field(Quadrants)
    inherited: Quadrants = field(Quadrants)
    spelling: Spelling = field(Spelling)


@compiled
def _by_quadrant(motion: Motion, out: Quadrants) -> None:
    for quadrant in range(4):
        for number in range(2):
            x, y = motion.vectors[number, quadrant & 2, 2 * (quadrant & 1)]
            cell = out.cells[quadrant, number]
            cell[0], cell[1], cell[2] = x, y, motion.references[number, quadrant]


@compiled
def _inter(spelling: Spelling, list_count: int, mb: Macroblock) -> None:
    if spelling.is_inherited and not mb.pattern:
        mb.kind = Kind.skipped
        return
    if spelling.is_inherited and list_count == 2:
        mb.mb_type = B_DIRECT
        return
    partition, lists = spelling.partition, spelling.lists
    mb.mb_type = partition if list_count == 1 else _B_TYPE_OF[partition, lists[0], lists[1]]
    for number in range(list_count):
        count = 0
        for part in range(PARTS[partition]):
            mb.sub_mb_types[part] = lists[part] if list_count == 2 and partition == QUARTERS else 0
            if lists[part] >> number & 1:
                mb.references[number, part] = spelling.references[number, part]
                mb.differences[number, count, 0] = spelling.differences[number, part, 0]
                mb.differences[number, count, 1] = spelling.differences[number, part, 1]
                count += 1


@compiled
def _intra(address: int, s: Setup, built: Table[Built], mb: Macroblock) -> None:
    own, first = built[address].modes, FIRST_INTRA[s.list_count]
    mb.chroma_mode = own.chroma_mode
    if mb.kind == Kind.pcm:
        mb.mb_type = first + I_PCM
    elif mb.kind == Kind.intra_16x16:
        mb.mb_type = first + 1 + own.square_mode + 4 * (mb.pattern >> 4) + 12 * (mb.pattern & 1)
    else:
        left, above = built[max(address - 1, 0)].modes, built[max(address - s.columns, 0)].modes
        mb.mb_type, cells = first + I_NXN, 2 if mb.transform_8x8 else 1
        for block in range(16 // cells**2):
            x, y = CELLS[block * cells**2, 0], CELLS[block * cells**2, 1]
            mode, likely = own.cells[y, x], likely_at(own, left, above, x, y, cells)
            mb.mode_codes[block] = PREDICTED_MODE if mode == likely else mode - (mode > likely)


@compiled
def derive_syntax(
    source: Source,
    s: Setup,
    built: Table[Built],
    motions: Table[Motion],
    still: Array,
    qp_before: int,
    work: Speller,
    syntax: Table[Macroblock],
    filter_inputs: Table[FilterInput],
) -> tuple[int, bool]:
    """Returns the QP that the next macroblock's goes by, and whether this one is skipped.

    `motions` are those of `built`.
    """
    address = source.address
    syntax[address] = built[address].levels
    mb = syntax[address]
    if mb.kind == Kind.inter:
        cells = work.around.cells[:]
        gather_neighbours(address, source.available, motions, s.columns, s.list_count, work.around)
        inherit(cells, s.list_count, still[address], work.inherited)
        _by_quadrant(motions[address], work.own)
        spell(work.own, work.inherited, s.list_count, cells, work.spelling)
        _inter(work.spelling, s.list_count, mb)
    else:
        _intra(address, s, built, mb)
    has_qp = mb.kind == Kind.intra_16x16 or (mb.pattern > 0 and mb.kind != Kind.pcm)
    qp = mb.qp if has_qp else qp_before
    mb.qp_delta = (qp - qp_before + 26) % 52 - 26

    to_filter = filter_inputs[address]
    to_filter.settings.is_field, to_filter.available = s.is_field, source.available
    to_filter.is_intra, to_filter.transform_8x8 = mb.kind > Kind.inter, mb.transform_8x8
    to_filter.coded, to_filter.qp = mb.coded, 0 if mb.kind == Kind.pcm else qp
    return qp, mb.kind == Kind.skipped
