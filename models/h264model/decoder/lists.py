"""A slice's lists of reference pictures: H.264 clause 8.2.4."""

from collections.abc import Callable, Sequence
from itertools import chain, zip_longest
from operator import attrgetter

from h264model.bitstream.slice_header import FRAME, MOVE_EARLIER, MOVE_LONG, Move, SliceHeader
from h264model.decoder.buffer import ReferenceBuffer
from h264model.decoder.frames import Frame, Reference

ReferenceList = list[Reference | None]  # None where there is no such picture


def reference_lists(
    buffer: ReferenceBuffer, header: SliceHeader, complain: Callable[[str], None]
) -> list[ReferenceList]:
    lists = []
    initial = initial_lists(buffer, header)
    for pictures, last, moves in zip(initial, header.last_references, header.moves, strict=True):
        entries: ReferenceList = [*pictures, *[None] * (last + 1)][: last + 1]
        for place, moved in enumerate(_named(buffer, header, moves)):
            if not moved:
                complain("the slice puts a picture in its list that is not held")
            rest = [each for each in entries[place:] if each != moved]
            entries = [*entries[:place], moved, *rest, *[None] * last][: last + 1]
        lists.append(entries)
    return lists


def initial_lists(buffer: ReferenceBuffer, header: SliceHeader) -> list[list[Reference]]:
    short = [each for each in buffer.frames if each.short]
    if header.lists < 2:
        orders = [sorted(short, key=buffer.wrapped, reverse=True)][: header.lists]
    else:
        now, counted = buffer.picture.order, [f for f in short if f.exists or header.sps.order_type]
        counted.sort(key=attrgetter("order"))
        before = [each for each in reversed(counted) if each.order <= now]
        after = [each for each in counted if each.order > now]
        orders = [before + after, after + before]
    long = sorted((each for each in buffer.frames if each.long), key=attrgetter("long_index"))
    last_ones = _pictures(long, attrgetter("long"), header.structure)
    lists = [_pictures(each, attrgetter("short"), header.structure) + last_ones for each in orders]
    if len(lists) == 2 and lists[0] == lists[1]:
        lists[1][:2] = reversed(lists[1][:2])
    return lists


def _pictures(frames: Sequence[Frame], marked: Callable[[Frame], int], own: int) -> list[Reference]:
    """Whole frames; or fields, of the current picture's parity and the other in turn."""
    if own == FRAME:
        return [Reference(each, FRAME) for each in frames if marked(each) == FRAME]
    parities = (
        [Reference(f, one) for f in frames if marked(f) & one] for one in (own, FRAME - own)
    )
    return list(filter(None, chain.from_iterable(zip_longest(*parities))))


def _named(buffer: ReferenceBuffer, header: SliceHeader, moves: Sequence[Move]) -> ReferenceList:
    if not moves:
        return []
    short, long, named = buffer.numbered(False), buffer.numbered(True), []
    number, span = buffer.picture_number, 2**header.sps.frame_num_bits << header.is_field
    for operation, value in moves:
        if operation == MOVE_LONG:
            named.append(long.get(value))
        else:
            number = (number - value if operation == MOVE_EARLIER else number + value) % span
            named.append(short.get(number - span * (number > buffer.picture_number)))
    return named
