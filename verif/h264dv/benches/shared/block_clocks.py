"""The clocks that the decoders' page promises for blocks of levels."""

from h264model.bitstream import Element
from h264model.bitstream.trace import CAVLC_CODES, Entry
from h264model.records import Table

_SHORT_RUN_BITS = 3


def block_clocks(trace: Table[Entry]) -> int:
    """One for each code, but two short runs share one."""
    clocks, has_room = 0, False
    for element, bits in zip(trace["element"].tolist(), trace["bits"].tolist(), strict=True):
        is_short_run = element == Element.run_before and bits <= _SHORT_RUN_BITS
        clocks += element in CAVLC_CODES and not (is_short_run and has_room)
        has_room = is_short_run and not has_room
    return clocks
