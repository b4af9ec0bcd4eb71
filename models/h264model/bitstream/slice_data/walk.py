"""slice_data: H.264 clause 7.3.4. It goes from one macroblock to the next.

`groups` has the slice group of each macroblock, and is empty if there is only one.
"""

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause
from h264model.bitstream.macroblock import (
    ABOVE,
    ABOVE_LEFT,
    ABOVE_RIGHT,
    LEFT,
    QUARTERS,
    WHOLE,
    Kind,
    Macroblock,
)
from h264model.bitstream.slice_data import bits, cabac
from h264model.bitstream.slice_data.arithmetic import start_engine, terminate
from h264model.bitstream.slice_data.layer import macroblock_layer
from h264model.bitstream.slice_data.prediction import flag
from h264model.bitstream.slice_data.state import (
    ENTRIES_OF_A_MACROBLOCK,
    READING,
    WIDEST,
    WRITING,
    Coder,
    Neighbour,
    begin,
    end,
    note,
    require,
)
from h264model.compiled import compiled
from h264model.records import Array, Table

_AVAILABLE, _OFF_THE_PICTURE, _IN_ANOTHER_SLICE, _IN_ANOTHER_GROUP = range(4)  # `trace.PLACES`
_BLANK = Macroblock.table(1)


@compiled
def _place(c: Coder, groups: Array, column: int, row: int) -> int:
    """Of an earlier macroblock. A slice holds all of its group from its first one on."""
    address = row * c.width + column
    if row < 0 or not 0 <= column < c.width:
        return _OFF_THE_PICTURE
    if len(groups) and groups[address] != groups[c.first]:
        return _IN_ANOTHER_GROUP
    return _AVAILABLE if address >= c.first else _IN_ANOTHER_SLICE


@compiled
def _available(c: Coder, groups: Array, column: int, row: int) -> int:
    c.places[0] = _place(c, groups, column - 1, row)
    c.places[1] = _place(c, groups, column, row - 1)
    return int(
        LEFT * (c.places[0] == _AVAILABLE)
        + ABOVE * (c.places[1] == _AVAILABLE)
        + ABOVE_RIGHT * (_place(c, groups, column + 1, row - 1) == _AVAILABLE)
        + ABOVE_LEFT * (_place(c, groups, column - 1, row - 1) == _AVAILABLE)
    )


@compiled
def _is_skipped(c: Coder, ahead: Table[Macroblock], left: Neighbour, above: Neighbour) -> bool:
    """`ahead` starts with this macroblock."""
    if c.is_cabac:
        nearby = (left.kind > Kind.skipped) + (above.kind > Kind.skipped)
        context = nearby + (cabac.B_SKIP if c.lists == 2 else cabac.P_SKIP)
        return flag(c, E.mb_skip_flag, ahead[0].kind == Kind.skipped, context)
    if c.run < 0:
        run = 0
        while c.mode == WRITING and run < len(ahead) and ahead[run].kind == Kind.skipped:
            run += 1
        run = bits.unsigned(c, begin(c, E.mb_skip_run, run, c.longest_run))
        c.run = end(c, run, 0, c.longest_run)
    c.run -= 1
    return c.run >= 0


@compiled
def _macroblock(c: Coder, groups: Array, ahead: Table[Macroblock]) -> None:
    c.element = E.mb_address
    require(c, c.address < c.macroblocks, Cause.out_of_range)
    if c.mode != WRITING:
        ahead[0] = _BLANK[0]
    mb, row, column = ahead[0], c.address // c.width, c.address % c.width
    mb.address, mb.available = c.address, _available(c, groups, column, row)
    mb.partition, mb.coded = WHOLE, 0
    for part in range(4):
        mb.sub_partitions[part] = mb.lists[part] = 0

    here = row % 2 * WIDEST + column
    c.neighbours[here] = c.blank
    own = c.neighbours[here]
    left = c.neighbours[here - 1] if mb.available & LEFT else c.absent
    above = c.neighbours[here ^ WIDEST] if mb.available & ABOVE else c.absent

    if c.lists and _is_skipped(c, ahead, left, above):
        c.element, c.start = E.skipped, c.position
        note(c, 0, 0)
        mb.kind = own.kind = Kind.skipped
        mb.partition = QUARTERS if c.lists == 2 else WHOLE
        mb.pattern, mb.qp_delta, mb.transform_8x8 = 0, 0, False
    else:
        macroblock_layer(c, mb, own, left, above)
    own.pattern, own.transform_8x8 = mb.pattern, mb.transform_8x8
    mb.qp, c.had_qp_delta = c.qp, mb.qp_delta != 0

    c.address += 1
    while c.address < len(groups) and groups[c.address] != groups[c.first]:
        c.address += 1


@compiled
def _begin_slice(c: Coder) -> None:
    c.has_begun = True
    if c.is_cabac:
        c.element, padding = E.cabac_alignment_one_bit, -c.position % 8
        ones = (1 << padding) - 1
        require(c, bits.fixed(c, ones, padding) == ones, Cause.out_of_range)
        start_engine(c)


@compiled
def _ends_here(c: Coder, wanted: bool) -> bool:
    if not c.is_cabac:
        return c.run <= 0 and c.position >= c.end if c.mode == READING else wanted
    c.element = E.end_of_slice_flag
    if not terminate(c, wanted):
        return False
    # The engine's last bit is the stop bit. x264 may set one more in that byte.
    require(c, c.mode != READING or (c.position - 1) >> 3 == (c.end - 1) >> 3, Cause.invalid_code)
    return True


@compiled
def code_macroblocks(c: Coder, groups: Array, table: Table[Macroblock], is_last: bool) -> None:
    """Goes on until the slice ends, the table is used up or the trace is nearly full.

    A writer ends the slice behind the table if that `is_last`.
    """
    c.done = c.noted = 0
    while c.noted + ENTRIES_OF_A_MACROBLOCK <= len(c.entries):
        is_used_up = c.done == len(table)
        if is_used_up and not is_last:
            return
        if not c.has_begun:
            _begin_slice(c)
        elif _ends_here(c, is_used_up):
            c.has_ended = True
            return
        _macroblock(c, groups, table[c.done :])
        c.done += 1
