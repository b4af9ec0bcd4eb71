"""The syntax of H.264 up to the High profile: a parser, and its inverse, a writer."""

from h264model.bitstream.annex_b import byte_stream, nal_units
from h264model.bitstream.elements import Element
from h264model.bitstream.items import BlockKind, Cause, Fault, Item, Residual, Value
from h264model.bitstream.parameter_sets import ALL_TOOLS, Limits
from h264model.bitstream.stream import Stream

__all__ = [
    "ALL_TOOLS",
    "BlockKind",
    "Cause",
    "Element",
    "Fault",
    "Item",
    "Limits",
    "Residual",
    "Stream",
    "Value",
    "byte_stream",
    "nal_units",
]
