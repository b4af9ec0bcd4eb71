"""The transaction of the `vld` bench: whole NAL units of a stream."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice, pairwise, starmap

import numpy as np

from h264dv.benches.shared.records import as_beats, difference, end_record, meaning, records_of
from h264dv.kit import Beats, Difference, Meaning, Transaction
from h264model.bitstream import Element, Item, Limits, Stream, Value, nal_units
from h264model.bitstream.pictures import PictureCounter


class Units(Transaction):
    def __init__(self, name: str, data: bytes, first: int, items: list[list[Item]]) -> None:
        super().__init__()
        self.origin, self.data, self.first, self.items = name, data, first, items
        self.ends_stream = False

    def again(self) -> "Units":
        """A copy, to be played once more."""
        copy = Units(self.origin, self.data, self.first, self.items)
        copy.ends_stream = self.ends_stream
        return copy

    def inputs(self) -> Mapping[str, Beats]:
        beats = Beats.from_array(np.frombuffer(self.data, np.uint8), 1)
        beats.last[-1] = self.ends_stream
        return {"stream": beats}

    def expected(self) -> Mapping[str, Beats]:
        units = enumerate(self.items, self.first)
        records = [each for n, items in units for item in items for each in records_of(item, n)]
        records += [end_record(self.first + len(self.items))] * self.ends_stream
        return {"records": as_beats(records)}

    def locate(self, stream: str, index: int) -> str:
        return next(islice(self._placed_records(), index, None))[0]

    def meanings(self, stream: str) -> Iterator[Meaning]:
        return starmap(meaning, self._placed_records())

    def _placed_records(self) -> Iterator[tuple[str, int]]:
        for unit, items in enumerate(self.items, self.first):
            place = whole = f"{self.origin}, NAL unit {unit}"
            for item in items:
                if isinstance(item, Value) and item.element >= Element.mb_skip_run:
                    place = f"{whole}, macroblock {item.address}"
                yield from ((place, record) for record in records_of(item))
        yield f"the end of {self.origin}", end_record(0)

    def explain(self, stream: str, expected: int, got: int) -> Difference:
        return difference(expected, got)


def transactions(
    name: str, pieces: Iterable[bytes], limits: Limits, pictures: int | None = None
) -> Iterator[Units]:
    """One stream, or its first pictures. No piece may end inside a NAL unit."""
    for this, following in pairwise(chain(_parsed(name, pieces, limits, pictures), [None])):
        assert this
        this.ends_stream = following is None
        yield this


def _parsed(
    name: str, pieces: Iterable[bytes], limits: Limits, pictures: int | None
) -> Iterator[Units]:
    model, counter, units = Stream(limits), PictureCounter(), 0
    if pictures:  # a piece for each unit, so that the stream can end after any
        pieces = (each for piece in pieces for each in _split(piece))
    for piece in pieces:
        items = [model.parse(unit) for unit in nal_units(piece)]
        if pictures and items:
            counter.add(items[0])
            if counter.pictures > pictures:
                return
        yield Units(name, piece, units, items)
        units += len(items)


def _split(piece: bytes) -> list[bytes]:
    first, *others = piece.split(b"\0\0\1")
    return [each for each in [first, *(b"\0\0\1" + other for other in others)] if each]
