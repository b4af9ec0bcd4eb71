"""Stage 2's search: half and quarter samples round the coarse vectors, and the direction."""

import numpy as np

from h264model.bitstream.macroblock import PARTS, QUARTERS
from h264model.blocks import Integers, Samples
from h264model.compiled import clip, compiled
from h264model.enc.costs import Trials, difference_bits, find_satds, repeat_source
from h264model.enc.records import LONGEST_ACROSS, LONGEST_DOWN, Coarse, Setup, Source
from h264model.enc.vectors import WHOLE_BLOCK, Quadrants, first_quadrant, part_block, set_block
from h264model.motion.fast import STEPS
from h264model.motion.subsampled import QUADRANT_BLOCKS
from h264model.records import Record, field
from h264model.stages.inter import predict_luma
from h264model.stages.interpolation import mean
from h264model.stages.vectors import UNUSED, Block, predictor

_BOTH_LISTS_BITS = 2
_NEIGHBOURS = 8
Found = tuple[int, int, int]  # a vector and its cost


class Refinement(Record):
    """Room for the work on one block."""

    weight: int = field(np.int64)  # of a vector's bits
    likely: Integers = field(np.int64, 2)  # the predictor
    each_list: Samples = field(np.uint8, 2, 16, 16)
    trials: Trials = field(Trials)
    found: Integers = field(np.int64, 2, 3)  # for each list
    bits: Integers = field(np.int64, 2)


@compiled
def _lay(mb: Source, halves: Samples, block: Block, x: int, y: int, n: int, trials: Trials) -> None:
    """The prediction at (x, y) becomes trial n: the block moves there, and its vector back."""
    left, top, width, height = block
    x, y = x + 16 * (left - n * width), y + 16 * top
    predict_luma(
        halves, mb.column, mb.row, (n * width, 0, width, height), x, y, trials.predictions[:]
    )


@compiled
def _costed(x: int, y: int, n: int, work: Refinement) -> Found:
    bits = difference_bits(x - work.likely[0], y - work.likely[1])
    return x, y, work.trials.satds[n] + work.weight * bits


@compiled
def _step(
    mb: Source, halves: Samples, block: Block, centre: Found, distance: int, work: Refinement
) -> Found:
    """The best of the centre and its neighbours."""
    for n in range(_NEIGHBOURS):
        x, y = centre[0] + distance * STEPS[1 + n, 0], centre[1] + distance * STEPS[1 + n, 1]
        _lay(mb, halves, block, x, y, n, work.trials)
    find_satds(block, _NEIGHBOURS, work.trials)
    best = centre
    for n in range(_NEIGHBOURS):
        x, y = centre[0] + distance * STEPS[1 + n, 0], centre[1] + distance * STEPS[1 + n, 1]
        found = _costed(x, y, n, work)
        if found[2] < best[2]:
            best = found
    return best


@compiled
def _refine_list(
    mb: Source, s: Setup, halves: Samples, block: Block, x: int, y: int, work: Refinement
) -> Found:
    """From the vector (x, y). The predictor may take over for the quarter step."""
    likely_x = clip(work.likely[0], 1 - LONGEST_ACROSS, LONGEST_ACROSS - 2)
    likely_y = clip(work.likely[1], 1 - LONGEST_DOWN, LONGEST_DOWN - 2)
    _lay(mb, halves, block, x, y, 0, work.trials)
    _lay(mb, halves, block, likely_x, likely_y, 1, work.trials)
    find_satds(block, 2, work.trials)
    predicted = _costed(likely_x, likely_y, 1, work)
    best = _step(mb, halves, block, _costed(x, y, 0, work), 2, work)
    if predicted[2] <= best[2] and not s.omitted.predictor_start:
        best = predicted
    return _step(mb, halves, block, best, 1, work)


@compiled
def _average(one: Samples, other: Samples, block: Block, out: Samples) -> None:
    for y in range(4 * block[1], 4 * (block[1] + block[3])):
        a, b, line = one[y, 4 * block[0] :], other[y, 4 * block[0] :], out[y, 4 * block[0] :]
        for x in range(4 * block[2]):
            line[x] = mean(a[x], b[x])


@compiled
def _best_lists(block: Block, work: Refinement) -> int:
    """Of a block of a B picture, as bits."""
    one, other = work.each_list[0], work.each_list[1]
    for y in range(4 * block[3]):
        a, b = one[4 * block[1] + y, 4 * block[0] :], other[4 * block[1] + y, 4 * block[0] :]
        for x in range(4 * block[2]):
            work.trials.predictions[y, x] = mean(a[x], b[x])
    find_satds(block, 1, work.trials)
    both = work.trials.satds[0] + work.weight * (work.bits[0] + work.bits[1] + _BOTH_LISTS_BITS)
    first, second = work.found[0, 2], work.found[1, 2]
    return 3 if both < min(first, second) else 1 if first <= second else 2


@compiled
def refine(
    mb: Source,
    s: Setup,
    luma: Samples,
    coarse: Coarse,
    partition: int,
    cells: Integers,
    work: Refinement,
    out: Quadrants,
) -> None:
    """`cells` has the neighbours. All blocks take the predictor of 16x16, so that none waits."""
    for part in range(PARTS[partition]):
        block = part_block(partition, part)
        searched = QUADRANT_BLOCKS[partition, first_quadrant(block)]
        repeat_source(mb.samples.luma[:], block, _NEIGHBOURS, work.trials)
        for number in range(s.list_count):
            reference = coarse.references[number, searched]
            halves = luma[s.lists.slots[number, reference]]
            work.likely[0], work.likely[1] = predictor(cells[number], WHOLE_BLOCK, reference)
            x, y = coarse.vectors[number, searched]
            x, y, cost = _refine_list(mb, s, halves, block, 4 * x, 4 * y, work)
            predict_luma(halves, mb.column, mb.row, block, x, y, work.each_list[number])
            work.found[number, 0], work.found[number, 1], work.found[number, 2] = x, y, cost
            work.bits[number] = difference_bits(x - work.likely[0], y - work.likely[1])
        lists = _best_lists(block, work) if s.list_count == 2 else 1
        for number in range(2):
            if lists >> number & 1:
                x, y, _ = work.found[number]
                set_block(out, block, number, x, y, coarse.references[number, searched])
            else:
                set_block(out, block, number, 0, 0, UNUSED)


@compiled
def predict(
    mb: Source, s: Setup, luma: Samples, motion: Quadrants, work: Refinement, out: Samples
) -> None:
    """Luma alone."""
    for quadrant in range(4):
        block, cells = part_block(QUARTERS, quadrant), motion.cells[quadrant]
        has_both = min(cells[0, 2], cells[1, 2]) >= 0
        for number in range(2):
            x, y, reference = cells[number]
            if reference >= 0:
                halves = luma[s.lists.slots[number, reference]]
                into = work.each_list[number] if has_both else out
                predict_luma(halves, mb.column, mb.row, block, x, y, into)
        if has_both:
            _average(work.each_list[0], work.each_list[1], block, out)
