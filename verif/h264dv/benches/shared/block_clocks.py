"""The clocks that the decoders' page promises for a block of levels."""

from collections.abc import Sequence

from h264model.bitstream import Element
from h264model.bitstream.cavlc import block_codes

_SHORT_RUN_BITS = 3


def block_clocks(levels: Sequence[int], n_c: int) -> int:
    """One for each code, but two short runs share one."""
    clocks, has_room = 0, False
    for code in block_codes(levels, n_c):
        is_short_run = code.element is Element.run_before and len(code.bits) <= _SHORT_RUN_BITS
        clocks += not (is_short_run and has_room)
        has_room = is_short_run and not has_room
    return clocks
