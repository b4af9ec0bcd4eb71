"""Intra macroblocks with given modes as work for `intra_loop`."""

import numpy as np

from h264dv.benches.shared.stages.base import Work
from h264dv.benches.shared.stages.cells import ALL_CELLS, FIRST_CR
from h264dv.benches.shared.stages.coding import QUANTISER, Coding
from h264dv.benches.shared.stages.intra_order import quickest_order, requests_for
from h264dv.benches.shared.stages.layouts import LOOP_REQUEST
from h264dv.kit import Beats
from h264model.bitstream.macroblock import Kind, Macroblock
from h264model.bitstream.scaling import FLAT
from h264model.records import Array, Table
from h264model.stages.intra_macroblock import (
    Borders,
    Canvas,
    IntraModes,
    gather_borders,
    predict_intra,
)
from h264model.stages.levels import Scales, quantise_chroma, quantise_luma, quantise_square
from h264model.stages.reconstruction import Coefficients, residual_of, scaling_of
from h264model.stages.samples import MacroblockSamples, Residual, add_residual, store

_OFFSETS, _PRICE = (2, -3), 2


def _code(coding: Coding, modes: Table[IntraModes], columns: int) -> None:
    """Each block is predicted anew once those before it have their levels."""
    rows = len(modes) // columns
    luma = np.zeros((16 * rows, 16 * columns), np.uint8)
    chroma = np.zeros((2, 8 * rows, 8 * columns), np.uint8)
    borders, canvas, residual = Borders.new(), Canvas.new(), Residual.new()
    scales, coefficients = Scales.new(), Coefficients.new()
    for n, (mb, own) in enumerate(zip(coding.syntax, modes, strict=True)):
        source, prediction, place = coding.sources[n], coding.predictions[n], divmod(n, columns)
        rest = coding.scaling, _PRICE, scales, mb
        gather_borders(luma, chroma, place[1], place[0], own.available, borders)
        for number in range(0, 16, (1, 4, 16)[mb.kind - Kind.intra_4x4]):
            predict_intra(own, borders, residual, canvas, prediction)
            if mb.kind == Kind.intra_16x16:
                quantise_square(source.luma, prediction.luma, *rest)
            else:
                quantise_luma(source.luma, prediction.luma, number, *rest)
            if not number:
                quantise_chroma(source.chroma, prediction.chroma, *rest)
            residual_of(mb, coding.scaling, coefficients, residual)
        add_residual(prediction, residual, coding.samples[n])
        store(coding.samples[n], luma, chroma, place[1], place[0])


class Loops(Work):
    def __init__(
        self,
        name: str,
        columns: int,
        modes: Table[IntraModes],
        sources: Table[MacroblockSamples],
        qps: Array,
    ) -> None:
        super().__init__()
        self.macroblocks = count = len(modes)
        syntax, order = Macroblock.table(count), quickest_order(modes["kind"])
        syntax["kind"][:], syntax["qp"][:] = modes["kind"], qps
        syntax["transform_8x8"][:] = modes["kind"] == Kind.intra_8x8
        self.coding = coding = Coding(
            name=name,
            scaling=scaling_of(FLAT, _OFFSETS),
            has_chroma=True,
            syntax=syntax,
            sources=sources,
            predictions=MacroblockSamples.table(count),
            levels_from=np.full((count, ALL_CELLS), QUANTISER),
            prices=np.full(count, _PRICE),
            order=order,
        )
        _code(coding, modes, columns)
        coding.reconstruct()

        fields, is_sent = requests_for(modes, order, columns, has_chroma=True)
        requests = LOOP_REQUEST.pack(
            **{name: values for name, values in fields.items() if name in LOOP_REQUEST.fields},
            qp=qps[:, None],
            chroma_qp_offset=np.array(_OFFSETS)[1 * (fields["number"] >= FIRST_CR)],
            price=_PRICE,
        )
        self.sent = {
            "requests": Beats.from_array(requests[is_sent], LOOP_REQUEST.beat_bytes),
            "source": coding.source_beats(),
        }
        self.due = {"levels": coding.level_beats(), "samples": coding.sample_beats()}

    def locate(self, stream: str, index: int) -> str:
        return self.coding.locate(stream, index, self.due[stream])
