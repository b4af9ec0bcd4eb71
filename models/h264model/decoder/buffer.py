"""Which frames are held for reference: H.264 clause 8.2.5."""

from collections.abc import Callable
from itertools import count

from h264model.bitstream import marking
from h264model.bitstream.marking import Operation
from h264model.bitstream.slice_header import FRAME, TOP, SliceHeader
from h264model.decoder.frames import Frame, Reference, fields_of
from h264model.decoder.order import PictureOrder


class ReferenceBuffer:
    """Each picture goes through `begin`, and then `finish`. `complain` is told of broken rules."""

    current: Frame
    _header: SliceHeader

    def __init__(self, complain: Callable[[str], None]) -> None:
        self.frames: list[Frame] = []  # in decoding order
        self.long_indices = 0  # MaxLongTermFrameIdx + 1
        self.last_frame_num: int | None = None  # PrevRefFrameNum
        self.lone_field: Frame | None = None  # the last picture, if it was a first field
        self._complain, self._order, self._serials = complain, PictureOrder(), count(1)

    @property
    def picture(self) -> Reference:
        return Reference(self.current, self._header.structure)

    @property
    def picture_number(self) -> int:
        """CurrPicNum"""
        return 2 * self._header.frame_num + 1 if self._header.is_field else self._header.frame_num

    def is_second_field(self, header: SliceHeader) -> bool:
        first = self.lone_field
        return bool(
            first
            and header.is_field
            and header.structure not in first.orders
            and (first.frame_num, first.is_reference) == (header.frame_num, header.is_reference)
            and not (header.is_idr or header.marking.frees_all)
        )

    def begin(self, header: SliceHeader) -> None:
        is_second = self.is_second_field(header)
        self._header = header
        if header.is_idr:
            self.forget()
        if not is_second:
            self._fill_gap()
            self.current = Frame(next(self._serials), header.frame_num, header.is_reference)
        self.current.orders |= self._order.count(header)
        self.lone_field = self.current if header.is_field and not is_second else None

    def finish(self) -> None:
        header = self._header
        if not header.is_reference:
            return
        if header.marking.operations is None and self.current not in self.frames:
            self._slide()
        for operation in header.marking.operations or ():
            self.apply(operation)
        if header.marking.is_long_idr:
            self.long_indices = 1
            self._make_long(self.picture, 0)
        if not self.picture.is_long_term:
            self.current.short |= header.structure
        self._hold(self.current)

    def forget(self) -> None:
        self.frames, self.long_indices, self.last_frame_num = [], 0, None
        self._order.restart(0)

    def wrapped(self, frame: Frame) -> int:
        """FrameNumWrap"""
        wraps = frame.frame_num > self._header.frame_num
        return frame.frame_num - (wraps << self._header.sps.frame_num_bits)

    def numbered(self, long_term: bool) -> dict[int, Reference]:
        """The references that the current picture can name, by PicNum or LongTermPicNum."""
        own, found = self._header.structure, {}
        for frame in self.frames:
            marked = frame.long if long_term else frame.short
            number = frame.long_index if long_term else self.wrapped(frame)
            if own == FRAME and marked == FRAME:
                found[number] = Reference(frame, FRAME)
            for each in fields_of(marked) if own != FRAME and marked else ():
                found[2 * number + (each == own)] = Reference(frame, each)
        return found

    def apply(self, operation: Operation) -> None:
        kind, distance, index = operation
        if kind == marking.FREE_ALL:
            self._free_all()
        elif kind == marking.LIMIT_LONG:
            self.long_indices = index
            for frame in self.frames:
                frame.long *= frame.long_index < index
        elif kind == marking.KEEP_LONG:
            self._make_long(self.picture, index)
        else:
            is_long = kind == marking.FREE_LONG
            number = index if is_long else self.picture_number - distance
            if named := self.numbered(is_long).get(number):
                named.frame.short &= ~named.structure
                named.frame.long &= ~named.structure
                if kind == marking.MAKE_LONG:
                    self._make_long(named, index)
            elif self.last_frame_num is not None:
                self._complain(f"marking operation {kind} names a picture that is not held")
        self._drop_unmarked()

    def _make_long(self, picture: Reference, index: int) -> None:
        if index >= self.long_indices:
            self._complain(f"long-term index {index} is past the limit that the stream has set")
        for frame in self.frames:
            if frame.long_index == index and frame is not picture.frame:
                frame.long = 0
        picture.frame.long |= picture.structure
        picture.frame.long_index = index

    def _free_all(self) -> None:
        """From here on, the picture counts as the first of a sequence."""
        frame, start = self.current, self.current.order
        self.frames, self.long_indices, frame.frame_num = [], 0, 0
        frame.orders = {each: order - start for each, order in frame.orders.items()}
        self._order.restart(frame.orders.get(TOP, 0))

    def _drop_unmarked(self) -> None:
        self.frames = [each for each in self.frames if each.short or each.long]

    def _is_full(self) -> bool:
        return len(self.frames) >= max(1, self._header.sps.max_frames)

    def _slide(self) -> None:
        oldest = next((each for each in self.frames if each.short), None)
        if oldest and self._is_full():
            oldest.short = 0
            self._drop_unmarked()

    def _hold(self, frame: Frame) -> None:
        if frame not in self.frames:
            if self._is_full():
                self._complain("more reference frames than max_num_ref_frames")
            while self._is_full():
                self.frames.remove(min(self.frames, key=lambda each: not each.short))
            self.frames.append(frame)
        self.last_frame_num = frame.frame_num

    def _fill_gap(self) -> None:
        header, sps, last = self._header, self._header.sps, self.last_frame_num
        if last is None:
            return
        span = 2**sps.frame_num_bits
        if header.frame_num == last:
            if header.is_reference:
                self._complain(f"frame_num {last} comes twice: a picture is lost or repeated")
            return
        missing = (header.frame_num - last - 1) % span
        if missing and not sps.allows_gaps:
            self._complain(f"a picture is lost: frame_num goes from {last} to {header.frame_num}")
        for back in range(min(missing, sps.max_frames + 1), 0, -1):  # earlier ones would slide out
            frame = Frame(next(self._serials), (header.frame_num - back) % span, exists=False)
            order = self._order.expected(sps, frame.frame_num, True) if sps.order_type else 0
            frame.short, frame.orders = FRAME, dict.fromkeys(fields_of(FRAME), order)
            self._slide()
            self._hold(frame)
