"""The state of the coder of one slice, and what it notes and asks on the way."""

import numpy as np

from h264model.bitstream.annex_b import LARGEST_UNIT
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause
from h264model.bitstream.trace import Entry
from h264model.compiled import compiled
from h264model.records import Array, Record, Table, field

# Where the values come from: the bits, the macroblock's record, or answers to questions.
READING, WRITING, ASKING = range(3)

CONTEXTS = 460
WIDEST = 1024
PADDING = 16  # bytes of zeros behind a unit, so that a look ahead needs no check
ENTRIES_OF_A_MACROBLOCK = 1500  # each of 384 levels has at most 3, and the rest are few
_ENTRIES = 1 << 15


class StoppedError(Exception):
    """The coder's `cause` and `element` say why and where. Without a cause, it has a question."""


class Neighbour(Record):
    """What the codes of later macroblocks depend on. A cell is a 4x4 block."""

    kind: int = field(np.int8)
    pattern: int = field(np.int8)
    transform_8x8: bool = field(np.bool_)
    has_chroma_mode: bool = field(np.bool_)
    dc_totals: Array = field(np.int8, 3)  # the levels of each plane's DC block; -1 if absent
    totals: Array = field(np.int8, 3, 4, 4)  # [plane, y, x], likewise
    # [list, y, x]: whether the reference index is above 0, and the sizes of mvd's x and y.
    motion: Array = field(np.int8, 2, 4, 4, 3)


class Coder(Record):
    # The slice.
    mode: int = field(np.int64)
    is_traced: bool = field(np.bool_)
    is_cabac: bool = field(np.bool_)
    is_field: bool = field(np.bool_)
    has_chroma: bool = field(np.bool_)
    allows_8x8: bool = field(np.bool_)
    infers_8x8: bool = field(np.bool_)
    lists: int = field(np.int64)
    last_references: Array = field(np.int64, 2)
    longest_prefix: int = field(np.int64)  # of a level
    longest_run: int = field(np.int64)
    width: int = field(np.int64)
    macroblocks: int = field(np.int64)  # of the picture
    first: int = field(np.int64)
    end: int = field(np.int64)  # the stop bit's position

    # How far it has come.
    position: int = field(np.int64)
    address: int = field(np.int64)
    qp: int = field(np.int64)
    run: int = field(np.int64)  # skipped macroblocks to come; -1 if mb_skip_run is next
    had_qp_delta: bool = field(np.bool_)  # the macroblock before had one that is not 0
    has_begun: bool = field(np.bool_)
    has_ended: bool = field(np.bool_)
    done: int = field(np.int64)  # macroblocks, in this call
    noted: int = field(np.int64)  # entries, in this call
    places: Array = field(np.int64, 2)  # of the macroblocks to the left and above, for a trace
    element: int = field(np.int64)
    start: int = field(np.int64)  # the element's position
    cause: int = field(np.int64)

    # CABAC's engine.
    span: int = field(np.int64)  # codIRange
    low: int = field(np.int64)  # codILow for a writer, codIOffset for a reader
    outstanding: int = field(np.int64)
    is_first_bit: bool = field(np.bool_)
    bins: int = field(np.int64)
    contexts: Array = field(np.uint8, CONTEXTS)  # 2 pStateIdx + valMPS

    taken: int = field(np.int64)  # answers
    question: Array = field(np.int64, 3)  # the highest value; or a block's kind, number and nC

    # All before this field is saved to take a macroblock back.
    answered: int = field(np.int64)
    answers: Array = field(np.int64, 1024)
    block: Array = field(np.int64, 64)  # the levels in hand, in scan order
    nonzero_places: Array = field(np.int64, 64)
    absent: Neighbour = field(Neighbour)
    blank: Neighbour = field(Neighbour)
    neighbours: Table[Neighbour] = field(Neighbour, 2 * WIDEST)  # two rows of the picture
    entries: Table[Entry] = field(Entry, _ENTRIES)
    unit: Array = field(np.uint8, LARGEST_UNIT + PADDING)


@compiled
def require(c: Coder, condition: bool, cause: int) -> None:
    if not condition:
        c.cause = cause
        raise StoppedError


@compiled
def answer(c: Coder) -> int:
    """Without one it stops, and the driver starts the macroblock again with one more."""
    if c.taken == c.answered:
        raise StoppedError
    c.taken += 1
    return int(c.answers[c.taken - 1])


@compiled
def begin(c: Coder, element: int, wanted: int, most: int) -> int:
    """Starts an element, and returns the value that a writer is to give it."""
    c.element, c.start = element, c.position
    if c.mode == ASKING:
        c.question[0] = most
        return answer(c)
    return wanted


@compiled
def end(c: Coder, value: int, lowest: int, most: int) -> int:
    require(c, lowest <= value <= most, Cause.out_of_range)
    if c.element == E.mb_qp_delta:
        c.qp = (c.qp + value) % 52
    note(c, value, 0)
    return value


@compiled
def note(c: Coder, value: int, number: int) -> None:
    """The element in hand goes into the trace, with the bits since its start."""
    if c.is_traced:
        entry = c.entries[c.noted]
        entry.element, entry.value, entry.number = c.element, value, number
        entry.bits, entry.address, entry.qp = c.position - c.start, c.address, c.qp
        c.noted += 1
