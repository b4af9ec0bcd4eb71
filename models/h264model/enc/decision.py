"""Stage 2: the candidates of a macroblock, and the choice among them by distortion and bits.

Bits are in quarters, as CABAC takes them on the mean. Of equal costs the first candidate wins.
"""

import numpy as np

from h264model.bitstream.macroblock import CELLS, PARTS, QUARTERS, WHOLE, Kind
from h264model.blocks import Integers, Samples
from h264model.compiled import compiled
from h264model.enc.costs import WEIGHTS, Trials, difference_bits, vector_weight
from h264model.enc.estimate import estimate_quadrant, estimate_square
from h264model.enc.fine import Refinement, predict, refine
from h264model.enc.intra_search import choose_block, choose_square, lay_border, likely_at
from h264model.enc.records import Choice, Coarse, Setup, Source
from h264model.enc.vectors import Quadrants, Spelling, forget_own, inherit, part_block, spell
from h264model.records import Array, Record, Table, field
from h264model.stages.inter import predict_inter
from h264model.stages.intra import DC
from h264model.stages.intra_macroblock import Canvas, IntraModes
from h264model.stages.levels import Scales
from h264model.stages.motion import Surroundings, gather_neighbours, keep_motion
from h264model.stages.references import Motion, References
from h264model.stages.samples import MacroblockSamples
from h264model.stages.vectors import fill

_NONE = 1 << 30
_NOT_SKIPPED_BITS, _PATTERN_BITS = 6, 8
_PARTITION_BITS = np.array([(8, 16, 16, 32), (16, 32, 32, 32)])  # in a P and in a B picture
_REFERENCE_BITS, _QUADRANT_LIST_BITS = 4, 8
# These also stand for what the source's neighbours promise and the real ones will not keep.
_INTRA_16X16_BITS, _INTRA_8X8_BITS, _INTRA_4X4_BITS = 48, 56, 96
_LIKELY_MODE_BITS, _OTHER_MODE_BITS = 3, 15


class Deciding(Record):
    """Room for the work on one macroblock."""

    around: Surroundings = field(Surroundings)
    refinement: Refinement = field(Refinement)
    trials: Trials = field(Trials)
    scales: Scales = field(Scales)
    spelling: Spelling = field(Spelling)
    canvas: Canvas = field(Canvas)
    modes: IntraModes = field(IntraModes)
    prediction: Samples = field(np.uint8, 16, 16)
    each_list: Table[MacroblockSamples] = field(MacroblockSamples, 2)
    dropped: Integers = field(np.int64, 4)  # the cost of each quadrant with no levels
    inherited: Quadrants = field(Quadrants)
    refined: Quadrants = field(Quadrants)
    best: Quadrants = field(Quadrants)
    least: int = field(np.int64)


@compiled
def _motion_bits(spelling: Spelling, s: Setup) -> int:
    if spelling.is_inherited:
        return 0
    bits = _NOT_SKIPPED_BITS + _PARTITION_BITS[s.list_count - 1, spelling.partition]
    for part in range(PARTS[spelling.partition]):
        for number in range(2):
            if spelling.lists[part] >> number & 1:
                x, y = spelling.differences[number, part]
                bits += 2 * difference_bits(x, y) + _REFERENCE_BITS * (s.reference_count - 1)
                bits += _QUADRANT_LIST_BITS * (s.list_count == 2 and spelling.partition == QUARTERS)
    return int(bits)


@compiled
def _consider(
    mb: Source, s: Setup, luma: Samples, motion: Quadrants, work: Deciding, out: Choice
) -> None:
    """An inter candidate, with each transform. The 4x4 one says what no levels cost."""
    source, prediction = mb.samples.luma[:], work.prediction[:]
    predict(mb, s, luma, motion, work.refinement, prediction)
    spell(motion, work.inherited, s.list_count, work.around.cells[:], work.spelling)
    for side in range(4, 9 if s.allows_8x8 else 5, 4):
        cost = s.price * (_PATTERN_BITS + _NOT_SKIPPED_BITS * work.spelling.is_inherited)
        bare = worth_coding = 0
        for quadrant in range(4):
            coded, dropped = estimate_quadrant(
                source, prediction, quadrant, side, out.qp, s.price, work.scales
            )
            if side == 4:
                work.dropped[quadrant] = dropped
            is_worth_it = coded < min(dropped, work.dropped[quadrant])
            cost += coded if is_worth_it else work.dropped[quadrant]
            bare += work.dropped[quadrant]
            worth_coding |= is_worth_it << quadrant
        if bare <= cost:
            cost, worth_coding = bare, 0
        cost += s.price * _motion_bits(work.spelling, s)
        if cost < work.least:
            work.least, work.best = cost, motion
            out.transform_8x8, out.worth_coding = side == 8, worth_coding


@compiled
def _inter(
    mb: Source, s: Setup, luma: Samples, coarse: Coarse, work: Deciding, out: Choice
) -> None:
    """Skip or direct prediction, then 16x16, then stage 1's smaller blocks."""
    _consider(mb, s, luma, work.inherited, work, out)
    work.refinement.weight, cells = vector_weight(out.qp, s.list_count), work.around.cells[:]
    for n in range(1 if s.omitted.small_blocks else 2):
        forget_own(cells)
        partition = coarse.partition if n else WHOLE
        refine(mb, s, luma, coarse, partition, cells, work.refinement, work.refined)
        _consider(mb, s, luma, work.refined, work, out)


@compiled
def _intra_blocks(
    mb: Source, s: Setup, cells: int, left: IntraModes, above: IntraModes, qp: int, work: Deciding
) -> int:
    """The cost of blocks of so many cells a side; or only enough of it to lose."""
    source, prediction, modes = mb.samples.luma[:], work.prediction[:], work.modes
    cost = s.price * (_INTRA_4X4_BITS if cells == 1 else _INTRA_8X8_BITS)
    for quadrant in range(4):
        if cost >= work.least:
            break
        for number in range(4 * quadrant, 4 * quadrant + 4, cells * cells):
            x, y = CELLS[number, 0], CELLS[number, 1]
            likely = likely_at(modes, left, above, x, y, cells)
            mode = choose_block(
                source,
                x,
                y,
                cells,
                likely,
                WEIGHTS[qp],
                work.canvas,
                modes,
                work.trials,
                prediction,
            )
            cost += s.price * (_LIKELY_MODE_BITS if mode == likely else _OTHER_MODE_BITS)
        cost += min(
            estimate_quadrant(source, prediction, quadrant, 4 * cells, qp, s.price, work.scales)
        )
    return cost


@compiled
def _intra(
    mb: Source, s: Setup, left: IntraModes, above: IntraModes, work: Deciding, out: Choice
) -> None:
    """The neighbours are those of the source, since stage 3 has not yet built the real ones."""
    source, prediction = mb.samples.luma[:], work.prediction[:]
    choose_square(source, mb.border[:], mb.available, work.trials, prediction)
    cost = s.price * _INTRA_16X16_BITS + estimate_square(
        source, prediction, out.qp, s.price, work.scales
    )
    if cost < work.least:
        work.least, out.kind = cost, Kind.intra_16x16
    is_settled = out.kind == Kind.inter and not out.worth_coding
    if is_settled or 2 * cost > 3 * work.least:  # smaller blocks would seldom pay
        return
    lay_border(mb.border[:], work.canvas)
    for y in range(16):
        for x in range(16):
            work.canvas.samples[1 + y, 1 + x] = source[y, x]
    work.modes.available = mb.available
    for cells in range(2 if s.omitted.intra_4x4 else 1, 3 if s.allows_8x8 else 2):
        cost = _intra_blocks(mb, s, cells, left, above, out.qp, work)
        if cost < work.least:
            work.least, out.kind = cost, Kind.intra_4x4 if cells == 1 else Kind.intra_8x8
            out.modes = work.modes


@compiled
def _finish(mb: Source, s: Setup, references: References, work: Deciding, out: Choice) -> None:
    if out.kind != Kind.inter:
        out.transform_8x8, out.worth_coding = out.kind == Kind.intra_8x8, 0
        keep_motion(work.around, 0, s.lists, out.motion)
        return
    for quadrant in range(4):
        for number in range(2):
            x, y, reference = work.best.cells[quadrant, number]
            fill(work.around.cells[number], part_block(QUARTERS, quadrant), x, y, reference)
    keep_motion(work.around, s.list_count, s.lists, out.motion)
    predict_inter(
        out.motion, s.lists, references, mb.column, mb.row, work.each_list, out.prediction
    )


@compiled
def choose(
    sources: Table[Source],
    s: Setup,
    qp: int,
    is_starved: bool,
    found: Table[Coarse],
    references: References,
    still: Array,
    work: Deciding,
    choices: Table[Choice],
    motions: Table[Motion],
) -> None:
    """For some macroblocks. The other tables are the picture's, and `motions` is of `choices`."""
    for mb in sources:
        address, out = mb.address, choices[mb.address]
        out.qp, out.is_starved, out.worth_coding, out.transform_8x8 = qp, is_starved, 0, False
        out.kind, work.least = Kind.inter if s.list_count else Kind.intra_16x16, _NONE
        for cell in range(16):
            out.modes.cells[cell >> 2, cell & 3] = DC
        if s.list_count:
            gather_neighbours(address, mb.available, motions, s.columns, s.list_count, work.around)
            inherit(work.around.cells[:], s.list_count, still[address], work.inherited)
            work.best = work.inherited
        if s.list_count and not is_starved:
            _inter(mb, s, references.luma, found[address], work, out)
        if not is_starved:
            left, above = choices[max(address - 1, 0)], choices[max(address - s.columns, 0)]
            _intra(mb, s, left.modes, above.modes, work, out)
        _finish(mb, s, references, work, out)
