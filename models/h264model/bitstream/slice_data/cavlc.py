"""One block of CAVLC: H.264 clauses 7.3.5.3.2 and 9.2."""

import numpy as np

from h264model.bitstream import tables
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause
from h264model.bitstream.slice_data import bits
from h264model.bitstream.slice_data.state import READING, Coder, note, require
from h264model.bitstream.slice_data.trees import Trees
from h264model.compiled import compiled

_TREES = Trees([table.codewords for table in tables.CAVLC_TABLES])
_BRANCHES, _WORDS, _LENGTHS = _TREES.branches, _TREES.words, _TREES.lengths

# Indices of those tables. The three kinds that follow the tokens count from 1.
_TOKENS = np.array([tables.CAVLC_TABLES.index(table) for table in tables.COEFF_TOKEN])  # by nC
_TOTAL_ZEROS = tables.CAVLC_TABLES.index(tables.TOTAL_ZEROS[1]) - 1
_CHROMA_DC_TOTAL_ZEROS = tables.CAVLC_TABLES.index(tables.CHROMA_DC_TOTAL_ZEROS[1]) - 1
_RUN_BEFORE = tables.CAVLC_TABLES.index(tables.RUN_BEFORE[1]) - 1


@compiled
def _from_table(c: Coder, element: int, table: int, wanted: int) -> int:
    c.element, c.start = element, c.position
    if c.mode != READING:
        bits.put(c, _WORDS[table, wanted], _LENGTHS[table, wanted])
        return wanted
    window, length, node = bits.peek(c), 0, table
    while node >= 0:
        length += 1
        node = _BRANCHES[node, window >> 32 - length & 1]
        if not node:
            bits.refuse_code(c, 0)
    bits.skip(c, length)
    return ~node


@compiled
def _first_code(prefix: int, suffix_length: int) -> int:
    """The lowest levelCode that has this prefix."""
    if prefix < 15:
        return prefix << suffix_length
    return (15 << suffix_length if suffix_length else 30) + (1 << prefix - 3) - 4096


@compiled
def _level(c: Coder, wanted: int, suffix_length: int, is_above_1: bool) -> int:
    c.element, c.start = E.level_prefix, c.position
    code, prefix = bits.folded(wanted) - 1 - 2 * is_above_1, 0
    if c.mode != READING:
        while code >= _first_code(prefix + 1, suffix_length):
            prefix += 1
        require(c, prefix <= c.longest_prefix, Cause.out_of_range)
    prefix = bits.zeros(c, prefix, c.longest_prefix, 0)
    if prefix >= 15:
        suffix_size = prefix - 3
    else:
        suffix_size = 4 if prefix == 14 and not suffix_length else suffix_length
    first = _first_code(prefix, suffix_length)
    code = first + bits.fixed(c, code - first, suffix_size)
    level = bits.unfolded(code + 1 + 2 * is_above_1)
    require(c, -(2**15) <= level < 2**15, Cause.out_of_range)
    note(c, prefix, suffix_length)
    return level


@compiled
def _gather(c: Coder, size: int) -> tuple[int, int]:
    """A writer's TotalCoeff and TrailingOnes. The levels' places go from the last to the first."""
    total = ones = 0
    for place in range(size - 1, -1, -1):
        if c.block[place]:
            ones += total == ones < 3 and abs(c.block[place]) == 1
            c.nonzero_places[total] = place
            total += 1
    return total, ones


@compiled
def cavlc_block(c: Coder, size: int, n_c: int) -> int:
    """The coder's block, which is all 0 before a read. Returns TotalCoeff."""
    is_writing, places = c.mode != READING, c.nonzero_places
    total, ones = _gather(c, size) if is_writing else (0, 0)
    token = _from_table(c, E.coeff_token, _TOKENS[n_c], 4 * total + ones)
    total, ones = token >> 2, token & 3
    if not is_writing:
        # Until the runs are known, the levels lie together at the block's start.
        for n in range(total):
            places[n] = total - 1 - n
    for n in range(ones):
        c.block[places[n]] = 1 - 2 * bits.fixed(c, int(c.block[places[n]] < 0), 1)
    require(c, total <= size, Cause.out_of_range)
    note(c, token, _TOKENS[n_c])

    suffix_length = int(total > 10 and ones < 3)
    for n in range(ones, total):
        c.block[places[n]] = level = _level(c, c.block[places[n]], suffix_length, n == ones < 3)
        suffix_length = max(suffix_length, 1)
        suffix_length += abs(level) > 3 << suffix_length - 1 and suffix_length < 6

    if not 0 < total < size:
        return total
    table = total + (_CHROMA_DC_TOTAL_ZEROS if size == 4 else _TOTAL_ZEROS)
    zeros = _from_table(c, E.total_zeros, table, places[0] + 1 - total)
    require(c, total + zeros <= size, Cause.out_of_range)
    note(c, zeros, table)
    for n in range(total):
        level, c.block[places[n]] = c.block[places[n]], 0
        c.block[total - 1 - n + zeros] = level
        if zeros and n < total - 1:
            table = _RUN_BEFORE + min(zeros, 7)
            run = _from_table(c, E.run_before, table, places[n] - places[n + 1] - 1)
            require(c, run <= zeros, Cause.out_of_range)
            note(c, run, table)
            zeros -= run
    return total
