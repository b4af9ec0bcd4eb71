"""One block of CABAC: H.264 clauses 7.3.5.3.3 and 9.3.3.1.3."""

from h264model.bitstream.cabac_tables import (
    CODED_CONTEXTS,
    LAST_8X8,
    LAST_CONTEXTS,
    LEVEL_CONTEXTS,
    SIGNIFICANT_8X8,
    SIGNIFICANT_CONTEXTS,
)
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import BlockKind, Cause
from h264model.bitstream.slice_data.arithmetic import bypass, decision, escape
from h264model.bitstream.slice_data.state import READING, Coder, require
from h264model.compiled import compiled

_LONGEST_PREFIX = 14


@compiled
def _significance_map(c: Coder, kind: int, size: int, last_wanted: int) -> int:
    """Returns how many levels are not 0, and lists their places."""
    structure, total = int(c.is_field), 0
    significant, last = SIGNIFICANT_CONTEXTS[structure, kind], LAST_CONTEXTS[structure, kind]
    for place in range(size - 1):
        own = SIGNIFICANT_8X8[structure, place] if size == 64 else place
        if decision(c, significant + own, c.block[place] != 0):
            c.nonzero_places[total] = place
            total += 1
            own = LAST_8X8[place] if size == 64 else place
            if decision(c, last + own, place == last_wanted):
                return total
    c.nonzero_places[total] = size - 1
    return total + 1


@compiled
def _level(c: Coder, wanted: int, offset: int, ones: int, larger: int) -> int:
    """So many levels of size 1, and so many larger ones, came before it in the block."""
    size, context = 1, offset + (0 if larger else min(4, 1 + ones))
    while size <= _LONGEST_PREFIX and decision(c, context, abs(wanted) > size):
        size, context = size + 1, offset + 5 + min(4, larger)
    if size > _LONGEST_PREFIX:
        size += escape(c, abs(wanted) - size, 0)
    level = -size if bypass(c, wanted < 0) else size
    require(c, -(2**15) <= level < 2**15, Cause.out_of_range)
    return level


@compiled
def cabac_block(c: Coder, kind: int, size: int, nearby: int) -> int:
    """The coder's block, which is all 0 before a read. Returns how many levels are not 0."""
    c.element, last_wanted = E.block, -1
    if c.mode != READING:
        for place in range(size):
            last_wanted = place if c.block[place] else last_wanted
    if kind == BlockKind.luma_8x8:  # the pattern has said that it has levels
        require(c, c.mode == READING or last_wanted >= 0, Cause.out_of_range)
    elif not decision(c, CODED_CONTEXTS[kind] + nearby, last_wanted >= 0):
        return 0
    total, ones, larger = _significance_map(c, kind, size, last_wanted), 0, 0
    for n in range(total - 1, -1, -1):
        place = c.nonzero_places[n]
        c.block[place] = level = _level(c, c.block[place], LEVEL_CONTEXTS[kind], ones, larger)
        ones += abs(level) == 1
        larger += abs(level) > 1
    return total
