"""A picture as work for `deblock`."""

from typing import NamedTuple

import numpy as np

from h264dv.benches.deblock.order import LOWER, UPPER, leaving_cells
from h264dv.benches.shared.stages.base import Work
from h264dv.benches.shared.stages.cells import ALL_CELLS, LUMA_CELLS, cells_in, cells_of
from h264dv.benches.shared.stages.layouts import CELL, CELL_MOTION, FILTER_MACROBLOCK, FILTERED_CELL
from h264dv.kit import Beats
from h264model.bitstream.macroblock import ABOVE, LEFT
from h264model.records import Array, Table
from h264model.stages.deblocking import FilterInput, Strengths
from h264model.stages.references import NO_PICTURE, Motion
from h264model.stages.samples import MacroblockSamples


class FilteredPicture(NamedTuple):
    name: str
    has_chroma: bool
    inputs: Table[FilterInput]
    motions: Table[Motion]
    unfiltered: Table[MacroblockSamples]
    strengths: Table[Strengths]
    luma: Array
    chroma: Array  # [plane, y, x]

    @property
    def columns(self) -> int:
        return int(self.luma.shape[1]) // 16


def _macroblock_beats(picture: FilteredPicture) -> Beats:
    inputs, settings = picture.inputs, picture.inputs["settings"]
    row, column = divmod(np.arange(len(inputs)), picture.columns)
    return Beats.from_fields(
        FILTER_MACROBLOCK,
        column=column,
        row=row,
        is_last=np.stack([column == column[-1], row == row[-1]], axis=-1),
        available=inputs["available"][:, None] & (LEFT, ABOVE) != 0,
        mode=settings["mode"],
        offsets=np.stack([settings["alpha_offset"], settings["beta_offset"]], axis=-1),
        chroma_qp_offsets=settings["chroma_qp_offsets"],
        is_field=settings["is_field"],
        has_chroma=picture.has_chroma,
        is_intra=inputs["is_intra"],
        transform_8x8=inputs["transform_8x8"],
        qp=inputs["qp"],
        coded=inputs["coded"],
    )


def _motion_beats(picture: FilteredPicture) -> Beats:
    """The pictures get short names. Above the first row comes any motion."""
    named = picture.motions["pictures"]
    known = np.union1d(named, [NO_PICTURE])
    short = (known.searchsorted(named) * 37 % 64).reshape(-1, 2, 2, 2).repeat(2, 2).repeat(2, 3)
    cells = CELL_MOTION.pack(
        vectors=np.moveaxis(picture.motions["vectors"], 1, 3).reshape(-1, 4, 4, 4),
        pictures=np.moveaxis(short, 1, 3),
    )
    with_above = np.concatenate([np.roll(cells, picture.columns, axis=0)[:, 3:], cells], axis=1)
    return Beats.from_array(with_above[~picture.inputs["is_intra"]], CELL_MOTION.beat_bytes)


def _filtered_beats(picture: FilteredPicture) -> Beats:
    cells = leaving_cells(picture.columns, len(picture.luma) // 16, picture.has_chroma)
    plane, x, y, halves = cells.T
    samples, is_luma = np.empty((len(cells), 16), np.uint8), plane == 0
    samples[is_luma] = cells_in(picture.luma)[y[is_luma], x[is_luma]]
    samples[~is_luma] = cells_in(picture.chroma)[plane[~is_luma] - 1, y[~is_luma], x[~is_luma]]
    has_halves = halves[:, None] & (UPPER, LOWER) != 0
    return Beats.from_fields(
        FILTERED_CELL,
        samples=samples * has_halves.repeat(8, axis=1),
        place=cells[:, 1:3],
        plane=plane,
        halves=has_halves,
    )


class Filterings(Work):
    def __init__(self, picture: FilteredPicture, order: Array) -> None:
        """`order` has the numbers of the cells, as they are sent."""
        super().__init__()
        self.picture, self.macroblocks = picture, len(picture.inputs)
        numbers = order[order < (ALL_CELLS if picture.has_chroma else LUMA_CELLS)]
        samples = cells_of(picture.unfiltered)[:, numbers]
        self.sent = {
            "macroblocks": _macroblock_beats(picture),
            "motion": _motion_beats(picture),
            "cells": Beats.from_fields(CELL, samples=samples, number=numbers),
        }
        self.due = {"samples": _filtered_beats(picture)}

    def locate(self, stream: str, index: int) -> str:
        fields = FILTERED_CELL.values(self.due[stream].value(index))
        (x, y), plane = fields["place"], ("luma", "Cb", "Cr")[fields["plane"]]
        return f"{self.picture.name}, {plane} from sample ({4 * x}, {4 * y})"
