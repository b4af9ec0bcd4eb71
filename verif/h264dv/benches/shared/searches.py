"""The transaction of the `sad` bench, and the layout of its streams."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from h264dv.benches.shared.layouts import SAD_RESULT
from h264dv.kit import Beats, Difference, Transaction
from h264model.blocks import BLOCKS, Samples
from h264model.sad import Matches, full_search

BEAT_BYTES = 4


@dataclass(frozen=True)
class PictureRow:
    """Where a row of macroblocks lies in a clip."""

    frame: int
    row: int
    rows: int


class Searches(Transaction):
    """Macroblocks [n, 16, 16], each with its window [n, 2R+15, 2R+15]."""

    def __init__(self, macroblocks: Samples, windows: Samples, origin: str | PictureRow) -> None:
        super().__init__()
        self.macroblocks, self.windows, self.origin = macroblocks, windows, origin

    @cached_property
    def matches(self) -> Matches:
        return full_search(self.macroblocks, self.windows)

    def inputs(self) -> Mapping[str, Beats]:
        size = self.windows.shape[-1]
        padding = -size % BEAT_BYTES
        # The padding is unlike its neighbours, so a core that reads it is caught.
        rows = np.concatenate([self.windows, ~self.windows[..., size - padding :]], axis=-1)
        return {
            "cur": Beats.from_array(self.macroblocks, BEAT_BYTES, 256 // BEAT_BYTES),
            "ref": Beats.from_array(rows, BEAT_BYTES, rows[0].size // BEAT_BYTES),
        }

    def expected(self) -> Mapping[str, Beats]:
        sad, vector = self.matches.sad, self.matches.vector
        return {"result": Beats.from_fields(SAD_RESULT, len(BLOCKS), SAD=sad, vector=vector)}

    def locate(self, stream: str, index: int) -> str:
        macroblock, block = divmod(index, len(BLOCKS))
        if isinstance(self.origin, PictureRow):
            place = f"frame {self.origin.frame}, macroblock ({macroblock},{self.origin.row})"
        else:
            place = f"{self.origin}, macroblock {macroblock}"
        return f"{place}, block {BLOCKS[block]}"

    def explain(self, stream: str, expected: int, got: int) -> Difference:
        pair = map(SAD_RESULT.values, (expected, got))
        texts = ["SAD {} at vector ({},{})".format(each["SAD"], *each["vector"]) for each in pair]
        return Difference(SAD_RESULT.differing_field(expected, got), *texts)
