"""Runs of stream beats as arrays, so that thousands are moved and compared at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from h264dv.exchange import CLOCK_NS, Stream


@dataclass(frozen=True)
class Beats:
    data: NDArray[np.uint8]  # [beat, byte], the lowest byte first
    last: NDArray[np.bool_]  # ignored on a stream that has no such signal

    @classmethod
    def from_array(cls, array: NDArray[Any], beat_bytes: int, packet: int | None = None) -> Self:
        """Cuts the array's bytes into beats. `last` marks every `packet`-th, or the final one."""
        data = np.ascontiguousarray(array).reshape(-1).view(np.uint8).reshape(-1, beat_bytes)
        period = packet or len(data) or 1
        last = np.zeros(len(data), np.bool_)
        last[period - 1 :: period] = True
        return cls(data, last)

    @classmethod
    def from_ints(cls, values: Iterable[int], beat_bytes: int, packet: int | None = None) -> Self:
        data = b"".join(int(value).to_bytes(beat_bytes, "little") for value in values)
        return cls.from_array(np.frombuffer(data, np.uint8), beat_bytes, packet)

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, part: slice) -> "Beats":
        return Beats(self.data[part], self.last[part])

    def value(self, index: int) -> int:
        return int.from_bytes(self.data[index].tobytes(), "little")

    def fits(self, stream: Stream) -> bool:
        spare_bits = -stream.width % 8
        if self.data.shape[1] != stream.beat_bytes:
            return False
        return not (spare_bits and (self.data[:, -1] >> (8 - spare_bits)).any())


@dataclass(frozen=True)
class Observed:
    """Beats that the core put out, and the clock in which each was taken."""

    stream: Stream
    beats: Beats
    cycles: NDArray[np.int64]

    def time_ns(self, index: int) -> int:
        """Half a clock before the edge that took the beat, where a waveform shows it."""
        return int(self.cycles[index]) * CLOCK_NS
