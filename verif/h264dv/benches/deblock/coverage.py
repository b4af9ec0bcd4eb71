"""What `deblock` has filtered."""

import numpy as np

from h264dv.benches.deblock.work import Filterings
from h264dv.kit import Coverage, Coverpoint, Cross
from h264model.stages.deblocking import ACROSS_SLICES, OFF, WITHIN_SLICES

_EDGES = [f"{way} {n}" for way in ("vertical", "horizontal") for n in range(4)]


def _cannot_be(edge: str, strength: str, structure: str) -> bool:
    """Between macroblocks intra gives 4, but across the horizontal edges of a field."""
    is_strong = edge == "vertical 0" or (edge, structure) == ("horizontal 0", "frame")
    return strength == ("3" if is_strong else "4")


class DeblockCoverage(Coverage):
    def build_phase(self) -> None:
        edge = Coverpoint("deblock.edge", _EDGES)
        strength = Coverpoint("deblock.strength", {str(n): n for n in range(5)})
        structure = Coverpoint("deblock.structure", {"frame": False, "field": True})
        index = Coverpoint("deblock.index_a", {str(n): n for n in range(16, 52)})
        mode = Coverpoint(
            "deblock.mode", {"across slices": ACROSS_SLICES, "off": OFF, "within": WITHIN_SLICES}
        )
        neighbours = Coverpoint("deblock.in_slice", {"none": 0, "left": 1, "above": 2, "both": 3})
        self._edges = Cross(
            "deblock.edge_by_strength", edge, strength, structure, illegal=_cannot_be
        )
        self._indices = Cross("deblock.index_by_strength", index, strength)
        self._slices = Cross("deblock.mode_by_slice", mode, neighbours)
        self._picture = Coverpoint(
            "deblock.picture", ["one column", "one row", "120 columns", "68 rows", "monochrome"]
        )

    def write(self, work: Filterings) -> None:
        picture, inputs = work.picture, work.picture.inputs
        settings, strengths = inputs["settings"], picture.strengths["edges"].reshape(-1, 8, 4)
        is_field = bool(settings["is_field"][0])
        indices = (inputs["qp"] + settings["alpha_offset"]).clip(0, 51)
        for strength in range(5):
            edges = np.flatnonzero((strengths == strength).any(axis=(0, 2)))
            structure = "field" if is_field else "frame"
            self._edges.hit((_EDGES[n], str(strength), structure) for n in edges)
            found = np.unique(indices[(strengths == strength).any(axis=(1, 2))])
            self._indices.sample(found, [strength] * len(found))
        self._slices.sample(settings["mode"], inputs["available"] & 3)
        rows = len(inputs) // picture.columns
        seen = {
            "one column": picture.columns == 1,
            "one row": rows == 1,
            "120 columns": picture.columns == 120,
            "68 rows": rows == 68,
            "monochrome": not picture.has_chroma,
        }
        self._picture.hit(name for name, is_so in seen.items() if is_so)
