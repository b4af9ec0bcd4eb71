"""What `intra` has predicted."""

from itertools import product

from h264dv.benches.intra.work import Predictions
from h264dv.benches.shared.stages.cells import FIRST_CB, cells_of
from h264dv.benches.shared.stages.intra_order import is_predicted
from h264dv.kit import Coverage, Coverpoint, Cross
from h264model.bitstream.macroblock import ABOVE, ABOVE_LEFT, ABOVE_RIGHT, CELLS, LEFT, Kind
from h264model.stages.intra import BLOCK_NEEDS, CHROMA_MODES, PLANE, SQUARE_NEEDS
from h264model.stages.intra_macroblock import block_neighbours

_SIDES = {"left": LEFT, "above": ABOVE, "right": ABOVE_RIGHT, "corner": ABOVE_LEFT}
_NEIGHBOURS = {
    " ".join(name for name, bit in _SIDES.items() if value & bit) or "none": value
    for value in range(16)
}
_NEEDS = {
    **{f"4x4 mode {n}": each for n, each in enumerate(BLOCK_NEEDS)},
    **{f"8x8 mode {n}": each for n, each in enumerate(BLOCK_NEEDS)},
    **{f"16x16 mode {n}": each for n, each in enumerate(SQUARE_NEEDS)},
    **{f"chroma mode {n}": SQUARE_NEEDS[each] for n, each in enumerate(CHROMA_MODES)},
}


def _lacks_a_neighbour(mode: str, neighbours: str) -> bool:
    return bool(_NEEDS[mode] & ~_NEIGHBOURS[neighbours])


def _cannot_be(mode: str, neighbours: str) -> bool:
    """Inside a macroblock, some neighbours come only with others."""
    if not (cells := {"4x4": 1, "8x8": 2}.get(mode.split()[0])):
        return False
    places = product(range(16), range(0, 4, cells), range(0, 4, cells))
    return all(block_neighbours(*each, cells) != _NEIGHBOURS[neighbours] for each in places)


def _starts_no_block(mode: str, cell: str) -> bool:
    cells = {"4x4": 1, "8x8": 4}.get(mode.split()[0], 16)
    return int(cell) % cells != 0


class IntraCoverage(Coverage):
    def build_phase(self) -> None:
        mode, neighbours = (
            Coverpoint("intra.mode", _NEEDS.keys()),
            Coverpoint("intra.neighbours", _NEIGHBOURS),
        )
        cell = Coverpoint("intra.cell", {str(n): n for n in range(16)})
        self._missing = Cross(
            "intra.mode_by_neighbours",
            mode,
            neighbours,
            illegal=_lacks_a_neighbour,
            ignored=_cannot_be,
        )
        self._placed = Cross("intra.mode_by_cell", mode, cell, illegal=_starts_no_block)
        self._clipped = Coverpoint(
            "intra.plane_clips", [f"{p} to {v}" for p in ("luma", "chroma") for v in (0, 255)]
        )
        self._picture = Coverpoint(
            "intra.picture",
            ["one column", "120 columns", "monochrome", "trials", "inter neighbour"],
        )

    def write(self, work: Predictions) -> None:
        picture, blocks = work.picture, []
        predictions = cells_of(picture.predictions)
        for address, modes in enumerate(picture.modes):
            available, kind = int(modes.available), int(modes.kind)
            if kind == Kind.intra_16x16:
                blocks.append((f"16x16 mode {modes.square_mode}", available, 0))
            for number in range(0, 16, 4 if kind == Kind.intra_8x8 else 1):
                if kind in (Kind.intra_4x4, Kind.intra_8x8):
                    (x, y), cells = CELLS[number].tolist(), 1 + (kind == Kind.intra_8x8)
                    name = f"{4 * cells}x{4 * cells} mode {modes.cells[y, x]}"
                    blocks.append((name, block_neighbours(available, x, y, cells), number))
            has_chroma = picture.has_chroma and Kind.intra_4x4 <= kind <= Kind.intra_16x16
            if has_chroma:
                blocks.append((f"chroma mode {modes.chroma_mode}", available, 0))
            luma, chroma = predictions[address, :FIRST_CB], predictions[address, FIRST_CB:]
            if kind == Kind.intra_16x16 and modes.square_mode == PLANE:
                self._clipped.hit(f"luma to {v}" for v in (0, 255) if v in luma)
            if has_chroma and modes.chroma_mode == PLANE:
                self._clipped.hit(f"chroma to {v}" for v in (0, 255) if v in chroma)
        if blocks:
            names, neighbours, numbers = map(list, zip(*blocks, strict=True))
            self._missing.sample(names, neighbours)
            self._placed.sample(names, numbers)
        seen = {
            "one column": picture.columns == 1,
            "120 columns": picture.columns == 120,
            "monochrome": not picture.has_chroma,
            "trials": bool(work.trials),
            "inter neighbour": not is_predicted(picture.modes["kind"][:-1]).all(),
        }
        self._picture.hit(name for name, is_so in seen.items() if is_so)
