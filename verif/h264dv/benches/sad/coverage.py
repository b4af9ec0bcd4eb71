"""What the `sad` bench must have seen the core get right."""

from collections.abc import Mapping
from itertools import product

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.sad.sequences import own_winners
from h264dv.benches.shared.searches import PictureRow, Searches
from h264dv.kit import Coverage, Coverpoint
from h264model.blocks import BLOCKS

_LARGEST = np.array([255 * block.w * block.h for block in BLOCKS])
_ROWS, _COLUMNS = ("top", "middle", "bottom"), ("left", "centre", "right")


class _PerBlock:
    """A cross of the 41 blocks with some conditions."""

    def __init__(self, name: str, *conditions: str) -> None:
        self._bins = {
            c: np.array([f"{block}: {c}" for block in BLOCKS], object) for c in conditions
        }
        self._point = Coverpoint(name, np.concatenate(list(self._bins.values())))

    def hit(self, masks: Mapping[str, NDArray[np.bool_]]) -> None:
        """Each mask is [macroblock, block]."""
        hits = [self._bins[condition][mask.any(axis=0)] for condition, mask in masks.items()]
        self._point.hit(np.concatenate(hits))


class SadCoverage(Coverage):
    def build_phase(self) -> None:
        self._range = reach = self.parameters["Range"]
        self._corners = {
            f"{row} {column}": (x, y)
            for row, y in (("top", -reach), ("bottom", reach - 1))
            for column, x in (("left", -reach), ("right", reach - 1))
        }
        self._position_bins = np.array(
            [f"range {reach}: ({x},{y})" for y, x in product(range(-reach, reach), repeat=2)],
            object,
        ).reshape(2 * reach, 2 * reach)

        self._value = _PerBlock("sad.value", "zero", "lower half", "upper half", "largest")
        self._corner = _PerBlock("sad.corner", *self._corners)
        self._tie = _PerBlock("sad.tie", "even row", "odd row", "off the left edge")
        self._own_winner = _PerBlock("sad.own_winner", "alone")
        self._position = Coverpoint("sad.position", self._position_bins.flat)
        self._place = Coverpoint("sad.place_in_picture", map(" ".join, product(_ROWS, _COLUMNS)))

    def write(self, transaction: Searches) -> None:
        sad, vector, tied = transaction.matches
        x, y = np.moveaxis(vector + self._range, -1, 0)
        self._value.hit(
            {
                "zero": sad == 0,
                "lower half": (sad > 0) & (2 * sad <= _LARGEST),
                "upper half": (2 * sad > _LARGEST) & (sad < _LARGEST),
                "largest": sad == _LARGEST,
            }
        )
        self._corner.hit(
            {n: (vector == at).all(axis=-1) & ~tied for n, at in self._corners.items()}
        )
        self._tie.hit(
            {
                "even row": tied & (y % 2 == 0),
                "odd row": tied & (y % 2 == 1),
                "off the left edge": tied & (x > 0),
            }
        )
        self._own_winner.hit({"alone": own_winners(transaction.matches)})
        self._position.hit(self._position_bins[y[~tied], x[~tied]])
        if isinstance(origin := transaction.origin, PictureRow):
            row = _ROWS[0 if origin.row == 0 else 2 if origin.row == origin.rows - 1 else 1]
            self._place.hit(f"{row} {column}" for column in _COLUMNS[: len(sad)])
