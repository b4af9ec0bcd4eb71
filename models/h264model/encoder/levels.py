"""The levels of H.264 Annex A."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

# The reference encoder keeps these, which hold at every level that it may claim.
MOST_VECTORS = 8  # of a macroblock: MaxMvsPer2Mb is 16
LONGEST_VECTOR = 512  # in samples: MaxVmvR

RAW_MACROBLOCK_BYTES = 384


class Level(NamedTuple):
    """A row of tables A-1 and A-4. Its buffer of pictures holds two of any size that it allows."""

    idc: int
    macroblock_rate: int
    frame_size: int
    kilobit_rate: int
    buffer_kilobits: int
    compression: int
    slice_rate: int  # 0 for no limit

    @property
    def allows_fields(self) -> bool:
        return 21 <= self.idc <= 41

    @property
    def _highest_rate(self) -> int:
        return 300 if self.idc >= 60 else 172

    def takes(self, columns: int, rows: int, rate: Fraction) -> bool:
        """Frames of so many macroblocks."""
        size = columns * rows
        if size > self.frame_size or max(columns, rows) ** 2 > 8 * self.frame_size:
            return False
        return rate <= self._highest_rate and size * rate <= self.macroblock_rate

    def allowances(self, size: int, rate: Fraction) -> tuple[Fraction, Fraction]:
        """In macroblocks: the limit on bytes and slices of the first frame, and of a later one."""
        first = max(Fraction(size), Fraction(self.macroblock_rate, self._highest_rate))
        return first, self.macroblock_rate / rate

    def holds(self, columns: int, rows: int, rate: Fraction, sizes: Sequence[int]) -> bool:
        """For frames of so many bytes, in decoding order."""
        gauge = Gauge(self, columns * rows, rate)
        return self.takes(columns, rows, rate) and all(map(gauge.add, sizes))


class Gauge:
    """Holds a stream that has no HRD parameters against a level, picture by picture."""

    def __init__(
        self, level: Level, size: int, rate: Fraction, fields: int = 1, kilobit: int = 1000
    ) -> None:
        """A frame is so many `fields`. `kilobit` is the profile's cpbBrVclFactor."""
        self._allowance, self._later = (each / fields for each in level.allowances(size, rate))
        self._buffered = self._capacity = Fraction(kilobit * level.buffer_kilobits)
        self._arriving = kilobit * level.kilobit_rate / rate / fields
        self._compression = level.compression

    def add(self, size: int) -> bool:
        """False if the level does not hold a picture of so many bytes now."""
        is_small = size * self._compression <= RAW_MACROBLOCK_BYTES * self._allowance
        has_arrived = 8 * size <= self._buffered
        self._allowance = self._later
        self._buffered = min(self._buffered - 8 * size + self._arriving, self._capacity)
        return is_small and has_arrived


# At these, Baseline also limits how far blocks under 8x8 lie apart.
LOW_LEVELS = (
    Level(11, 3_000, 396, 192, 500, 2, 0),
    Level(12, 6_000, 396, 384, 1_000, 2, 0),
    Level(13, 11_880, 396, 768, 2_000, 2, 0),
    Level(20, 11_880, 396, 2_000, 2_000, 2, 0),
    Level(21, 19_800, 792, 4_000, 4_000, 2, 0),
    Level(22, 20_250, 1_620, 4_000, 4_000, 2, 0),
    Level(30, 40_500, 1_620, 10_000, 10_000, 2, 22),
)
LEVELS = (
    Level(31, 108_000, 3_600, 14_000, 14_000, 4, 60),
    Level(32, 216_000, 5_120, 20_000, 20_000, 4, 60),
    Level(40, 245_760, 8_192, 20_000, 25_000, 4, 60),
    Level(41, 245_760, 8_192, 50_000, 62_500, 2, 24),
    Level(42, 522_240, 8_704, 50_000, 62_500, 2, 24),
    Level(50, 589_824, 22_080, 135_000, 135_000, 2, 24),
    Level(51, 983_040, 36_864, 240_000, 240_000, 2, 24),
    Level(52, 2_073_600, 36_864, 240_000, 240_000, 2, 24),
    Level(60, 4_177_920, 139_264, 240_000, 240_000, 2, 24),
    Level(61, 8_355_840, 139_264, 480_000, 480_000, 2, 24),
    Level(62, 16_711_680, 139_264, 800_000, 800_000, 2, 24),
)


def lowest_level(columns: int, rows: int, rate: Fraction, sizes: Sequence[int]) -> Level | None:
    return next((level for level in LEVELS if level.holds(columns, rows, rate, sizes)), None)
