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


def written(
    header: SliceHeader, header_bits: str, macroblocks: Table[Macroblock], zero_words: int = 0
) -> Slice:
    """The writer fills in what follows from the macroblocks' elements."""
    writer, data = Writer(Replay([])), coder()
    writer.put(header_bits)
    data.start_writing(header, writer)
    data.write(macroblocks, is_last=True)
    unit = data.nal_unit()
    return Slice(header, header_bits, macroblocks, unit, zero_words, data.bins, data.contexts)
