"""Stage 1: `fastme`'s subsampled search, for the nine blocks down to 8x8."""

import numpy as np

from h264model.bitstream.macroblock import QUARTERS, WIDE_HALVES
from h264model.blocks import Integers, Samples
from h264model.compiled import clip, compiled, widened
from h264model.enc.costs import difference_bits, vector_weight
from h264model.enc.records import Coarse, Setup, Source
from h264model.enc.window import ACROSS, DOWN, Track, area, follow, likely
from h264model.records import Array, Record, Table, field
from h264model.stages.interpolation import MARGIN

_POSITIONS = (2 * ACROSS + 16) * 2 * DOWN  # at most, with the gaps between their rows
_POSITION_BITS = 12
_NONE = 1 << 18  # a cost that no position has
_PARTITION_BITS = np.array([(1, 3, 3, 9), (3, 7, 7, 21)])  # in a P and in a B picture
_FIRST_BLOCKS = np.array([0, 1, 3, 5, 9])


class Search(Record):
    """The positions lie in one line, as do the samples, so that the loops are long and quick."""

    tracks: Table[Track] = field(Track, 6)  # two for P pictures, and for each list of B
    samples: Samples = field(np.uint8, 2 * _POSITIONS)
    sads: Array = field(np.uint16, 4, _POSITIONS)  # by quadrant
    vector_costs: Array = field(np.int32, _POSITIONS)
    least: Integers = field(np.int64, 9)  # a cost, and below it the position


@compiled
def _load(plane: Samples, left: int, top: int, stride: int, rows: int, out: Samples) -> None:
    last_y, last_x = plane.shape[0] - 1, plane.shape[1] - 1
    for y in range(rows):
        line, into = plane[clip(top + y + MARGIN, 0, last_y)], out[stride * y :]
        for x in range(stride):
            into[x] = line[clip(left + x + MARGIN, 0, last_x)]


@compiled
def _quadrant_sads(source: Samples, stride: int, count: int, step: int, work: Search) -> None:
    for quadrant in range(4):
        sads, left, top = work.sads[quadrant], 8 * (quadrant & 1), 4 * (quadrant & 2)
        for n in range(count):
            sads[n] = 0
        for y in range(top, top + 8, step):
            for x in range(left, left + 8, step):
                wanted, found = source[y, x], work.samples[stride * y + x :]
                for n in range(count):
                    sads[n] += max(found[n], wanted) - min(found[n], wanted)


@compiled
def _cost_vectors(x: int, y: int, across: int, down: int, weight: int, out: Array) -> None:
    """(x, y) is the first position less the predictor."""
    for v in range(down):
        line = out[(across + 16) * v :]
        for u in range(across):
            line[u] = weight * difference_bits(4 * (x + u), 4 * (y + v))
        for u in range(16):
            line[across + u] = _NONE


@compiled
def _least(sads: Array, costs: Array, count: int, shift: int) -> int:
    """Of equal costs the topmost wins, then the leftmost."""
    least = np.int32(2**31 - 1)
    for n in range(count):
        cost = (widened(sads[n]) << shift) + costs[n]
        least = min(least, np.int32(cost << _POSITION_BITS | n))
    return int(least)


@compiled
def _find_least(count: int, shift: int, work: Search) -> None:
    """The quadrants' SADs become sums on the way."""
    a, b, c, d = work.sads[0], work.sads[1], work.sads[2], work.sads[3]
    for quadrant in range(4):
        work.least[5 + quadrant] = _least(work.sads[quadrant], work.vector_costs[:], count, shift)
    for n in range(count):
        a[n], b[n], c[n], d[n] = a[n] + b[n], c[n] + d[n], a[n] + c[n], b[n] + d[n]
    for half in range(4):
        work.least[1 + half] = _least(work.sads[half], work.vector_costs[:], count, shift)
    for n in range(count):
        a[n] += b[n]
    work.least[0] = _least(a, work.vector_costs[:], count, shift)


@compiled
def _search(
    mb: Source,
    s: Setup,
    weight: int,
    luma: Samples,
    number: int,
    index: int,
    work: Search,
    out: Coarse,
) -> None:
    """In one reference of one list. Of two references the first wins a tie."""
    track = work.tracks[2 * (s.list_count - 1 + number) + index]
    if mb.column == 0 and not s.omitted.following:
        follow(track, mb.row, s.columns)
    likely_x, likely_y = likely(track, mb, s.columns, 0), likely(track, mb, s.columns, 1)
    left, top, across, down = area(track, likely_x, likely_y, s)
    stride, step = across + 16, 1 if s.omitted.subsampling else 2
    plane = luma[s.lists.slots[number, index], 0]
    _load(plane, 16 * mb.column + left, 16 * mb.row + top, stride, down + 15, work.samples[:])
    _quadrant_sads(mb.samples.luma[:], stride, stride * down, step, work)
    _cost_vectors(left - likely_x, top - likely_y, across, down, weight, work.vector_costs[:])
    _find_least(stride * down, 2 * (step - 1), work)
    for block in range(9):
        cost, position = divmod(work.least[block], 1 << _POSITION_BITS)
        x, y = left + position % stride, top + position // stride
        if block == 0:
            track.vectors[mb.row & 1, mb.column, 0], track.vectors[mb.row & 1, mb.column, 1] = x, y
        if index == 0 or cost < out.costs[number, block]:
            out.costs[number, block], out.references[number, block] = cost, index
            out.vectors[number, block, 0], out.vectors[number, block, 1] = x, y


@compiled
def _choose_partition(list_count: int, weight: int, out: Coarse) -> None:
    least = 0
    for partition in range(WIDE_HALVES, QUARTERS + 1):
        total = weight * _PARTITION_BITS[list_count - 1, partition]
        for block in range(_FIRST_BLOCKS[partition], _FIRST_BLOCKS[partition + 1]):
            total += min(out.costs[0, block], out.costs[list_count - 1, block])
        if partition == WIDE_HALVES or total < least:
            least, out.partition = total, partition


@compiled
def search_picture(
    sources: Table[Source], s: Setup, qp: int, luma: Samples, work: Search, found: Table[Coarse]
) -> None:
    """It runs ahead of rate control, so it keeps the picture's first QP."""
    weight = vector_weight(qp, s.list_count)
    for address in range(len(sources)):
        for number in range(s.list_count):
            for index in range(s.reference_count):
                _search(sources[address], s, weight, luma, number, index, work, found[address])
        _choose_partition(s.list_count, weight, found[address])
