"""A picture that is to be coded."""

from dataclasses import dataclass
from functools import cached_property

from h264model.encoder.inter import References
from h264model.motion import ReferencePicture
from h264model.picture import Picture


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
        return References.of(self.references)
