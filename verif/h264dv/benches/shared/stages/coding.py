"""What `transform` makes of some macroblocks, by the model and as beats."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from h264dv.benches.shared.stages.cells import (
    ALL_CELLS,
    BY_COLUMNS,
    FIRST_CB,
    FIRST_CR,
    NUMBERS,
    cell_name,
    cells_of,
)
from h264dv.benches.shared.stages.layouts import LEVEL_LINE, REBUILT_CELL, SOURCE_LINE
from h264dv.benches.shared.stages.lines import (
    CB_DC,
    CR_DC,
    FIRST_CELLS,
    LUMA_DC,
    level_lines,
    line_numbers,
    source_lines,
)
from h264dv.kit import Beats
from h264model.bitstream.macroblock import CELLS, FIRST_INTRA_KIND, Kind, Macroblock
from h264model.records import Array, Table
from h264model.stages.reconstruction import (
    LARGEST_VALUE,
    Coefficients,
    Scaling,
    chroma_qp,
    inverse_4x4,
    inverse_8x8,
    residual_of,
    scale,
    scale_8x8,
    scale_dc,
)
from h264model.stages.samples import MacroblockSamples, Residual, add_residual

NOWHERE, QUANTISER, GIVEN, MATRIX = range(4)  # where levels come from
LARGEST_UNFLAGGED = LARGEST_VALUE - 1 - 32
NEAR_THE_LIMIT = 32_700


@dataclass
class Coding:
    """The tables go by macroblock, and the arrays by [macroblock, cell]."""

    name: str
    scaling: Scaling
    has_chroma: bool
    syntax: Table[Macroblock]
    sources: Table[MacroblockSamples]
    predictions: Table[MacroblockSamples]
    levels_from: Array
    prices: Array  # by macroblock
    order: Array  # [macroblock, turn]: the number of a cell

    def __post_init__(self) -> None:
        self.samples = MacroblockSamples.table(len(self.syntax))
        self.largest = np.zeros(self.order.shape, np.int64)  # on the way; 0 where it is small
        self._rows = np.arange(len(self.syntax))[:, None]

    def reconstruct(self) -> None:
        work, residual = Coefficients.new(), Residual.new()
        for n, mb in enumerate(self.syntax):
            if residual_of(mb, self.scaling, work, residual) >= NEAR_THE_LIMIT:
                self.largest[n] = _largest_by_cell(mb, self.scaling)
            add_residual(self.predictions[n], residual, self.samples[n])

    @property
    def is_there(self) -> Array:
        """[macroblock, turn]."""
        return np.asarray((self.order < FIRST_CB) | self.has_chroma)

    def in_turn(self, by_cell: Array) -> Array:
        return np.asarray(by_cell[self._rows, self.order])

    def source_beats(self) -> Beats:
        lines = self.in_turn(source_lines(self.sources, self.syntax["transform_8x8"]))
        is_sent = self.is_there & (self.in_turn(self.levels_from) == QUANTISER)
        return Beats.from_fields(SOURCE_LINE, samples=lines[is_sent])

    def tiles_from(self, origin: int) -> tuple[Array, Array]:
        """The macroblock and the tile of each with such levels. A DC block leads its group."""
        is_square = (self.syntax["kind"] == Kind.intra_16x16)[:, None]
        opens = [is_square & (self.order == 0), self.order == FIRST_CB, self.order == FIRST_CR]
        tiles = np.stack([np.select(opens, [LUMA_DC, CB_DC, CR_DC], -1), self.order], axis=-1)
        is_wanted = self.is_there & (self.in_turn(self.levels_from) == origin)
        is_sent = (tiles >= 0) & is_wanted[..., None]
        return is_sent.nonzero()[0], tiles[is_sent]

    def level_beats(self) -> Beats:
        rows, tiles = self.tiles_from(QUANTISER)
        lines = line_numbers(self.syntax)[rows, tiles]
        return Beats.from_fields(
            LEVEL_LINE,
            levels=level_lines(self.syntax, self.scaling)[rows, tiles],
            line=lines,
            number=FIRST_CELLS[tiles][:, None] - lines // 4,
            is_dc=(tiles >= ALL_CELLS)[:, None],
        )

    def sample_beats(self) -> Beats:
        """The samples of a block that has left 16 bits mean nothing."""
        is_8x8 = self.syntax["transform_8x8"][:, None] & (self.order < FIRST_CB)
        numbers = np.where(is_8x8, BY_COLUMNS[self.order % FIRST_CB], self.order)
        largest, is_there = self.largest[self._rows, numbers], self.is_there
        overflows = (largest > LARGEST_UNFLAGGED) & (~is_8x8 | (numbers % 4 == 3))
        beats = Beats.from_fields(
            REBUILT_CELL,
            samples=cells_of(self.samples)[self._rows, numbers][is_there],
            number=numbers[is_there],
            overflows=overflows[is_there],
        )
        if (is_lost := largest[is_there] >= LARGEST_VALUE).any():
            mask = REBUILT_CELL.mask("samples")
            return beats.ignoring(data=[mask * each for each in is_lost.tolist()])
        return beats

    def locate(self, stream: str, index: int, beats: Beats) -> str:
        if stream == "levels":
            address, fields = self.tiles_from(QUANTISER)[0][index // 4], LEVEL_LINE
        else:
            address, fields = index // (ALL_CELLS if self.has_chroma else FIRST_CB), REBUILT_CELL
        number = fields.values(beats.value(index))["number"]
        return f"{self.name}, macroblock {address}, {cell_name(number)}"


def _largest_by_cell(mb: Macroblock, scaling: Scaling) -> Array:
    """The largest value on the way back, in the block over each cell."""
    largest, block, dcs = np.zeros(ALL_CELLS, np.int64), np.zeros(64, np.int64), np.zeros(16, int)
    is_inter = int(mb.kind < FIRST_INTRA_KIND)
    for number in NUMBERS.tolist():
        plane, qp = max(0, number // 4 - 3), int(mb.qp)
        matrix = 3 * is_inter + plane
        dc: Any = None
        if plane:
            qp = chroma_qp(qp, int(scaling.chroma_qp_offsets[plane - 1]))
            scale_dc(mb.chroma_dc[plane - 1], scaling, matrix, qp, dcs)
            levels, dc = mb.chroma_ac[plane - 1, number % 4], dcs[number % 4]
        elif mb.transform_8x8:
            scale_8x8(mb.luma[number // 4 * 64 :], scaling, is_inter, qp, block)
            largest[number] = inverse_8x8(block)
            continue
        else:
            levels = mb.luma[16 * number :]
            if mb.kind == Kind.intra_16x16:
                scale_dc(mb.luma_dc, scaling, matrix, qp, dcs)
                dc = dcs[CELLS[number] @ (1, 4)]
        scale(levels, scaling, matrix, qp, block)
        if dc is not None:
            block[0] = dc
        largest[number] = inverse_4x4(block)
    return largest
