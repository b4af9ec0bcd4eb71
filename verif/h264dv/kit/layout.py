"""The fields of a beat, declared once: for packing, messages, waves and the manual's tables."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_WORD_BITS = 64
_SPARE = "spare bits"


@dataclass(frozen=True)
class Field:
    """With no name, bits that are zero."""

    name: str
    bits: int  # of one element; at most 64
    _: KW_ONLY
    signed: bool = False
    elements: Sequence[str] = ()  # their names, from the lowest, if it has several
    doc: str = ""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    @property
    def width(self) -> int:
        return self.bits * (len(self.elements) or 1)

    @property
    def limits(self) -> tuple[int, int]:
        least = -(1 << self.bits - 1) if self.signed else 0
        return least, least + (1 << self.bits) - 1


class Layout:
    """Its fields lie side by side, from bit 0 up."""

    def __init__(self, *fields: Field, causes: Iterable[str] = ()) -> None:
        """Of several fields that differ, a mismatch names the first of `causes`, or the lowest."""
        if wide := [field.name for field in fields if field.name and not 0 < field.bits <= 64]:
            raise ValueError(f"field {wide[0]} needs 1 to 64 bits; give a wider one `elements`")
        lows = [0, *accumulate(field.width for field in fields)]
        self.width, self.beat_bytes = lows[-1], -(-lows[-1] // 8)
        self.fields = {field.name: field for field in fields if field.name}
        self.low = {field.name: low for field, low in zip(fields, lows, strict=False) if field.name}
        if len(self.fields) != sum(bool(field.name) for field in fields):
            raise ValueError("two fields have one name")
        self._by_cause = [self.fields[name] for name in dict.fromkeys([*causes, *self.fields])]

    def pack(self, /, **values: ArrayLike) -> NDArray[np.uint8]:
        """Arrays [..., element] or [...], which numpy broadcasts, into bytes [..., byte]."""
        if odd := values.keys() ^ self.fields.keys():
            raise ValueError(f"{min(odd)}: give just the fields {', '.join(self.fields)}")
        pieces = [piece for name in values for piece in self._pieces(name, values[name])]
        shape = np.broadcast_shapes(*(piece.shape for _, _, piece in pieces))
        words = np.zeros((*shape, -(-self.width // _WORD_BITS)), "<u8")
        for low, bits, piece in pieces:
            word, shift = divmod(low, _WORD_BITS)
            words[..., word] |= piece << np.uint64(shift)
            if shift + bits > _WORD_BITS:
                words[..., word + 1] |= piece >> np.uint64(_WORD_BITS - shift)
        return words.view(np.uint8)[..., : self.beat_bytes]

    def _pieces(self, name: str, values: ArrayLike) -> list[tuple[int, int, NDArray[np.uint64]]]:
        field = self.fields[name]
        # numpy would make floats of a list that has integers of 64 bits.
        array = values if isinstance(values, np.ndarray) else np.array(values, object)
        least, most = field.limits
        if array.size and not least <= int(array.min()) <= int(array.max()) <= most:
            raise ValueError(f"field {name} holds {least} to {most}, and a value does not fit")
        count = len(field.elements)
        if count and array.shape[-1:] != (count,):
            raise ValueError(f"field {name} needs {count} elements on the last axis")
        raw = array.astype(np.int64).view(np.uint64) if field.signed else array.astype(np.uint64)
        raw = np.asarray(raw & np.uint64((1 << field.bits) - 1))
        parts = [raw[..., n] for n in range(count)] or [raw]
        return [(self.low[name] + n * field.bits, field.bits, p) for n, p in enumerate(parts)]

    def unpack(self, data: NDArray[np.uint8]) -> dict[str, NDArray[Any]]:
        """The way back from `pack`."""
        padded = np.zeros((*data.shape[:-1], 8 * (self.width // _WORD_BITS + 2)), np.uint8)
        padded[..., : self.beat_bytes] = data[..., : self.beat_bytes]
        words, values = padded.view("<u8"), {}
        for name, field in self.fields.items():
            lows = range(self.low[name], self.low[name] + field.width, field.bits)
            parts = np.stack([_element(words, low, field) for low in lows], axis=-1)
            values[name] = parts if field.elements else parts[..., 0]
        return values

    def values(self, beat: int) -> dict[str, Any]:
        """Of one beat: an integer for each field, or a tuple."""
        values: dict[str, Any] = {}
        for name, field in self.fields.items():
            least, size = field.limits[0], 1 << field.bits
            lows = range(self.low[name], self.low[name] + field.width, field.bits)
            parts = tuple(((beat >> low) - least) % size + least for low in lows)
            values[name] = parts if field.elements else parts[0]
        return values

    def mask(self, *names: str) -> int:
        """The bits of these fields."""
        return sum((1 << self.fields[name].width) - 1 << self.low[name] for name in set(names))

    def differing_field(self, expected: int, got: int) -> str:
        differing = (f for f in self._by_cause if (expected ^ got) & self.mask(f.name))
        return next((field.label for field in differing), _SPARE)

    def shown(self, beat: int) -> str:
        values = self.values(beat)
        texts = [f"{f.label} {str(values[f.name]).replace(' ', '')}" for f in self._by_cause]
        spare = beat & ~self.mask(*self.fields)
        return ", ".join(texts + [f"{_SPARE} {spare:#x}"] * bool(spare))

    def places(self) -> list[tuple[str, int, int, bool]]:
        """The name, the lowest bit, the width and the sign of each element."""
        return [
            (f"{f.label} {element}".strip(), self.low[f.name] + n * f.bits, f.bits, f.signed)
            for f in self.fields.values()
            for n, element in enumerate(f.elements or [""])
        ]

    def starts(self) -> tuple[tuple[str, int], ...]:
        """As a `Meaning` has them."""
        places = self.places()
        named = {low + bits: "zeros" for _, low, bits, _ in places if low + bits < self.width}
        named |= {low: name for name, low, _, _ in places}
        return tuple((name, low) for low, name in sorted(({0: "zeros"} | named).items()))

    def table(self) -> str:
        """In Markdown."""
        lines = ["| bits | field | meaning |", "|---|---|---|"]
        for name, field in self.fields.items():
            lows = range(self.low[name], self.low[name] + field.width, field.bits)
            spans = [f"{low + field.bits - 1}:{low}" if field.bits > 1 else low for low in lows]
            elements = f": {', '.join(field.elements)}" * bool(field.elements)
            meaning = "; ".join(filter(None, [field.doc, "signed" * field.signed]))
            lines.append(f"| {', '.join(map(str, spans))} | {field.label}{elements} | {meaning} |")
        return "\n".join(lines) + "\n"


def _element(words: NDArray[np.uint64], low: int, field: Field) -> NDArray[Any]:
    word, shift = divmod(low, _WORD_BITS)
    raw = words[..., word] >> np.uint64(shift)
    if shift + field.bits > _WORD_BITS:
        raw = raw | words[..., word + 1] << np.uint64(_WORD_BITS - shift)
    spare = _WORD_BITS - field.bits
    at_top = np.asarray(raw << np.uint64(spare))
    if field.signed:
        return at_top.view(np.int64) >> spare
    return (at_top >> np.uint64(spare)).astype(np.int64) if spare else at_top
