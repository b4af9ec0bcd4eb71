"""The bins of a macroblock's elements, and their contexts: H.264 clauses 9.3.2 and 9.3.3.1.

`nearby` is the ctxIdxInc that an element's first bin takes from the neighbours.
"""

import numpy as np

from h264model.bitstream.cabac_tables import TERMINATE, TYPE_BINS, TYPE_CONTEXTS
from h264model.bitstream.items import Cause
from h264model.bitstream.slice_data.arithmetic import bypass, decision, escape, terminate
from h264model.bitstream.slice_data.state import READING, Coder, require
from h264model.bitstream.slice_data.trees import Trees
from h264model.compiled import compiled

_TREES = Trees(TYPE_BINS)
_BRANCHES, _WORDS, _LENGTHS = _TREES.branches, _TREES.words, _TREES.lengths
_CONTEXTS = np.array([TYPE_CONTEXTS[code](bins) for code, bins in _TREES.paths])

# ctxIdxOffset, from table 9-34.
P_SKIP, B_SKIP, MODE_FLAG, TRANSFORM_SIZE = 11, 24, 68, 399
_MVD, _REFERENCE, _QP_DELTA, _CHROMA_MODE, _MODE = (40, 47), 54, 60, 64, 69
_LUMA_PATTERN, _CHROMA_PATTERN = 73, 77
_LONGEST_MVD_PREFIX = 9


@compiled
def any_type(c: Coder, code: int, wanted: int, nearby: int) -> int:
    """mb_type or sub_mb_type. `code` is an index of `TYPE_BINS`."""
    word, length, node = _WORDS[code, wanted], _LENGTHS[code, wanted], code
    require(c, length > 0 or c.mode == READING, Cause.out_of_range)
    while node >= 0:
        length -= 1
        bit = length >= 0 and bool(word >> length & 1)
        if _CONTEXTS[node] == TERMINATE:
            bit = terminate(c, bit)
        else:
            bit = decision(c, _CONTEXTS[node] + nearby, bit)
        node, nearby = _BRANCHES[node, int(bit)], 0
    return ~node


@compiled
def _unary(c: Coder, wanted: int, most: int, first: int, second: int, last: int) -> int:
    """Truncated at `most`. From the second bin on, the context counts up to the last one."""
    value, context = 0, first
    while value < most and decision(c, context, wanted > value):
        value, context = value + 1, min(second + value, last)
    return value


@compiled
def remaining_mode(c: Coder, wanted: int) -> int:
    value = 0
    for bit in range(3):
        value |= decision(c, _MODE, bool(wanted >> bit & 1)) << bit
    return value


@compiled
def chroma_mode(c: Coder, wanted: int, nearby: int) -> int:
    return _unary(c, wanted, 3, _CHROMA_MODE + nearby, _CHROMA_MODE + 3, _CHROMA_MODE + 3)


@compiled
def reference(c: Coder, wanted: int, nearby: int) -> int:
    return _unary(c, wanted, 32, _REFERENCE + nearby, _REFERENCE + 4, _REFERENCE + 5)


@compiled
def qp_delta_number(c: Coder, wanted: int) -> int:
    """mb_qp_delta, as table 9-3 numbers it."""
    return _unary(c, wanted, 53, _QP_DELTA + c.had_qp_delta, _QP_DELTA + 2, _QP_DELTA + 3)


@compiled
def difference(c: Coder, wanted: int, axis: int, sizes_nearby: int) -> int:
    """One component of an mvd. `sizes_nearby` is the sum of those to the left and above."""
    offset = _MVD[axis]
    first = offset + (sizes_nearby >= 3) + (sizes_nearby > 32)
    size = _unary(c, abs(wanted), _LONGEST_MVD_PREFIX, first, offset + 3, offset + 6)
    if size == _LONGEST_MVD_PREFIX:
        size += escape(c, abs(wanted) - size, 3)
    return -size if size and bypass(c, wanted < 0) else size


@compiled
def pattern(c: Coder, wanted: int, left: int, above: int) -> int:
    """`left` and `above` are the neighbours' patterns."""
    luma = 0
    for block in range(4):
        left_bit = (luma if block & 1 else left) >> (block ^ 1) & 1
        above_bit = (luma if block & 2 else above) >> (block ^ 2) & 1
        context = _LUMA_PATTERN + (1 - left_bit) + 2 * (1 - above_bit)
        luma |= decision(c, context, bool(wanted >> block & 1)) << block
    if not c.has_chroma:
        return luma
    any_levels = _CHROMA_PATTERN + (left >= 16) + 2 * (above >= 16)
    ac_levels = _CHROMA_PATTERN + 4 + (left >= 32) + 2 * (above >= 32)
    return luma + 16 * _unary(c, wanted >> 4, 2, any_levels, ac_levels, ac_levels)
