"""Codes a sequence: an I picture, then P pictures, or pairs of a P and the B picture before it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, Self

from h264model.bitstream import ALL_TOOLS, Stream, byte_stream
from h264model.bitstream.elements import MOST_MACROBLOCKS
from h264model.bitstream.slice_writer import SliceWriter
from h264model.blocks import MB_SIZE
from h264model.encoder import display, headers
from h264model.encoder.field import new_field
from h264model.encoder.levels import LEVELS, Level, lowest_level
from h264model.encoder.picture_coder import PictureCoder, Proposer
from h264model.encoder.task import Task
from h264model.errors import InputError
from h264model.motion import ReferencePicture
from h264model.picture import Picture, squared_error
from h264model.video import Clip
from h264model.video.look import PLAIN, Look

Estimator = Callable[[Task], Proposer]


class Coded(NamedTuple):
    number: int  # in display order
    data: bytes  # Annex B
    picture: Picture  # as a decoder shows it
    squared_error: float  # the mean, of luma


class Encoder:
    fields = 1  # the pictures of a frame

    def __init__(
        self,
        width: int,
        height: int,
        qp: int,
        with_b: bool = False,
        rate: Fraction = display.USUAL_RATE,
        look: Look = PLAIN,
        times: Sequence[Fraction] | None = None,
    ) -> None:
        """4:2:0 is cropped in pairs of samples, so an odd side comes out one longer.

        With `times`, as a `Clip` has them, the rate is only their mean.
        """
        self._columns, self._rows = -(-width // MB_SIZE), -(-height // MB_SIZE)
        if not 0 < self._columns * self._rows <= MOST_MACROBLOCKS or not 0 <= qp <= 51:
            raise ValueError(f"{width}x{height} at QP {qp} is past the encoder's limits")
        self._size, self._qp, self._with_b, self.rate = (width, height), qp, with_b, rate
        self._stream = Stream(ALL_TOOLS)
        self.look, self.times = look, times
        self._stream.sets.vui = display.usability(rate, times is None, with_b, look)
        self._messages = display.timing_message(look) + display.orientation_message(look)
        self._references: list[ReferencePicture] = []  # the last two
        self._references_coded, self._field = 0, new_field(0, 0)
        self._sizes: list[int] = []
        self._header_bytes = len(self.parameter_sets())

    @classmethod
    def for_clip(cls, clip: Clip, qp: int, with_b: bool = False) -> Self:
        if -(-clip.width // MB_SIZE) * -(-clip.height // MB_SIZE) > MOST_MACROBLOCKS:
            raise InputError(
                f"{clip.path}: a picture of {clip.width}x{clip.height} is past the encoder's limit "
                f"of {MOST_MACROBLOCKS:,} macroblocks"
            )
        rate, times = display.stream_timing(clip)
        return cls(clip.width, clip.height, qp, with_b, rate, clip.look, times)

    @property
    def size(self) -> tuple[int, int]:
        return self._size[0] + self._size[0] % 2, self._size[1] + self._size[1] % 2

    def level(self) -> Level | None:
        """The lowest that holds the pictures so far, if any does."""
        return lowest_level(self._columns, self._rows, self.rate, self._sizes)

    def parameter_sets(self) -> bytes:
        """They go first, but only after the last picture do they have the right level."""
        level = self.level() or LEVELS[-1]
        sets = (
            headers.sequence_set(*self.size, self._with_b, level.idc),
            headers.picture_set(self._qp),
        )
        return b"".join(b"\0" + byte_stream(self._stream.write(each)) for each in sets)

    def preamble(self) -> bytes:
        return self.parameter_sets()

    def encode(self, pictures: Iterable[Picture], estimator: Estimator) -> Iterator[Coded]:
        """In decoding order."""
        for task in self.tasks(pictures):
            yield self.code(task, estimator(task) if task.references else None)

    def tasks(self, pictures: Iterable[Picture]) -> Iterator[Task]:
        """Each must go through `code` before the next is taken."""
        numbered = enumerate(map(self._padded, pictures))
        for number, picture in numbered:
            after = next(numbered, None) if self._with_b and number else None
            if after:
                yield Task(*after, self._references[-1:], self._qp)
            yield Task(number, picture, self._references[-2 if after else -1 :], self._qp)

    def code(self, task: Task, propose: Proposer | None) -> Coded:
        lists = len(task.references)
        writer = SliceWriter(
            self._stream, headers.slice_header(lists, task.number, self._references_coded)
        )
        coder = PictureCoder(task, writer, propose, self._field)
        whole = coder.code()
        if lists < 2:
            self._references = [*self._references[-1:], ReferencePicture(whole)]
            self._references_coded, self._field = self._references_coded + 1, coder.field
        data = self._messages + b"\0" + byte_stream(writer.nal_unit())
        self._sizes.append(len(data) + self._header_bytes * (not self._sizes))
        error = squared_error(task.picture.cropped(*self._size).luma, whole.luma)
        return Coded(task.number, data, whole.cropped(*self.size), error)

    def _padded(self, picture: Picture) -> Picture:
        if picture.luma.shape != self._size[::-1]:
            raise ValueError(f"a picture of {picture.luma.shape} in a sequence of {self._size}")
        return picture.padded(MB_SIZE)
