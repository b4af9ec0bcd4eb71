"""Takes the macroblocks of a slice through the stages, up to deblocking."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from h264model.bitstream.macroblock import (
    ABOVE,
    ABOVE_LEFT,
    ABOVE_RIGHT,
    FIRST_INTRA,
    FIRST_INTRA_KIND,
    LEFT,
    Kind,
    Macroblock,
)
from h264model.blocks import Samples
from h264model.compiled import compiled
from h264model.picture import GREY
from h264model.records import Array, Record, Table, field
from h264model.stages.deblocking import FilterInput, FilterSettings
from h264model.stages.inter import predict_inter
from h264model.stages.intra import DC
from h264model.stages.intra_macroblock import (
    Borders,
    Canvas,
    IntraModes,
    derive_modes,
    gather_borders,
    predict_intra,
)
from h264model.stages.motion import (
    DirectMode,
    Surroundings,
    derive_motion,
    gather_colocated,
    gather_neighbours,
    has_direct_parts,
)
from h264model.stages.reconstruction import LARGEST_VALUE, Coefficients, Scaling, residual_of
from h264model.stages.references import Motion, ReferenceLists, References
from h264model.stages.samples import MacroblockSamples, Residual, add_residual, store


class Flaw(IntEnum):
    """What is wrong with a macroblock whose syntax is sound."""

    none = 0
    sent_twice = 1
    missing_neighbour = 2
    missing_reference = 3
    residual_too_large = 4


class SliceSettings(Record):
    list_count: int = field(np.int8)
    has_chroma: bool = field(np.bool_)
    constrained_intra: bool = field(np.bool_)
    scaling: Scaling = field(Scaling)
    lists: ReferenceLists = field(ReferenceLists)
    direct: DirectMode = field(DirectMode)
    filter: FilterSettings = field(FilterSettings)


class Steps(Record):
    """What passes between the stages of one macroblock, and no later one needs."""

    surroundings: Surroundings = field(Surroundings)
    borders: Borders = field(Borders)
    residual: Residual = field(Residual)
    prediction: MacroblockSamples = field(MacroblockSamples)
    unfiltered: MacroblockSamples = field(MacroblockSamples)


class Workspace(Record):
    coefficients: Coefficients = field(Coefficients)
    canvas: Canvas = field(Canvas)
    each_list: Table[MacroblockSamples] = field(MacroblockSamples, 2)


class PictureTables(NamedTuple):
    """A frame or a field on its way. The tables go by address."""

    luma: Samples
    chroma: Samples  # [plane, y, x]
    is_decoded: Array
    modes: Table[IntraModes]
    motions: Table[Motion]
    filter_inputs: Table[FilterInput]


@compiled
def _intra_neighbours(mb: Macroblock, modes: Table[IntraModes], columns: int) -> int:
    """Those of the available ones that are intra."""
    found = 0
    for bit, back in (
        (LEFT, 1),
        (ABOVE, columns),
        (ABOVE_RIGHT, columns - 1),
        (ABOVE_LEFT, columns + 1),
    ):
        if mb.available & bit and modes[mb.address - back].kind >= FIRST_INTRA_KIND:
            found |= bit
    return found


@compiled
def _find_modes(mb: Macroblock, s: SliceSettings, modes: Table[IntraModes], columns: int) -> None:
    own = modes[mb.address]
    own.kind, own.chroma_mode = mb.kind, mb.chroma_mode
    own.available = _intra_neighbours(mb, modes, columns) if s.constrained_intra else mb.available
    if mb.kind == Kind.intra_4x4 or mb.kind == Kind.intra_8x8:
        derive_modes(mb, modes[max(mb.address - 1, 0)], modes[max(mb.address - columns, 0)], own)
        return
    for cell in range(16):
        own.cells[cell >> 2, cell & 3] = DC
    if mb.kind == Kind.intra_16x16:
        own.square_mode = (mb.mb_type - FIRST_INTRA[s.list_count] - 1) % 4


@compiled
def _raw_samples(mb: Macroblock, out: MacroblockSamples) -> None:
    for n in range(256):
        out.luma[n >> 4, n & 15] = mb.pcm[n]
    for n in range(128):
        out.chroma[n >> 6, n >> 3 & 7, n & 7] = mb.pcm[256 + n]


@compiled
def _tell_filter(mb: Macroblock, s: SliceSettings, out: FilterInput) -> None:
    out.settings, out.available, out.is_intra = s.filter, mb.available, mb.kind >= FIRST_INTRA_KIND
    out.transform_8x8, out.coded = mb.transform_8x8, mb.coded
    out.qp = 0 if mb.kind == Kind.pcm else mb.qp


@compiled
def reconstruct(
    macroblocks: Table[Macroblock],
    s: SliceSettings,
    references: References,
    colocated: Table[Motion],
    picture: PictureTables,
    steps: Table[Steps],
    work: Workspace,
) -> tuple[int, int]:
    """Returns the first flaw and its address. `steps` has a row for each macroblock, or one."""
    columns, first_flaw, flawed = picture.luma.shape[1] // 16, 0, 0
    for n in range(len(macroblocks)):
        mb, own = macroblocks[n], steps[min(n, len(steps) - 1)]
        row, column, motion = (
            mb.address // columns,
            mb.address % columns,
            picture.motions[mb.address],
        )
        flaw = Flaw.none
        if residual_of(mb, s.scaling, work.coefficients, own.residual) > LARGEST_VALUE:
            flaw = Flaw.residual_too_large

        _find_modes(mb, s, picture.modes, columns)
        if mb.kind < FIRST_INTRA_KIND:
            gather_neighbours(
                mb.address, mb.available, picture.motions, columns, s.list_count, own.surroundings
            )
            if has_direct_parts(mb):
                gather_colocated(mb.address, colocated, columns, s.direct, own.surroundings)
        if not derive_motion(mb, s.list_count, s.direct, s.lists, own.surroundings, motion):
            flaw = Flaw.missing_reference

        if mb.kind == Kind.pcm:
            _raw_samples(mb, own.prediction)
        elif mb.kind >= FIRST_INTRA_KIND:
            modes = picture.modes[mb.address]
            gather_borders(picture.luma, picture.chroma, column, row, modes.available, own.borders)
            if not predict_intra(modes, own.borders, own.residual, work.canvas, own.prediction):
                flaw = Flaw.missing_neighbour
        else:
            predict_inter(motion, s.lists, references, column, row, work.each_list, own.prediction)
        for at in range(0 if s.has_chroma else 128):
            own.prediction.chroma[at >> 6, at >> 3 & 7, at & 7] = GREY
        add_residual(own.prediction, own.residual, own.unfiltered)
        store(own.unfiltered, picture.luma, picture.chroma, column, row)
        _tell_filter(mb, s, picture.filter_inputs[mb.address])

        if picture.is_decoded[mb.address]:
            flaw = Flaw.sent_twice
        picture.is_decoded[mb.address] = True
        if flaw != Flaw.none and not first_flaw:
            first_flaw, flawed = flaw.value, mb.address
    return first_flaw, flawed
