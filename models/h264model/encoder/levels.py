"""The limits of H.264 Annex A. A stream keeps those on vectors of every level that it may claim."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

MOST_VECTORS = 8  # of a macroblock: MaxMvsPer2Mb is 16
LONGEST_VECTOR = 512  # in samples: MaxVmvR


class Level(NamedTuple):
    """A row of table A-1. Below 3.1, Baseline would also limit how far small blocks lie apart."""

    idc: int
    macroblock_rate: int
    frame_size: int
    kilobit_rate: int
    buffer_kilobits: int
    compression: int

    def holds(self, columns: int, rows: int, rate: Fraction, sizes: Sequence[int]) -> bool:
        """For pictures of so many bytes, in decoding order. Its buffer of pictures always does."""
        size, highest_rate = columns * rows, 300 if self.idc >= 60 else 172
        if size > self.frame_size or max(columns, rows) ** 2 > 8 * self.frame_size:
            return False
        if rate > highest_rate or size * rate > self.macroblock_rate:
            return False
        allowance = max(Fraction(size), Fraction(self.macroblock_rate, highest_rate))
        buffered = capacity = Fraction(1000 * self.buffer_kilobits)
        for each in sizes:
            if each * self.compression > 384 * allowance or 8 * each > buffered:
                return False
            allowance = self.macroblock_rate / rate
            buffered = min(buffered - 8 * each + 1000 * self.kilobit_rate / rate, capacity)
        return True


LEVELS = (
    Level(31, 108_000, 3_600, 14_000, 14_000, 4),
    Level(32, 216_000, 5_120, 20_000, 20_000, 4),
    Level(40, 245_760, 8_192, 20_000, 25_000, 4),
    Level(41, 245_760, 8_192, 50_000, 62_500, 2),
    Level(42, 522_240, 8_704, 50_000, 62_500, 2),
    Level(50, 589_824, 22_080, 135_000, 135_000, 2),
    Level(51, 983_040, 36_864, 240_000, 240_000, 2),
    Level(52, 2_073_600, 36_864, 240_000, 240_000, 2),
    Level(60, 4_177_920, 139_264, 240_000, 240_000, 2),
    Level(61, 8_355_840, 139_264, 480_000, 480_000, 2),
    Level(62, 16_711_680, 139_264, 800_000, 800_000, 2),
)


def lowest_level(columns: int, rows: int, rate: Fraction, sizes: Sequence[int]) -> Level | None:
    return next((level for level in LEVELS if level.holds(columns, rows, rate, sizes)), None)
