"""A macroblock's blocks: H.264 clause 7.3.5.3, and what they take from their neighbours."""

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import COEFFICIENTS, BlockKind
from h264model.bitstream.macroblock import CELLS, FIRST_INTRA_KIND, Kind, Macroblock
from h264model.bitstream.slice_data.cabac_block import cabac_block
from h264model.bitstream.slice_data.cavlc import cavlc_block
from h264model.bitstream.slice_data.state import ASKING, READING, Coder, Neighbour, answer, note
from h264model.compiled import compiled
from h264model.records import Array

_QUADRANT = 0b11_0011  # the bits of an 8x8 block in `Macroblock.coded`


@compiled
def _note_block(c: Coder, kind: int, number: int, n_c: int, total: int, x: int, y: int) -> None:
    entry = c.entries[c.noted]
    entry.kind, entry.n_c = kind, n_c
    entry.left, entry.above = 0 if x else c.places[0], 0 if y else c.places[1]
    c.element = E.block
    note(c, total, number)
    c.element, c.start = E.level, c.position
    for place in range(COEFFICIENTS[kind]):
        if c.block[place]:
            note(c, c.block[place], place)


@compiled
def code_block(c: Coder, kind: int, number: int, n_c: int, nearby: int, x: int, y: int) -> int:
    """The coder's block. Returns how many of its levels are not 0."""
    size, start = COEFFICIENTS[kind], c.position
    if c.mode == ASKING:
        c.element = E.block
        c.question[0], c.question[1], c.question[2] = kind, number, n_c
        for place in range(size):
            c.block[place] = answer(c)
    elif c.mode == READING:
        for place in range(size):
            c.block[place] = 0
    total = cabac_block(c, kind, size, nearby) if c.is_cabac else cavlc_block(c, size, n_c)
    if c.is_traced:
        c.start = start
        _note_block(c, kind, number, n_c, total, x, y)
    return total


@compiled
def _block(
    c: Coder,
    own: Neighbour,
    kind: int,
    number: int,
    levels: Array,
    left: int,
    above: int,
    x: int,
    y: int,
) -> int:
    """`left` and `above` are the totals of the blocks beside it, and -1 where there is none."""
    if kind == BlockKind.chroma_dc:
        n_c = -1
    else:
        n_c = (left + above + 1) >> 1 if min(left, above) >= 0 else max(left, above, 0)
    is_intra = own.kind >= FIRST_INTRA_KIND
    nearby = (is_intra if left < 0 else left > 0) + 2 * (is_intra if above < 0 else above > 0)
    if c.mode != READING:
        for place in range(len(levels)):
            c.block[place] = levels[place]
    total = code_block(c, kind, number, n_c, nearby, x, y)
    for place in range(len(levels) if total else 0):
        levels[place] = c.block[place]
    return total


@compiled
def _totals_beside(
    own: Neighbour, left: Neighbour, above: Neighbour, plane: int, x: int, y: int
) -> tuple[int, int]:
    last = 1 if plane else 3
    to_the_left = own.totals[plane, y, x - 1] if x else left.totals[plane, y, last]
    return to_the_left, own.totals[plane, y - 1, x] if y else above.totals[plane, last, x]


@compiled
def _luma_quadrant(
    c: Coder, mb: Macroblock, own: Neighbour, left: Neighbour, above: Neighbour, quadrant: int
) -> None:
    first, corner_x, corner_y = 64 * quadrant, CELLS[4 * quadrant, 0], CELLS[4 * quadrant, 1]
    total = 0
    if mb.transform_8x8 and c.is_cabac:
        levels = mb.luma[first : first + 64]
        total = _block(c, own, BlockKind.luma_8x8, quadrant, levels, 0, 0, corner_x, corner_y)
    for number in range(4 * quadrant, 4 * quadrant + 4):
        x, y = CELLS[number, 0], CELLS[number, 1]
        a, b = _totals_beside(own, left, above, 0, x, y)
        if mb.transform_8x8 and not c.is_cabac:
            every_fourth = mb.luma[first + number % 4 : first + 64 : 4]
            total = _block(c, own, BlockKind.luma, number, every_fourth, a, b, x, y)
        elif not mb.transform_8x8:
            is_ac = mb.kind == Kind.intra_16x16
            kind = BlockKind.luma_ac if is_ac else BlockKind.luma
            levels = mb.luma[16 * number + is_ac : 16 * number + 16]
            total = _block(c, own, kind, number, levels, a, b, x, y)
        own.totals[0, y, x] = total
        if total and mb.transform_8x8:
            mb.coded |= _QUADRANT << 4 * corner_y + corner_x
        elif total:
            mb.coded |= 1 << 4 * y + x


@compiled
def residual(c: Coder, mb: Macroblock, own: Neighbour, left: Neighbour, above: Neighbour) -> None:
    if mb.kind == Kind.intra_16x16:
        a, b = _totals_beside(own, left, above, 0, 0, 0)
        if c.is_cabac:
            a, b = left.dc_totals[0], above.dc_totals[0]
        own.dc_totals[0] = _block(c, own, BlockKind.luma_dc, 0, mb.luma_dc[:], a, b, 0, 0)
    for quadrant in range(4):
        if mb.pattern >> quadrant & 1:
            _luma_quadrant(c, mb, own, left, above, quadrant)
    for number in range(2 if mb.pattern >= 16 else 0):
        a, b, levels = left.dc_totals[1 + number], above.dc_totals[1 + number], mb.chroma_dc[number]
        own.dc_totals[1 + number] = _block(c, own, BlockKind.chroma_dc, number, levels, a, b, 0, 0)
    for number in range(8 if mb.pattern >= 32 else 0):
        plane, x, y = 1 + number // 4, number & 1, number >> 1 & 1
        a, b = _totals_beside(own, left, above, plane, x, y)
        levels = mb.chroma_ac[plane - 1, number % 4, 1:]
        own.totals[plane, y, x] = _block(c, own, BlockKind.chroma_ac, number, levels, a, b, x, y)
