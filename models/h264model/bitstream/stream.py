"""A sequence of NAL units, parsed or written. Both keep the parameter sets seen so far."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from h264model.bitstream.coder import Coder, Reader, Replay, Source, Writer, require
from h264model.bitstream.elements import Element
from h264model.bitstream.items import Cause, Fault, Item, StreamError
from h264model.bitstream.parameter_sets import Limits, ParameterSets
from h264model.bitstream.slice_header import SliceHeader, slice_header
from h264model.bitstream.trace import Entry, Parsed
from h264model.records import Table

if TYPE_CHECKING:
    from h264model.bitstream.slice_data.driver import SliceData

SLICE, IDR_SLICE, SEI, SPS, PPS = 1, 5, 6, 7, 8
PARTITIONS = (2, 3, 4)
REFERENCE = 0x60  # nal_ref_idc, in the unit's header
# Clause 7.4.1: the types whose nal_ref_idc is never 0, and those whose always is.
_REFERENCES, _NO_REFERENCES = (IDR_SLICE, SPS, PPS, 13, 15), (SEI, 9, 10, 11, 12)


class Stream:
    def __init__(self, limits: Limits | None = None) -> None:
        self.sets = ParameterSets(limits or Limits())

    @cached_property
    def slice_data(self) -> "SliceData":
        from h264model.bitstream.slice_data.driver import SliceData  # numba is slow to load

        return SliceData(self.sets.limits)

    def parse(self, nal_unit: bytes, slice_data: bool = True) -> list[Item]:
        """The items of a unit from `nal_units`. They end in a `Fault` if it cannot be decoded."""
        return self.trace(nal_unit, slice_data).items()

    def trace(self, nal_unit: bytes, slice_data: bool = True) -> Parsed:
        """The same, with the slice data as an array, which is far quicker."""
        reader, parts, fault = Reader(nal_unit), list[Table[Entry]](), None
        try:
            if (header := self.headers(reader)) and slice_data:
                self.slice_data.trace(header, nal_unit, reader.position, parts.append)
        except StreamError as error:
            fault = Fault(error.cause, error.element or reader.last, error.address)
        return Parsed.of(reader.items, parts, fault)

    def write(self, items: Iterable[Item]) -> bytes:
        """The inverse of `parse`. Raises ValueError for items that break the syntax."""
        source = Replay(items)
        nal_unit = self.write_from(source)
        if source.more_rbsp_data():
            raise ValueError("the NAL unit ends before its items do")
        return nal_unit

    def write_from(self, source: Source) -> bytes:
        writer = Writer(source)
        try:
            self.write_unit(writer)
        except StreamError as error:
            raise ValueError(f"{(error.element or writer.last).name}: {error}") from None
        return writer.nal_unit()

    def write_unit(self, writer: Writer) -> None:
        """Up to a `StreamError`, and with the element that caused it."""
        if header := self.headers(writer):
            self.slice_data.ask(header, writer)

    def headers(self, code: Coder) -> SliceHeader | None:
        """One NAL unit, up to any slice data or to a `StreamError`."""
        reference, unit_type = divmod(code(Element.nal_unit_header, 8), 32)
        require(unit_type not in (_NO_REFERENCES if reference else _REFERENCES))
        if unit_type == SPS:
            self.sets.seq_parameter_set(code)
        elif unit_type == PPS:
            self.sets.pic_parameter_set(code)
        elif unit_type in (SLICE, IDR_SLICE):
            return slice_header(code, self.sets, unit_type == IDR_SLICE, reference != 0)
        elif unit_type in PARTITIONS:
            raise StreamError(Cause.data_partitioning)
        return None
