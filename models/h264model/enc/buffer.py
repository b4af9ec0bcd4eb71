"""The decoder's buffer of Annex C, at a variable rate: its parameters, and how full it is."""

from fractions import Fraction

from h264model.bitstream.bits import codeword
from h264model.enc.order import Task
from h264model.encoder.display import message

_BUFFERING_PERIOD = 0
_CLOCK = 90_000
_RATE_UNIT, _SIZE_UNIT = 64, 16  # with both scales at 0
_INITIAL_DELAY_BITS, _REMOVAL_DELAY_BITS, _OUTPUT_DELAY_BITS = 32, 16, 3
_FRACTION = 16  # bits behind the point


class Buffer:
    """The stream may pause, so it never overflows. All figures are rounded towards safety."""

    def __init__(self, bit_rate: int, size: int, picture_rate: Fraction) -> None:
        self.bit_rate, self.size = bit_rate - bit_rate % _RATE_UNIT, size - size % _SIZE_UNIT
        self._longest_delay = self.size * _CLOCK // self.bit_rate
        self.capacity = self._longest_delay * self.bit_rate // _CLOCK
        self._arriving = (self.bit_rate << _FRACTION) // picture_rate
        self.usual = max(self.capacity - self.capacity // 4, min(self.share, self.capacity))
        self._held = self.usual << _FRACTION

    @property
    def share(self) -> int:
        """The bits that arrive from one picture to the next."""
        return self._arriving >> _FRACTION

    @property
    def fullness(self) -> int:
        """As the next picture is taken out."""
        return self._held >> _FRACTION

    def take(self, bits: int) -> None:
        held = self._held - (bits << _FRACTION) + self._arriving
        self._held = min(held, self.capacity << _FRACTION)

    def parameters(self) -> str:
        """hrd_parameters, clause E.1.2."""
        one_schedule, no_scales, variable_rate, no_time_offset = "1", "0" * 8, "0", "0" * 5
        rate = codeword("ue", self.bit_rate // _RATE_UNIT - 1)
        size = codeword("ue", self.size // _SIZE_UNIT - 1)
        lengths = (_INITIAL_DELAY_BITS, _REMOVAL_DELAY_BITS, _OUTPUT_DELAY_BITS)
        widths = "".join(f"{length - 1:05b}" for length in lengths)
        return one_schedule + no_scales + rate + size + variable_rate + widths + no_time_offset

    def start_period(self) -> bytes:
        """The message of an IDR picture. A decoder that starts here has only what it says."""
        delay = max(self.fullness * _CLOCK // self.bit_rate, 1)
        self._held = delay * self.bit_rate // _CLOCK << _FRACTION
        delays = (delay, self._longest_delay - delay)
        first_set = codeword("ue", 0)
        return message(
            _BUFFERING_PERIOD,
            first_set + "".join(f"{each:0{_INITIAL_DELAY_BITS}b}" for each in delays),
        )


def timing_delays(task: Task) -> str:
    """Their bits in the picture timing message. The first is a counter that wraps."""
    removal = task.ticks_since_idr % 2**_REMOVAL_DELAY_BITS
    return f"{removal:0{_REMOVAL_DELAY_BITS}b}{task.output_delay:0{_OUTPUT_DELAY_BITS}b}"
