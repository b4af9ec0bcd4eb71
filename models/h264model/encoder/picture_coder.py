"""Codes one picture: each macroblock is skipped, inter or intra, by SATD and lambda times bits."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from h264model.bitstream.macroblock import B_DIRECT, FIRST_INTRA, Macroblock
from h264model.bitstream.slice_writer import SliceWriter
from h264model.blocks import MB_SIZE, Integers, Samples
from h264model.encoder import entropy
from h264model.encoder.cost import area_satd
from h264model.encoder.entropy import InterType, Levels
from h264model.encoder.field import direct_cells, new_field, place, skip_cells, to_motion
from h264model.encoder.intra_search import NEVER, best_square, code_4x4
from h264model.encoder.residual import code_inter_luma, code_with_dc
from h264model.encoder.task import Motion, Task
from h264model.motion import vector_bits
from h264model.picture import Picture
from h264model.stages import intra, references, vectors
from h264model.stages.deblocking import FilterInput, deblock
from h264model.stages.inter import predict_inter
from h264model.stages.reconstruction import scaling_of
from h264model.stages.samples import MacroblockSamples
from h264model.stages.transform import CHROMA_QP

# For the macroblock at (column, row), given its luma and the motion field so far.
Proposer = Callable[[int, int, Samples, Integers], Motion]

_MORE_BITS_FOR_4X4 = 24  # JM's handicap: SATD flatters it, as Intra 16x16 has a DC transform
_SKIP_BONUS_BITS = 8
_CHROMA_MODE_BITS = np.array([3, 3, 1, 5])
_NO_DIFFERENCES = np.zeros((2, 16, 2), np.int64)
_INTRA_CELLS = np.full((2, 4, 4, 3), (0, 0, vectors.UNUSED))
_CELL_BITS = 1 << np.arange(16)
_LISTS = references.ReferenceLists.new(slots=[[0], [1]])


class _Choice(NamedTuple):
    cost: int
    cells: Integers
    luma: Samples  # the prediction
    chroma: Samples
    types: InterType
    differences: Integers


def _ue_bits(value: int) -> int:
    return 2 * (value + 1).bit_length() - 1


class PictureCoder:
    def __init__(
        self, task: Task, writer: SliceWriter, propose: Proposer | None, later: Integers
    ) -> None:
        """`later` is the motion field of list 1's picture."""
        self._task, self._writer, self._propose, self._later = task, writer, propose, later
        self._lists, self._qp, self._weight = len(task.references), task.qp, task.weight
        self._rows, self._columns = rows, columns = [
            side // MB_SIZE for side in task.picture.luma.shape
        ]
        self._source_chroma = np.moveaxis(task.picture.chroma, -1, 0)
        self._luma = np.zeros((1, MB_SIZE * rows, MB_SIZE * columns), np.uint8)
        self._chroma = np.zeros(self._source_chroma.shape, np.uint8)
        self._modes = np.full((4 * rows, 4 * columns), intra.DC)
        self._motions = references.Motion.table(rows * columns)
        self._filter_inputs = FilterInput.table(rows * columns)
        self._filter_inputs["qp"][:] = task.qp
        self._flat, self._each_list = scaling_of(), MacroblockSamples.table(2)
        self.field = new_field(rows, columns)

    def code(self) -> Picture:
        """Writes all macroblocks, and returns what a decoder will show."""
        for row, column in np.ndindex(self._rows, self._columns):
            self._macroblock(column, row)
        self._filter_inputs["is_intra"][:] = (self._motions["references"] < 0).all(axis=(1, 2))
        deblock(self._luma[0], self._chroma, self._filter_inputs, self._motions)
        return Picture(self._luma[0], np.dstack([*self._chroma]))

    def _macroblock(self, column: int, row: int) -> None:
        self._column, self._row, self._address = column, row, row * self._columns + column
        self._source = self._task.picture.luma[self._area(16)].copy()
        self._sources = self._source_chroma[:, *self._area(8)].copy()
        best = None
        if self._propose:
            best, inferred = self._estimated(self._propose), self._inferred()
            if inferred.cost - self._weight * _SKIP_BONUS_BITS <= best.cost and self._skipped(
                inferred
            ):
                return
            if self._lists == 2 and inferred.cost <= best.cost:
                best = inferred
        written = self._intra(best.cost if best else NEVER)
        if written is None and best:
            written = self._inter(best)
        if not written:
            self._raw()

    def _area(self, side: int) -> tuple[slice, slice]:
        top, left = side * self._row, side * self._column
        return slice(top, top + side), slice(left, left + side)

    def _choice(
        self, cells: Integers, types: InterType, differences: Integers, count: int
    ) -> _Choice:
        """So many of the differences are in use."""
        motion, samples = self._motions[self._address], MacroblockSamples.new()
        to_motion(cells, motion)
        at = self._column, self._row
        predict_inter(motion, _LISTS, self._task.planes, *at, self._each_list, samples)
        bits = sum(map(_ue_bits, [types.mb_type, *types.sub_mb_types]))
        bits += int(vector_bits(differences).sum()) - differences.size + 2 * count  # 0 has one bit
        cost = area_satd(self._source, samples.luma, 0, 0, MB_SIZE, MB_SIZE) + self._weight * bits
        return _Choice(cost, cells, samples.luma, samples.chroma, types, differences)

    def _estimated(self, propose: Proposer) -> _Choice:
        motion = propose(self._column, self._row, self._source, self.field)
        differences, count = place(self.field, self._column, self._row, *motion)
        return self._choice(
            motion.cells, entropy.inter_type(self._lists, motion), differences, count
        )

    def _inferred(self) -> _Choice:
        """With the vectors that a decoder finds by itself."""
        if self._lists == 1:
            cells = skip_cells(self.field, self._column, self._row)
        else:
            cells = direct_cells(self.field, self._later, self._column, self._row)
        return self._choice(cells, InterType(B_DIRECT), _NO_DIFFERENCES, 0)

    def _skipped(self, choice: _Choice) -> bool:
        """Only if its residual would come to nothing."""
        levels = Levels()
        self._code_inter(choice.luma.copy(), choice.chroma.copy(), levels)
        if levels.pattern():
            return False
        self._writer.skip()
        self._keep(choice.luma, choice.chroma, choice.cells)
        return True

    def _code_inter(self, luma: Samples, chroma: Samples, levels: Levels) -> bool:
        legal = code_inter_luma(self._source, luma, self._flat, self._qp, levels.luma)
        return self._code_chroma(chroma, False, levels) and legal

    def _code_chroma(self, chroma: Samples, is_intra: bool, levels: Levels) -> bool:
        qp, legal = int(CHROMA_QP[self._qp]), True
        for source, samples, dc, ac in zip(
            self._sources, chroma, levels.chroma_dc, levels.chroma, strict=True
        ):
            legal &= code_with_dc(source, samples, self._flat, qp, is_intra, dc, ac)
        return legal

    def _inter(self, choice: _Choice) -> bool:
        levels = Levels()
        legal = self._code_inter(choice.luma, choice.chroma, levels)
        self._keep(choice.luma, choice.chroma, choice.cells)
        self._filter_inputs["coded"][self._address] = levels.luma.any(axis=1) @ _CELL_BITS
        return self._write(legal, entropy.inter(choice.types, choice.differences, levels))

    def _intra(self, budget: int) -> bool | None:
        """None if it would cost as much as the budget."""
        lists, weight, levels = self._lists, self._weight, Levels()
        left, top = MB_SIZE * self._column, MB_SIZE * self._row
        lumas, chroma = np.empty((1, 16, 16), np.uint8), np.empty((2, 8, 8), np.uint8)
        mode_costs = weight * np.array(
            [_ue_bits(FIRST_INTRA[lists] + 1 + mode) for mode in range(4)]
        )
        mode, square_cost = best_square(
            self._source[None], self._luma, left, top, mode_costs, lumas
        )

        remainders = np.empty(16, np.int64)
        left_over = min(budget, square_cost) - weight * (
            _ue_bits(FIRST_INTRA[lists]) + _MORE_BITS_FOR_4X4
        )
        where = self._luma[0], self._modes, (left, top), self._flat
        is_4x4 = (
            code_4x4(self._source, *where, self._qp, weight, left_over, levels.luma, remainders)
            < left_over
        )
        if not is_4x4 and square_cost >= budget:
            return None

        chroma_costs = weight * _CHROMA_MODE_BITS
        shape, _ = best_square(
            self._sources, self._chroma, left // 2, top // 2, chroma_costs, chroma
        )
        chroma_mode, legal = (
            intra.CHROMA_MODES.index(shape),
            self._code_chroma(chroma, True, levels),
        )
        if is_4x4:
            self._chroma[:, *self._area(8)] = chroma
            self._keep_motion(_INTRA_CELLS)
            return self._write(legal, entropy.intra_4x4(lists, remainders, chroma_mode, levels))
        levels.luma_dc = np.empty(16, np.int64)
        legal &= code_with_dc(
            self._source, lumas[0], self._flat, self._qp, True, levels.luma_dc, levels.luma
        )
        self._keep(lumas[0], chroma, _INTRA_CELLS)
        return self._write(legal, entropy.intra_16x16(lists, mode, chroma_mode, levels))

    def _raw(self) -> None:
        """Clause A.2 forbids raw samples of 0 in Baseline and Main."""
        luma, chroma = np.maximum(self._source, 1), np.maximum(self._sources, 1)
        self._keep(luma, chroma, _INTRA_CELLS)
        self._filter_inputs["qp"][self._address] = 0
        self._write(True, entropy.pcm(self._lists, luma, chroma))

    def _write(self, legal: bool, macroblock: Macroblock) -> bool:
        return legal and self._writer.macroblock(macroblock)

    def _keep_motion(self, cells: Integers) -> None:
        self.field[:, 1:, 1:][:, *self._area(4)] = cells
        to_motion(cells, self._motions[self._address])

    def _keep(self, luma: Samples, chroma: Samples, cells: Integers) -> None:
        """Of any macroblock but Intra 4x4."""
        self._luma[0][self._area(16)], self._chroma[:, *self._area(8)] = luma, chroma
        self._modes[self._area(4)] = intra.DC
        self._keep_motion(cells)
