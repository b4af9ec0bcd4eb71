"""The decoder's records of 64 bits. scripts/write_tables.py puts them into the manual."""

from h264dv.kit.layout import Field, Layout

ERROR, END = 126, 127
_ADDRESS = Field("address", 14, doc="the macroblock's")

ELEMENT_RECORD = Layout(
    Field("value", 32, doc="signed for se(v)"),
    _ADDRESS,
    Field("QP", 6),
    Field("", 4),
    Field("element", 8, doc="1 to 109"),
)
ERROR_RECORD = Layout(
    Field("cause", 5),
    Field("", 3),
    Field("place", 7, doc="the element"),
    Field("", 1),
    Field("unit", 16, doc="the NAL unit, from 0, modulo 65,536"),
    _ADDRESS,
    Field("", 10),
    Field("element", 8, doc=str(ERROR)),
)
END_RECORD = Layout(
    Field("", 16),
    Field("unit", 16, doc="the number of NAL units"),
    Field("", 24),
    Field("element", 8, doc=str(END)),
)
ROW_RECORD = Layout(
    Field("levels", 13, signed=True, elements=["0", "1", "2", "3"], doc="from the left"),
    Field("row", 2),
    Field("last", 1, doc="the block's last row"),
    Field("", 1),
    Field("block", 4),
    Field("kind", 3),
    Field("is_row", 1, doc="1"),
)
