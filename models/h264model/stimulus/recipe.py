"""What a random stream is to hold."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from random import Random
from typing import Self

from h264model.bitstream.elements import Element

# A value, or the values that an element takes in turn.
Given = Mapping[Element, int | Sequence[int]]
Blocks = Callable[[int, int], list[int]]  # from nC and size


@dataclass(frozen=True)
class Tools:
    """Those of the Main and High profiles."""

    cabac: bool = False
    b_slices: bool = False
    weights: bool = False
    field_pictures: bool = False
    transform_8x8: bool = False
    matrices: bool = False
    monochrome: bool = False

    @classmethod
    def some(cls, rng: Random) -> Self:
        chances = {"b_slices": 0.7, "monochrome": 0.15}
        return cls(*(rng.random() < chances.get(each.name, 0.5) for each in fields(cls)))

    @property
    def are_high(self) -> bool:
        return self.transform_8x8 or self.matrices or self.monochrome


BASELINE_TOOLS = Tools()


@dataclass(frozen=True)
class Recipe:
    pictures: int = 4  # frames
    size: tuple[int, int] | None = None  # map units; by default small and random
    map_type: int | None = None
    any_slice_order: bool = False
    redundant: bool = False
    # Picture order counts, vectors and levels take any value that the syntax allows.
    extreme: bool = False
    given: Given = field(default_factory=dict)
    blocks: Blocks | None = None
    tools: Tools = BASELINE_TOOLS
    gaps: bool = False  # in frame_num
