"""A slice as the model writes it."""

from functools import cache
from typing import NamedTuple

from h264model.bitstream.coder import Replay, Writer
from h264model.bitstream.macroblock import Macroblock
from h264model.bitstream.parameter_sets import ALL_TOOLS
from h264model.bitstream.slice_data.driver import SliceData
from h264model.bitstream.slice_header import SliceHeader
from h264model.records import Array, Table


class Slice(NamedTuple):
    header: SliceHeader
    header_bits: str
    macroblocks: Table[Macroblock]
    unit: bytes  # without cabac_zero_words
    zero_words: int
    bins: int
    contexts: Array  # as CABAC leaves them


@cache
def coder() -> SliceData:
    return SliceData(ALL_TOOLS)


def _begun(header: SliceHeader, header_bits: str) -> SliceData:
    writer = Writer(Replay([]))
    writer.put(header_bits)
    coder().start_writing(header, writer)
    return coder()


def most_outstanding_bits(own: Slice) -> int:
    """Behind any macroblock."""
    data, most = _begun(own.header, own.header_bits), 0
    for n in range(len(own.macroblocks)):
        data.write(own.macroblocks[n : n + 1])
        most = max(most, data.bits - data.position)
    return most


def written(
    header: SliceHeader, header_bits: str, macroblocks: Table[Macroblock], zero_words: int = 0
) -> Slice:
    """The writer fills in what follows from the macroblocks' elements."""
    data = _begun(header, header_bits)
    data.write(macroblocks, is_last=True)
    unit = data.nal_unit()
    return Slice(header, header_bits, macroblocks, unit, zero_words, data.bins, data.contexts)
