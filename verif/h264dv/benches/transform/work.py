"""Macroblocks as work for `transform`."""

import numpy as np

from h264dv.benches.shared.stages.base import Work
from h264dv.benches.shared.stages.cells import FIRST_CB, FIRST_CR, cells_in, cells_of
from h264dv.benches.shared.stages.coding import GIVEN, MATRIX, QUANTISER, Coding
from h264dv.benches.shared.stages.layouts import GIVEN_LINE, TRANSFORM_CELL
from h264dv.benches.shared.stages.lines import level_lines
from h264dv.kit import Beats
from h264model.bitstream.macroblock import FIRST_INTRA_KIND, Kind
from h264model.bitstream.scaling import FLAT, Matrices
from h264model.bitstream.tables import ZIG_ZAG, ZIG_ZAG_8X8
from h264model.records import Array
from h264model.stages.levels import Scales, quantise_chroma, quantise_luma, quantise_square


def quantise(coding: Coding) -> None:
    """Where a macroblock's levels are to come from the quantiser."""
    work = Scales.new()
    for n, mb in enumerate(coding.syntax):
        source, prediction = coding.sources[n], coding.predictions[n]
        rest = coding.scaling, int(coding.prices[n]), work, mb
        is_quantised = coding.levels_from[n] == QUANTISER
        if mb.kind == Kind.intra_16x16 and is_quantised[0]:
            quantise_square(source.luma, prediction.luma, *rest)
        else:
            step = 4 if mb.transform_8x8 else 1
            for number in (step * np.flatnonzero(is_quantised[:FIRST_CB:step])).tolist():
                quantise_luma(source.luma, prediction.luma, number, *rest)
        if is_quantised[FIRST_CB]:
            quantise_chroma(source.chroma, prediction.chroma, *rest)


def _matrix_cells(matrices: Matrices) -> Array:
    of_4x4 = np.array(matrices[:6])[:, np.argsort(ZIG_ZAG)]
    of_8x8 = np.array(matrices[6:])[:, np.argsort(ZIG_ZAG_8X8)].reshape(2, 8, 8)
    cells = np.concatenate([of_4x4, cells_in(of_8x8).reshape(8, 16)])
    fields = dict.fromkeys(TRANSFORM_CELL.fields, 0) | {"levels_from": MATRIX}
    return TRANSFORM_CELL.pack(**fields | {"samples": cells, "number": np.arange(len(cells))})


class Transforms(Work):
    def __init__(self, coding: Coding, matrices: Matrices) -> None:
        super().__init__()
        self.coding, self.macroblocks = coding, len(coding.syntax)
        self.uses_matrices = matrices != FLAT
        syntax, order = coding.syntax, coding.order
        cells = TRANSFORM_CELL.pack(
            samples=coding.in_turn(cells_of(coding.predictions)),
            number=order,
            levels_from=coding.in_turn(coding.levels_from),
            is_8x8=syntax["transform_8x8"][:, None],
            is_16x16=(syntax["kind"] == Kind.intra_16x16)[:, None],
            is_intra=(syntax["kind"] >= FIRST_INTRA_KIND)[:, None],
            uses_matrices=self.uses_matrices,
            qp=syntax["qp"][:, None],
            chroma_qp_offset=coding.scaling.chroma_qp_offsets[1 * (order >= FIRST_CR)],
            price=coding.prices[:, None],
        )[coding.is_there]
        if self.uses_matrices:
            cells = np.concatenate([_matrix_cells(matrices), cells])
        given = level_lines(syntax, coding.scaling)[coding.tiles_from(GIVEN)]
        self.sent = {
            "cells": Beats.from_array(cells, TRANSFORM_CELL.beat_bytes),
            "source": coding.source_beats(),
            "given": Beats.from_fields(GIVEN_LINE, levels=given),
        }
        self.due = {"levels": coding.level_beats(), "samples": coding.sample_beats()}

    def locate(self, stream: str, index: int) -> str:
        return self.coding.locate(stream, index, self.due[stream])
