"""A sequence of NAL units, parsed or written. Both keep the parameter sets seen so far."""

from collections.abc import Iterable

from h264model.bitstream.coder import Coder, Reader, Replay, Source, Writer, require
from h264model.bitstream.elements import Element
from h264model.bitstream.items import Cause, Fault, Item, StreamError
from h264model.bitstream.parameter_sets import Limits, ParameterSets
from h264model.bitstream.slice_data import SliceData
from h264model.bitstream.slice_header import slice_header

SLICE, IDR_SLICE, SPS, PPS = 1, 5, 7, 8
REFERENCE = 0x60  # nal_ref_idc, in the unit's header
_PARTITIONS = (2, 3, 4)
# Clause 7.4.1: the types whose nal_ref_idc is never 0, and those whose always is.
_REFERENCES, _NO_REFERENCES = (IDR_SLICE, SPS, PPS, 13, 15), (6, 9, 10, 11, 12)


class Stream:
    def __init__(self, limits: Limits | None = None) -> None:
        self.sets = ParameterSets(limits or Limits())

    def parse(self, nal_unit: bytes, slice_data: bool = True) -> list[Item]:
        """The items of a unit from `nal_units`. They end in a `Fault` if it cannot be decoded."""
        reader = Reader(nal_unit)
        try:
            self.code(reader, slice_data)
        except StreamError as error:
            reader.items.append(Fault(error.cause, error.element or reader.last, reader.address))
        return reader.items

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
            self.code(writer)
        except StreamError as error:
            raise ValueError(f"{(error.element or writer.last).name}: {error}") from None
        return writer.nal_unit()

    def code(self, code: Coder, slice_data: bool = True) -> None:
        """One NAL unit, up to a `StreamError`."""
        reference, unit_type = divmod(code(Element.nal_unit_header, 8), 32)
        require(unit_type not in (_NO_REFERENCES if reference else _REFERENCES))
        if unit_type == SPS:
            self.sets.seq_parameter_set(code)
        elif unit_type == PPS:
            self.sets.pic_parameter_set(code)
        elif unit_type in (SLICE, IDR_SLICE):
            header = slice_header(code, self.sets, unit_type == IDR_SLICE, reference != 0)
            if slice_data:
                SliceData(code, header).code_all()
        elif unit_type in _PARTITIONS:
            raise StreamError(Cause.data_partitioning)
