"""A frame as the rules on references see it, without its samples."""

from dataclasses import dataclass, field
from typing import NamedTuple

from h264model.bitstream.slice_header import BOTTOM, FRAME, TOP


@dataclass(eq=False)
class Frame:
    """Or a pair of fields. `short` and `long` are the fields that are marked so, as bits."""

    serial: int  # counts from 1
    frame_num: int
    is_reference: bool = True  # as it was coded
    exists: bool = True  # else it fills a gap in frame_num
    orders: dict[int, int] = field(default_factory=dict)  # of the fields so far
    short: int = 0
    long: int = 0
    long_index: int = 0

    @property
    def order(self) -> int:
        return min(self.orders.values())


class Reference(NamedTuple):
    """A frame, or one of its fields."""

    frame: Frame
    structure: int

    @property
    def name(self) -> int:
        return 4 * self.frame.serial + self.structure

    @property
    def order(self) -> int:
        return self.frame.order if self.structure == FRAME else self.frame.orders[self.structure]

    @property
    def is_long_term(self) -> bool:
        return bool(self.frame.long & self.structure)


def fields_of(structure: int) -> tuple[int, ...]:
    return (TOP, BOTTOM) if structure == FRAME else (structure,)
