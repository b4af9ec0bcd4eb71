"""What an estimator is given, and what it decides."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from h264model.blocks import Integers
from h264model.motion import ReferencePicture
from h264model.picture import Picture
from h264model.stages.references import References


class Motion(NamedTuple):
    """What an estimator decides for a macroblock."""

    partition: int  # 16x16, 16x8, 8x16 or 8x8
    sub_types: Integers  # of the four 8x8 blocks: 8x8, 8x4, 4x8 or 4x4; else 0
    cells: Integers  # [list, y, x, (x, y, reference)], as in `stages.vectors`


@dataclass(frozen=True)
class Task:
    number: int  # in display order
    picture: Picture  # in whole macroblocks
    references: list[ReferencePicture]  # reconstructed: none, one for P, two for B
    qp: int

    @property
    def weight(self) -> int:
        """Lambda for SAD and SATD: the root of JM's 0.85 x 2^((QP - 12) / 3)."""
        return max(1, round(0.85**0.5 * 2 ** ((self.qp - 12) / 6)))

    @cached_property
    def planes(self) -> References:
        return References.of([each.picture for each in self.references])
