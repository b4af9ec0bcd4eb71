"""The kinds and the order of pictures, which a driver gives the core."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from h264model.bitstream.slice_header import BOTTOM, FRAME, TOP
from h264model.enc.settings import Format, Settings

I, P, B = range(3)  # noqa: E741  # a picture's kind is the number of its lists

_Frame = TypeVar("_Frame")


class Turn(NamedTuple):
    """A frame, as it comes in decoding order."""

    number: int  # in display order
    kind: int
    is_idr: bool


class Task(NamedTuple):
    """A picture: a frame or a field."""

    kind: int
    is_idr: bool
    structure: int
    frame_num: int  # neither has wrapped
    order: int
    idr_count: int  # of those before it
    references: list[list[tuple[int, int]]]  # each list's frame buffers, with their structures
    buffer: int  # for its reconstruction, if it is a reference
    ticks_since_idr: int  # in decoding order, and for an IDR picture since the one before
    output_delay: int  # ticks
    ahead: tuple[int, int, int]  # the pictures of each kind after it that rate control plans for


def turns(frames: Iterable[_Frame], settings: Settings) -> Iterator[tuple[Turn, _Frame]]:
    """No picture predicts across an IDR picture, so the one before it is no B picture."""
    waiting: list[tuple[int, _Frame]] = []
    last_idr, period, wanted = 0, settings.idr_period, {0, *settings.idr_at}
    for number, frame in enumerate(frames):
        if number in wanted or number - last_idr == period:
            yield from ((Turn(n, P, False), each) for n, each in waiting)
            yield Turn(number, I, True), frame
            last_idr, waiting = number, []
        elif settings.with_b and not waiting:
            waiting = [(number, frame)]
        else:
            yield Turn(number, I if settings.gop == "intra" else P, False), frame
            yield from ((Turn(n, B, False), each) for n, each in waiting)
            waiting = []
    yield from ((Turn(n, P, False), each) for n, each in waiting)


class Planner:
    """Keeps the counters of the slice headers, and two frame buffers."""

    def __init__(self, video: Format, settings: Settings, horizon: int) -> None:
        """Rate control looks about so many frames ahead."""
        self._settings, self._horizon = settings, horizon
        self._length = video.frames
        fields = [BOTTOM, TOP] if video.look.field_order == "bottom first" else [TOP, BOTTOM]
        self._structures = fields if settings.interlaced else [FRAME]
        self._newest = self._references = self._idr_count = self._last_idr = self._frames = 0

    def tasks(self, turn: Turn) -> Iterator[Task]:
        """A tick is half a frame."""
        ticks, idr_count = 2 * (self._frames - self._last_idr), self._idr_count
        if turn.is_idr:
            self._last_idr, self._references, self._idr_count = turn.number, 0, idr_count + 1
        for second, structure in enumerate(self._structures):
            is_idr, kind = turn.is_idr and not second, turn.kind
            if second and kind == I and self._settings.gop != "intra":
                kind = P
            yield Task(
                kind=kind,
                is_idr=is_idr,
                structure=structure,
                frame_num=self._references,
                order=2 * (turn.number - self._last_idr) + second,
                idr_count=idr_count,
                references=self._lists(kind, structure, bool(second), turn.is_idr),
                buffer=1 - self._newest,
                ticks_since_idr=ticks if is_idr else 2 * (self._frames - self._last_idr) + second,
                output_delay=2 * (turn.number + self._settings.with_b - self._frames),
                ahead=self._ahead(turn.kind, self._settings.interlaced and not second),
            )
        self._frames += 1
        if turn.kind != B:
            self._newest, self._references = 1 - self._newest, self._references + 1

    def _ahead(self, kind: int, is_first_field: bool) -> tuple[int, int, int]:
        """A plan ends before an IDR picture if one is near, and else behind a B picture."""
        settings, period = self._settings, self._settings.idr_period
        frames = self._horizon + (settings.with_b and self._horizon % 2 != (kind == P))
        idr_pictures = 0
        if period:
            left = period - 1 - (self._frames - self._last_idr)
            periods = max(-(-(self._horizon // 2 - left) // period), 0)
            if left + periods * period <= 2 * self._horizon:
                frames, idr_pictures = left + periods * period, periods
        if self._length and frames > (last := max(self._length - 1 - self._frames, 0)):
            frames = last
            idr_pictures = (self._frames - self._last_idr + last) // period if period else 0
        pictures = settings.fields * frames + is_first_field
        if settings.gop == "intra":
            return pictures, 0, 0
        b_frames = (frames - idr_pictures + (kind == P)) // 2 * settings.with_b
        b_pictures = settings.fields * b_frames + (is_first_field and kind == B)
        return idr_pictures, pictures - idr_pictures - b_pictures, b_pictures

    def _lists(
        self, kind: int, structure: int, is_second: bool, in_idr_frame: bool
    ) -> list[list[tuple[int, int]]]:
        """As clause 8.2.4 orders them: the field of the same parity first."""
        newest, other = self._newest, 1 - self._newest
        if kind == P and is_second:
            first_field = other, structure ^ FRAME
            return [[first_field] if in_idr_frame else [(newest, structure), first_field]]
        structures = [FRAME] if structure == FRAME else [structure, structure ^ FRAME]
        buffers = ([], [newest], [other, newest])[kind]
        return [[(buffer, each) for each in structures] for buffer in buffers]
