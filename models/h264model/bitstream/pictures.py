"""Finds where a new primary picture starts: H.264 clause 7.4.1.2.4."""

from collections.abc import Sequence
from itertools import takewhile

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Item, Value
from h264model.bitstream.stream import IDR_SLICE

_SAME_IN_A_PICTURE = (
    *(E.field_pic_flag, E.bottom_field_flag),
    *(E.frame_num, E.pic_parameter_set_id, E.idr_pic_id, E.pic_order_cnt_lsb),
    *(E.delta_pic_order_cnt_bottom, E.delta_pic_order_cnt_0, E.delta_pic_order_cnt_1),
)


def header_of(items: Sequence[Item]) -> dict[E, int]:
    """The elements before any slice data."""
    head = takewhile(lambda item: isinstance(item, Value) and not item.element.in_slice_data, items)
    return {item.element: item.value for item in head if isinstance(item, Value)}


class PictureCounter:
    def __init__(self) -> None:
        self.pictures = 0
        self._marks: list[int | None] = []
        self._starts: set[int] = set()

    def add(self, items: Sequence[Item]) -> None:
        header = header_of(items)
        if E.slice_type not in header or header.get(E.redundant_pic_cnt):
            return
        reference, unit_type = divmod(header[E.nal_unit_header], 32)
        marks = [reference > 0, unit_type == IDR_SLICE, *map(header.get, _SAME_IN_A_PICTURE)]
        # The second test serves slices whose header could not be read to its end.
        if marks != self._marks or header[E.first_mb_in_slice] in self._starts:
            self.pictures += 1
            self._marks, self._starts = marks, set()
        self._starts.add(header[E.first_mb_in_slice])
