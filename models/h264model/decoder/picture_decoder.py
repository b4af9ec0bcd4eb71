"""Decodes one frame or field from its slices, and can hand out what each stage took and gave."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from h264model.bitstream.macroblock import Macroblock
from h264model.bitstream.slice_header import SliceHeader
from h264model.decoder.lists import ReferenceList
from h264model.decoder.macroblocks import (
    Flaw,
    PictureTables,
    SliceSettings,
    Steps,
    Workspace,
    reconstruct,
)
from h264model.decoder.store import FrameStore
from h264model.picture import Picture
from h264model.records import Table, update
from h264model.stages.deblocking import OFF, FilterInput, Strengths, deblock
from h264model.stages.intra_macroblock import Borders, IntraModes
from h264model.stages.motion import Surroundings
from h264model.stages.reconstruction import scaling_of
from h264model.stages.references import Motion, References
from h264model.stages.samples import MacroblockSamples, Residual


class TappedSlice(NamedTuple):
    unit_number: int
    unit: bytes
    data_position: int  # the bit at which the header ends
    header: SliceHeader
    settings: SliceSettings
    macroblocks: Table[Macroblock]
    steps: Table[Steps]


class TappedMacroblock(NamedTuple):
    """Between the stages, in their order. docs/decoder.md says which stage takes what."""

    settings: SliceSettings
    column: int
    row: int
    syntax: Macroblock
    residual: Residual
    modes: IntraModes
    borders: Borders
    surroundings: Surroundings
    motion: Motion
    prediction: MacroblockSamples
    unfiltered: MacroblockSamples
    filter_input: FilterInput
    strengths: Strengths
    filtered: MacroblockSamples  # once its neighbours are filtered too


class PictureDecoder:
    strengths: Table[Strengths]

    def __init__(self, header: SliceHeader, store: FrameStore, is_tapped: bool) -> None:
        self.header, self._store, self._is_tapped = header, store, is_tapped
        self.slices: list[TappedSlice] = []
        columns, rows, size = header.sps.width, header.rows, header.size
        self.tables = PictureTables(
            np.zeros((16 * rows, 16 * columns), np.uint8),
            np.zeros((2, 8 * rows, 8 * columns), np.uint8),
            np.zeros(size, np.bool_),
            IntraModes.table(size),
            Motion.table(size),
            FilterInput.table(size),
        )
        self._work, self._steps = Workspace.new(), Steps.table(1)

    @property
    def references(self) -> References:
        return self._store.references[self.header.is_field]

    @property
    def samples(self) -> Picture:
        return Picture.planar(self.tables.luma, self.tables.chroma)

    def add_slice(
        self,
        header: SliceHeader,
        lists: list[ReferenceList],
        macroblocks: Table[Macroblock],
        origin: tuple[int, bytes, int],
    ) -> tuple[Flaw, int]:
        """Returns the first flaw and its address. `origin` is the start of a `TappedSlice`."""
        colocated, colocated_is_field = self._store.colocated(lists)
        settings = _settings(header, colocated_is_field)
        self._store.describe(header, lists, settings.lists)
        steps = Steps.table(len(macroblocks)) if self._is_tapped else self._steps
        flaw, address = reconstruct(
            macroblocks, settings, self.references, colocated, self.tables, steps, self._work
        )
        if self._is_tapped:
            self.slices.append(TappedSlice(*origin, header, settings, macroblocks.copy(), steps))
        return Flaw(flaw), address

    def finish(self) -> list[int]:
        """Filters the picture. Returns the addresses that no slice had, and conceals them."""
        tables = self.tables
        lost = np.flatnonzero(~tables.is_decoded)
        if len(lost):
            is_lost = ~tables.is_decoded.reshape(self.header.rows, -1)
            luma, chroma = self._store.newest.part(self.header.structure)
            np.copyto(tables.luma, luma, where=is_lost.repeat(16, 0).repeat(16, 1))
            np.copyto(
                self.samples.chroma, chroma, where=is_lost.repeat(8, 0).repeat(8, 1)[..., None]
            )
            tables.filter_inputs["settings"]["mode"][lost] = OFF
            tables.motions["references"][lost] = -1
        self.strengths = deblock(tables.luma, tables.chroma, tables.filter_inputs, tables.motions)
        return list(lost.tolist())

    def macroblocks(self) -> Iterator[TappedMacroblock]:
        """Of a finished picture that was tapped, in decoding order."""
        tables = self.tables
        for each in self.slices:
            for syntax, steps in zip(each.macroblocks, each.steps, strict=True):
                row, column = divmod(address := int(syntax.address), self.header.sps.width)
                filtered = MacroblockSamples.new(
                    luma=tables.luma[16 * row : 16 * row + 16, 16 * column : 16 * column + 16],
                    chroma=tables.chroma[:, 8 * row : 8 * row + 8, 8 * column : 8 * column + 8],
                )
                yield TappedMacroblock(
                    each.settings,
                    column,
                    row,
                    syntax,
                    steps.residual,
                    tables.modes[address],
                    steps.borders,
                    steps.surroundings,
                    tables.motions[address],
                    steps.prediction,
                    steps.unfiltered,
                    tables.filter_inputs[address],
                    self.strengths[address],
                    filtered,
                )


def _settings(header: SliceHeader, colocated_is_field: bool) -> SliceSettings:
    sps, pps = header.sps, header.pps
    settings = SliceSettings.new(
        list_count=header.lists,
        has_chroma=sps.has_chroma,
        constrained_intra=pps.constrained_intra,
        scaling=scaling_of(pps.matrices(sps), pps.chroma_qp_offsets, header.is_field),
    )
    update(
        settings.direct,
        is_spatial=header.spatial_direct,
        infers_8x8=sps.infers_8x8,
        structure=header.structure,
        colocated_is_field=colocated_is_field,
    )
    update(
        settings.filter,
        mode=header.filter_mode,
        alpha_offset=header.alpha_offset,
        beta_offset=header.beta_offset,
        chroma_qp_offsets=pps.chroma_qp_offsets,
        is_field=header.is_field,
    )
    return settings
