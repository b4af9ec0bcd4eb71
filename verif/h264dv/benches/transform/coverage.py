"""What `transform` has coded."""

import numpy as np

from h264dv.benches.shared.stages.cells import FIRST_CB
from h264dv.benches.shared.stages.coding import (
    GIVEN,
    LARGEST_UNFLAGGED,
    NEAR_THE_LIMIT,
    NOWHERE,
    QUANTISER,
)
from h264dv.benches.shared.stages.lines import CB_DC, LUMA_DC, level_lines
from h264dv.benches.transform.work import Transforms
from h264dv.kit import Coverage, Coverpoint, Cross
from h264model.bitstream.macroblock import FIRST_INTRA_KIND, Kind
from h264model.records import Array
from h264model.stages.reconstruction import LARGEST_VALUE

_SIZES = "4x4", "8x8", "16x16"


def _diagonals(blocks: Array) -> Array:
    """How many each of [block, y, x] has, up to its last level."""
    counts = 1 + np.add.outer(*[np.arange(blocks.shape[-1])] * 2)
    return np.asarray(((blocks != 0) * counts).max((1, 2), initial=0))


class TransformCoverage(Coverage):
    def build_phase(self) -> None:
        size = Coverpoint("transform.size", _SIZES)
        origin = Coverpoint(
            "transform.levels_from", {"none": NOWHERE, "quantiser": QUANTISER, "given": GIVEN}
        )
        qp = Coverpoint("transform.qp", {str(n): n for n in range(52)})
        matrix = Coverpoint("transform.matrix", ["flat", "intra", "inter"])
        self._qp = Cross("transform.size_by_qp", size, qp)
        self._origin = Cross(
            "transform.size_by_origin_by_matrix",
            size,
            origin,
            matrix,
            illegal=lambda size, _, matrix: (size, matrix) == ("16x16", "inter"),
        )
        self._kept = Coverpoint(
            "transform.kept_diagonals",
            [
                f"{name} {count}"
                for name, side in (("4x4", 4), ("8x8", 8), ("luma DC", 4), ("chroma DC", 2))
                for count in range(2 * side)
            ],
        )
        ranges = {
            "just below": range(NEAR_THE_LIMIT, LARGEST_UNFLAGGED + 1),
            "flagged, but exact": range(LARGEST_UNFLAGGED + 1, LARGEST_VALUE),
            "past 16 bits": range(LARGEST_VALUE, 1 << 20),
            "far past": range(1 << 20, 1 << 62),
        }
        self._largest = Coverpoint("transform.largest_value", ranges)
        self._level = Coverpoint(
            "transform.quantised_level", {"6,528": 6528, "-6,528": -6528, "1": 1, "-1": -1}
        )

    def write(self, work: Transforms) -> None:
        coding, syntax = work.coding, work.coding.syntax
        is_8x8, is_square = syntax["transform_8x8"], syntax["kind"] == Kind.intra_16x16
        sizes = np.array(_SIZES)[is_8x8 + 2 * is_square]
        matrices = np.where(syntax["kind"] >= FIRST_INTRA_KIND, "intra", "inter")
        self._qp.sample(sizes, syntax["qp"])
        self._origin.sample(
            sizes, coding.levels_from[:, 0], np.where(work.uses_matrices, matrices, "flat")
        )
        self._largest.sample(np.unique(coding.largest))

        tiles = level_lines(syntax, coding.scaling)
        is_own = (coding.levels_from == QUANTISER).all(axis=1) & coding.has_chroma
        blocks = {
            "4x4": tiles[is_own & ~is_8x8, :FIRST_CB].reshape(-1, 4, 4),
            "8x8": tiles[is_own & is_8x8, :FIRST_CB].reshape(-1, 8, 8),
            "luma DC": tiles[is_own & is_square, LUMA_DC],
            "chroma DC": tiles[is_own, CB_DC],
        }
        for name, each in blocks.items():
            self._kept.hit(f"{name} {count}" for count in np.unique(_diagonals(each)))
        self._level.sample(np.unique(tiles[is_own]))
