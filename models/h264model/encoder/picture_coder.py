"""Codes one picture: each macroblock is skipped, inter or intra, by SATD and lambda times bits."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from h264model.bitstream import Element, Item, Value
from h264model.bitstream.slice_data import FIRST_INTRA
from h264model.bitstream.slice_writer import SliceWriter
from h264model.blocks import MB_SIZE, Integers, Samples
from h264model.encoder import entropy
from h264model.encoder.cost import area_satd
from h264model.encoder.entropy import Levels
from h264model.encoder.intra_search import NEVER, best_square, code_4x4
from h264model.encoder.residual import code_inter_luma, code_with_dc
from h264model.encoder.task import Motion, Task
from h264model.motion import vector_bits
from h264model.picture import Picture
from h264model.stages import inter, intra, vectors
from h264model.stages.deblocking import deblock
from h264model.stages.transform import CHROMA_QP

# For the macroblock at (column, row), given its luma and the motion field so far.
Proposer = Callable[[int, int, Samples, Integers], Motion]

_MORE_BITS_FOR_4X4 = 24  # JM's handicap: SATD flatters it, as Intra 16x16 has a DC transform
_SKIP_BONUS_BITS = 8
_CHROMA_MODE_BITS = np.array([3, 3, 1, 5])
_NO_DIFFERENCES = np.zeros((0, 3), np.int64)
_INTRA_CELL = (0, 0, vectors.UNUSED)


class _Choice(NamedTuple):
    cost: int
    cells: Integers
    luma: Samples  # the prediction
    chroma: Samples
    types: list[Item]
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
        self._coded = np.zeros(self._modes.shape, np.bool_)
        self._qps = np.full((rows, columns), task.qp)
        self.field = vectors.new_field(rows, columns)

    def code(self) -> Picture:
        """Writes all macroblocks, and returns what a decoder will show."""
        for row, column in np.ndindex(self._rows, self._columns):
            self._macroblock(column, row)
        for plane in (*self._luma, *self._chroma):
            deblock(plane, self.field, self._coded, self._qps)
        return Picture(self._luma[0], np.dstack([*self._chroma]))

    def _macroblock(self, column: int, row: int) -> None:
        self._column, self._row = column, row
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

    def _choice(self, cells: Integers, types: list[Item], differences: Integers) -> _Choice:
        luma, chroma = inter.predict(self._task.planes, self._column, self._row, cells)
        bits = sum(_ue_bits(each.value) for each in types if isinstance(each, Value))
        bits += int(vector_bits(differences[:, 1:]).sum()) if len(differences) else 0
        cost = area_satd(self._source, luma, 0, 0, MB_SIZE, MB_SIZE) + self._weight * bits
        return _Choice(cost, cells, luma, chroma, types, differences)

    def _estimated(self, propose: Proposer) -> _Choice:
        motion = propose(self._column, self._row, self._source, self.field)
        differences = vectors.place(self.field, self._column, self._row, *motion)
        return self._choice(motion.cells, entropy.inter_type(self._lists, motion), differences)

    def _inferred(self) -> _Choice:
        """With the vectors that a decoder finds by itself."""
        if self._lists == 1:
            cells = vectors.skip_cells(self.field, self._column, self._row)
        else:
            cells = vectors.direct_cells(self.field, self._later, self._column, self._row)
        return self._choice(cells, [Value(Element.mb_type, entropy.B_DIRECT)], _NO_DIFFERENCES)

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
        legal = code_inter_luma(self._source, luma, self._qp, levels.luma)
        return self._code_chroma(chroma, False, levels) and legal

    def _code_chroma(self, chroma: Samples, is_intra: bool, levels: Levels) -> bool:
        qp, legal = int(CHROMA_QP[self._qp]), True
        for source, samples, dc, ac in zip(
            self._sources, chroma, levels.chroma_dc, levels.chroma, strict=True
        ):
            legal &= code_with_dc(source, samples, qp, is_intra, dc, ac)
        return legal

    def _inter(self, choice: _Choice) -> bool:
        levels = Levels()
        legal = self._code_inter(choice.luma, choice.chroma, levels)
        self._keep(choice.luma, choice.chroma, choice.cells)
        self._coded[self._area(4)] = levels.luma.any(axis=1).reshape(4, 4)
        return self._write(legal, entropy.inter_items(choice.types, choice.differences, levels))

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
        place = self._luma[0], self._modes, (left, top)
        is_4x4 = (
            code_4x4(self._source, *place, self._qp, weight, left_over, levels.luma, remainders)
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
            self._own_cells()[:] = _INTRA_CELL
            return self._write(
                legal, entropy.intra_4x4_items(lists, remainders, chroma_mode, levels)
            )
        levels.luma_dc = np.empty(16, np.int64)
        legal &= code_with_dc(self._source, lumas[0], self._qp, True, levels.luma_dc, levels.luma)
        self._keep(lumas[0], chroma, np.array(_INTRA_CELL))
        return self._write(legal, entropy.intra_16x16_items(lists, mode, chroma_mode, levels))

    def _raw(self) -> None:
        """Clause A.2 forbids raw samples of 0 in Baseline and Main."""
        luma, chroma = np.maximum(self._source, 1), np.maximum(self._sources, 1)
        self._keep(luma, chroma, np.array(_INTRA_CELL))
        self._qps[self._row, self._column] = 0
        self._write(True, entropy.pcm_items(self._lists, luma, chroma))

    def _write(self, legal: bool, items: Iterable[Item]) -> bool:
        return legal and self._writer.macroblock(items)

    def _own_cells(self) -> Integers:
        return self.field[:, 1:, 1:][:, *self._area(4)]

    def _keep(self, luma: Samples, chroma: Samples, cells: Integers) -> None:
        """Of any macroblock but Intra 4x4."""
        self._luma[0][self._area(16)], self._chroma[:, *self._area(8)] = luma, chroma
        self._own_cells()[:], self._modes[self._area(4)] = cells, intra.DC
