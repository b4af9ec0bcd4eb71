"""The transaction of the `vld` bench: whole NAL units of a stream."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain, pairwise, starmap

import numpy as np

from h264dv.benches.shared.records import (
    as_beats,
    difference,
    end_record,
    meaning,
    records_of,
    trace_of,
)
from h264dv.kit import Beats, Difference, Meaning, Transaction
from h264model.bitstream import Element, Limits, Stream, nal_units
from h264model.bitstream.pictures import PictureCounter
from h264model.bitstream.trace import Entry, Parsed
from h264model.records import Table


class Units(Transaction):
    def __init__(self, name: str, data: bytes, first: int, units: list[Parsed]) -> None:
        super().__init__()
        self.origin, self.data, self.first, self.units = name, data, first, units
        self.ends_stream = False

    @cached_property
    def trace(self) -> Table[Entry]:
        return trace_of(self.units, self.first)

    def again(self) -> "Units":
        """A copy, to be played once more."""
        copy = Units(self.origin, self.data, self.first, self.units)
        copy.ends_stream = self.ends_stream
        return copy

    def inputs(self) -> Mapping[str, Beats]:
        beats = Beats.from_array(np.frombuffer(self.data, np.uint8), 1)
        beats.last[-1] = self.ends_stream
        return {"stream": beats}

    def expected(self) -> Mapping[str, Beats]:
        records, _ = records_of(self.trace)
        if self.ends_stream:
            records = np.append(records, np.uint64(end_record(self.first + len(self.units))))
        return {"records": as_beats(records)}

    def locate(self, stream: str, index: int) -> str:
        return next(self._placed_records(index))[0]

    def meanings(self, stream: str) -> Iterator[Meaning]:
        return starmap(meaning, self._placed_records(0))

    def _placed_records(self, first: int) -> Iterator[tuple[str, int]]:
        records, origins = records_of(self.trace)
        elements, addresses = self.trace["element"], self.trace["address"]
        lengths = [
            len(each.headers) + len(each.slice_data) + bool(each.fault) for each in self.units
        ]
        numbers = self.first + np.cumsum(lengths).searchsorted(origins, "right")
        for record, origin, unit in zip(
            records[first:], origins[first:], numbers[first:], strict=True
        ):
            has_data = len(self.units[unit - self.first].slice_data) > 0
            is_inside = has_data and elements[origin] >= Element.mb_skip_run
            inside = f", macroblock {addresses[origin]}" if is_inside else ""
            yield f"{self.origin}, NAL unit {unit}{inside}", int(record)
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
        parsed = [model.trace(unit) for unit in nal_units(piece)]
        if pictures and parsed:
            counter.add(parsed[0].headers)
            if counter.pictures > pictures:
                return
        yield Units(name, piece, units, parsed)
        units += len(parsed)


def _split(piece: bytes) -> list[bytes]:
    first, *others = piece.split(b"\0\0\1")
    return [each for each in [first, *(b"\0\0\1" + other for other in others)] if each]
