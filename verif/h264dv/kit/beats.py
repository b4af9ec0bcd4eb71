"""Runs of stream beats as arrays, so that thousands are moved and compared at once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from h264dv.exchange import payload_lows
from h264dv.kit.clocks import FIRST_CLOCK, Clock
from h264dv.kit.layout import Layout

Rows = NDArray[np.uint8]  # [beat, byte], the lowest byte first
Values = int | Iterable[int]  # one for all beats, or one for each


@dataclass(frozen=True)
class Beats:
    data: Rows
    last: NDArray[np.bool_]  # ignored on a stream that has no such signal
    signals: Mapping[str, Rows] = field(default_factory=dict)  # keep, user and so on
    ignored: Mapping[str, Rows] = field(default_factory=dict)  # by signal: bits that do not matter
    layout: Layout | None = None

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

    @classmethod
    def from_bytes(cls, data: bytes, beat_bytes: int = 1) -> Self:
        """One packet. If it does not fill its last beat, `keep` says so."""
        spare = -len(data) % beat_bytes
        beats = cls.from_array(np.frombuffer(bytes(data) + bytes(spare), np.uint8), beat_bytes)
        whole = (1 << beat_bytes) - 1
        return beats.having(keep=[whole] * (len(beats) - 1) + [whole >> spare]) if spare else beats

    @classmethod
    def from_fields(cls, layout: Layout, packet: int | None = None, /, **values: ArrayLike) -> Self:
        beats = cls.from_array(layout.pack(**values), layout.beat_bytes, packet)
        return replace(beats, layout=layout)

    def having(self, **signals: Values) -> Self:
        """The same with these values of `keep`, `strb`, `user`, `id` or `dest`."""
        return replace(self, signals={**self.signals, **self._rows_of(signals)})

    def ignoring(self, **bits: Values) -> Self:
        """The same, but these bits of `data`, `last` or another signal do not matter."""
        return replace(self, ignored={**self.ignored, **self._rows_of(bits)})

    def _rows_of(self, values: Mapping[str, Values]) -> dict[str, Rows]:
        found = {}
        for name, each in values.items():
            numbers = list(map(int, each)) if isinstance(each, Iterable) else [int(each)]
            if isinstance(each, Iterable) and len(numbers) != len(self):
                raise ValueError(f"{name} has {len(numbers)} values for {len(self)} beats")
            size = max(numbers, default=0).bit_length() // 8 + 1
            rows = Beats.from_ints(numbers, size).data
            found[name] = np.broadcast_to(rows, (len(self), size))
        return found

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, part: slice | NDArray[np.intp]) -> "Beats":
        signals = {name: rows[part] for name, rows in self.signals.items()}
        ignored = {name: rows[part] for name, rows in self.ignored.items()}
        return Beats(self.data[part], self.last[part], signals, ignored, self.layout)

    def rows(self, signal: str) -> Rows:
        if signal == "last":
            return self.last.astype(np.uint8)[:, None]
        return self.data if signal == "data" else self.signals[signal]

    def value(self, index: int, signal: str = "data") -> int:
        if signal == "last":
            return int(self.last[index])
        return int.from_bytes(self.rows(signal)[index].tobytes(), "little")

    def ignored_bits(self, index: int) -> dict[str, int]:
        bits = {n: int.from_bytes(r[index].tobytes(), "little") for n, r in self.ignored.items()}
        return {name: value for name, value in bits.items() if value}


class UnfitError(ValueError):
    """Beats that a stream cannot carry."""


@dataclass(frozen=True)
class Stream:
    """The signals that a stream's beats have."""

    name: str
    widths: dict[str, int]  # `data` first
    has_last: bool
    clock: Clock = FIRST_CLOCK

    @property
    def width(self) -> int:
        return self.widths["data"]

    @property
    def beat_bytes(self) -> int:
        return -(-self.width // 8)

    @cached_property
    def row_bytes(self) -> int:
        return sum(-(-width // 8) for width in self.widths.values())

    def complete(self, beats: Beats) -> Beats:
        """With each signal that the stream has, in its width. By default every byte is kept."""
        if beats.data.shape[1] != self.beat_bytes:
            raise UnfitError(f"its data has {self.beat_bytes} bytes, not {beats.data.shape[1]}")
        _fitted("data", beats.data, self.width)
        if len(self.widths) == 1 and not beats.signals and not beats.ignored:
            return beats
        if odd := beats.signals.keys() - self.widths.keys():
            raise UnfitError(f"it has no {min(odd)}")
        signals: dict[str, Rows] = {}
        for name, width in list(self.widths.items())[1:]:
            rows = beats.signals.get(name, signals.get("keep") if name == "strb" else None)
            if rows is None:
                default = (1 << width) - 1 if name in ("keep", "strb") else 0
                rows = beats.having(**{name: default}).signals[name]
            signals[name] = _fitted(name, rows, width)
        widths = self.widths | {"last": 1}
        if odd := beats.ignored.keys() - widths.keys():
            raise UnfitError(f"it has no {min(odd)} to ignore")
        ignored = {name: _fitted(name, rows, widths[name]) for name, rows in beats.ignored.items()}
        return replace(beats, signals=signals, ignored=ignored)

    def without_null_bytes(self, beats: Beats) -> Beats:
        """Zeros in their place, as the harness hands them in."""
        data = beats.data
        for name in {"keep", "strb"} & self.widths.keys():
            lanes = self.widths[name]
            strobes = np.unpackbits(beats.signals[name], axis=1, count=lanes, bitorder="little")
            data = data & np.packbits(strobes.repeat(self.width // lanes, 1), 1, "little")
        return beats if data is beats.data else replace(beats, data=data)

    def to_rows(self, beats: Beats) -> Rows:
        """Of complete beats: all their signals, as the harness has them."""
        return np.hstack(list(map(beats.rows, self.widths))) if beats.signals else beats.data

    def from_rows(self, rows: Rows, last: NDArray[np.bool_]) -> Beats:
        if len(self.widths) == 1:  # on pins this runs for each beat
            return Beats(np.ascontiguousarray(rows), last)
        starts = [low // 8 for low in payload_lows(self.widths).values()]
        data, *others = map(np.ascontiguousarray, np.split(rows, starts[1:], axis=1))
        return Beats(data, last, dict(zip(list(self.widths)[1:], others, strict=True)))

    @cached_property
    def compared(self) -> Sequence[str]:
        """Its signals, those first that say which bytes count."""
        names = sorted(self.widths, key=lambda name: name not in ("keep", "strb"))
        return names + ["last"] * self.has_last


def _fitted(name: str, rows: Rows, width: int) -> Rows:
    size, spare_bits = -(-width // 8), -width % 8
    if rows.shape[1] < size:
        return np.pad(rows, [(0, 0), (0, size - rows.shape[1])])
    if rows[:, size:].any() or (spare_bits and (rows[:, size - 1] >> (8 - spare_bits)).any()):
        raise UnfitError(f"its {name} has {width} bits, and a value has more")
    return rows[:, :size]


@dataclass(frozen=True)
class Observed:
    """Beats that the core put out, and the cycle of the stream's clock in which each was taken."""

    stream: Stream
    beats: Beats
    cycles: NDArray[np.int64]

    def __getitem__(self, part: slice | NDArray[np.intp]) -> "Observed":
        return Observed(self.stream, self.beats[part], self.cycles[part])

    def time_ns(self, index: int) -> int:
        """Half a clock before the edge that took the beat, where a waveform shows it."""
        return self.stream.clock.time_ns(int(self.cycles[index]))
