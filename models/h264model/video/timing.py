"""When each frame of a clip is shown."""

from fractions import Fraction
from itertools import pairwise

import av
from av.container import InputContainer
from av.format import Flags
from av.video.stream import VideoStream

_LONGEST_GAP = 10  # seconds; where a format's clock may jump, FFmpeg too takes more for a jump
_USUAL_RATE = Fraction(25)  # FFmpeg's, for a stream that states none


class Timeline:
    """Collects the times of a stream's frames, in display order."""

    def __init__(self, container: InputContainer, stream: VideoStream) -> None:
        self._stream, self._tick = stream, stream.time_base or Fraction(1)
        self._may_jump = Flags.ts_discont in Flags(container.format.flags)
        self._shown: list[int | None] = []
        self._decoded: list[int | None] = []
        self._durations: list[int | None] = []  # an interlaced frame may have that of a field
        self._coded_rate: Fraction | None = None
        self._last_duration = 0

    def add(self, frame: av.VideoFrame) -> None:
        self._coded_rate = self._coded_rate or self._stream.codec_context.framerate
        self._shown.append(frame.best_effort_timestamp)
        self._decoded.append(frame.dts)
        self._durations.append(None if frame.interlaced_frame else frame.duration)
        self._last_duration = frame.duration

    def rate_and_times(self) -> tuple[Fraction, tuple[Fraction, ...] | None]:
        """Frames a second. If that is only a mean: also when each starts, and the last ends."""
        known = _known(self._shown)
        # AVI has only the times of decoding, and B pictures get them out of order.
        if len(decoded := _known(self._decoded)) > 1 and _steps_back(decoded) < _steps_back(known):
            known = decoded
        # FFmpeg's guess may be the rate of fields, so it holds only if the times bear it out.
        guessed, coded = self._stream.guessed_rate, self._coded_rate
        if len(known) < 2:
            stated = [coded or guessed or _USUAL_RATE]
            times = self._by_durations(stated[0])
        else:
            stated = [*filter(None, (coded, guessed, self._stream.average_rate)), _USUAL_RATE]
            times = self._by_stamps(known, 1 / stated[0])
        if len(times) < 2:
            return stated[0], None

        last = self._last_duration * self._tick if len(known) > 1 else 0
        for rate in stated:
            rounding = min(self._tick, 1 / rate / 4)
            if _error(times, rate) <= rounding and last < 2 / rate:
                return rate, None
        mean = (len(times) - 1) / times[-1]
        if _error(times, mean) == 0 and last < 2 / mean:
            return mean, None
        near = (rate for rate in stated if _error(times, rate) < 1 / rate / 2)
        return next(near, mean), (*times, times[-1] + (last or times[-1] - times[-2]))

    def _by_durations(self, rate: Fraction) -> list[Fraction]:
        """Only their ratios count: a bare stream's later SPS may state another rate."""
        first = duration = next(filter(None, self._durations), 1)
        times = [Fraction(0)]
        for each in self._durations[:-1]:
            duration = each or duration
            times.append(times[-1] + Fraction(duration, first) / rate)
        return times

    def _by_stamps(self, known: list[tuple[int, int]], usual: Fraction) -> list[Fraction]:
        """Frames without a stamp are spread evenly. Across a jump of the clock, the pace stays."""
        steps: list[Fraction | None] = [None] * known[0][0]
        for (first, start), (last, end) in pairwise(known):
            step = (end - start) * self._tick / (last - first)
            is_jump = step <= 0 or (self._may_jump and step > _LONGEST_GAP)
            steps += [None if is_jump else step] * (last - first)
        steps += [None] * (len(self._shown) - 1 - len(steps))
        pace = next(filter(None, steps), usual)
        times = [Fraction(0)]
        for each in steps:
            pace = each or pace
            times.append(times[-1] + pace)
        return times


def _known(stamps: list[int | None]) -> list[tuple[int, int]]:
    return [(number, stamp) for number, stamp in enumerate(stamps) if stamp is not None]


def _steps_back(known: list[tuple[int, int]]) -> int:
    return sum(later <= stamp for (_, stamp), (_, later) in pairwise(known))


def _error(times: list[Fraction], rate: Fraction) -> Fraction:
    """How far a frame lies, at most, from where a steady rate would put it."""
    return max(abs(time - number / rate) for number, time in enumerate(times))
