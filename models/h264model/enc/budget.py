"""What a picture may spend: all that it likes at a constant QP, or what the buffer allows."""

from fractions import Fraction
from math import ceil

from h264model.enc.buffer import Buffer, timing_delays
from h264model.enc.order import I, P, Task
from h264model.enc.rate import RateControl
from h264model.enc.room import Room
from h264model.enc.settings import Format, Layout, Settings
from h264model.errors import InputError

_LONGEST_BUFFER = 3600  # seconds; the delays of Annex C have room for thirteen hours
_IDR_HEADER_BITS, _HEADER_BITS = 1024, 256  # the most before a picture's first slice


class Budget:
    """At a constant QP."""

    hrd, horizon, has_run_dry = "", 0, False

    def __init__(self, qp: int) -> None:
        self._qp = qp

    def period_message(self) -> bytes:
        """For an IDR picture."""
        return b""

    def delays(self, task: Task) -> str:
        """The bits for its timing message."""
        return ""

    def start(self, task: Task, header_bits: int) -> bool:
        """False if the whole picture must starve."""
        return True

    def next_qp(self, spent: list[int]) -> int:
        """`spent` is the slices' bits at the end of each segment that is known by now."""
        return self._qp

    def room(self, address: int) -> int | None:
        """The bits that the slices may have with this macroblock."""
        return None

    def finish(self, bits: int, spent: list[int], was_starved: bool) -> None:
        """With all bits of the access unit."""


class BufferBudget(Budget):
    """At a bit rate."""

    def __init__(
        self, video: Format, layout: Layout, settings: Settings, most_bits: tuple[int, int]
    ) -> None:
        """The level allows `most_bits` in the first picture, and in a later one."""
        assert settings.bitrate
        self._room, picture_rate = Room(layout, settings.is_cabac), video.rate * settings.fields
        self._least_idr = self._room.least(I) + _IDR_HEADER_BITS
        self._check(settings, picture_rate)
        self._buffer = Buffer(
            1000 * settings.bitrate, 1000 * settings.buffer_kilobits, picture_rate
        )
        self._rate = RateControl(self._buffer, layout)
        self._most_bits, self._most_later = most_bits
        self.hrd = self._buffer.parameters()
        seconds = Fraction(min(settings.buffer_kilobits, settings.bitrate), settings.bitrate)
        self.horizon = min(max(round(seconds * video.rate), 2), 60)

    def _check(self, settings: Settings, picture_rate: Fraction) -> None:
        """Starved pictures must fit, with an eighth to spare."""
        assert settings.bitrate
        mean = Fraction(self._room.least(I if settings.gop == "intra" else P) + _HEADER_BITS)
        if distance := settings.closest_idr_pictures:
            mean += (self._least_idr - mean) / (distance * settings.fields)
        if settings.bitrate < (least := ceil(mean * picture_rate * 9 / 8 / 1000)):
            raise InputError(f"--bitrate {settings.bitrate}: this video needs at least {least}")
        share = 1000 * settings.bitrate / picture_rate
        if settings.buffer_kilobits < (least := -(-max(ceil(share), 2 * self._least_idr) // 1000)):
            raise InputError(
                f"--buffer {settings.buffer_kilobits}: this video needs at least {least}"
            )
        if settings.buffer_kilobits > (most := _LONGEST_BUFFER * settings.bitrate):
            raise InputError(f"--buffer {settings.buffer}: at most {most}, which is an hour")

    def period_message(self) -> bytes:
        return self._buffer.start_period()

    def delays(self, task: Task) -> str:
        return timing_delays(task)

    def start(self, task: Task, header_bits: int) -> bool:
        for_an_idr_picture = max(self._least_idr - self._buffer.share, 0)
        limit = self._buffer.fullness - for_an_idr_picture
        self._limit, self._kind = min(limit, self._most_bits) - header_bits, task.kind
        self._rate.start(task.kind, task.ahead, header_bits, self.room(0))
        return self.room(0) > 0 and not self._rate.should_skip()

    def next_qp(self, spent: list[int]) -> int:
        return self._rate.next_qp(spent)

    def room(self, address: int) -> int:
        return self._room.up_to(address, self._kind, self._limit)

    def finish(self, bits: int, spent: list[int], was_starved: bool) -> None:
        self.has_run_dry |= bits > min(self._buffer.fullness, self._most_bits)
        self._buffer.take(bits)
        self._rate.finish(spent, was_starved)
        self._most_bits = self._most_later
