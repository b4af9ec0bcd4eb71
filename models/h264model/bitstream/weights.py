"""The weights of prediction: H.264 clause 7.3.3.2."""

from collections.abc import Sequence
from typing import NamedTuple

from h264model.bitstream.coder import Coder
from h264model.bitstream.elements import Element as E

Weight = tuple[int, int]  # the factor and the offset


class WeightTable(NamedTuple):
    shifts: tuple[int, int, int]  # the log2 of the denominator, for Y, Cb and Cr
    weights: list[list[list[Weight]]]  # [list][reference][plane]


def pred_weight_table(code: Coder, last_references: Sequence[int], has_chroma: bool) -> WeightTable:
    luma_shift = code(E.luma_log2_weight_denom)
    chroma_shift = code(E.chroma_log2_weight_denom) if has_chroma else 0

    def reference() -> list[Weight]:
        luma, chroma = (1 << luma_shift, 0), [(1 << chroma_shift, 0)] * 2
        if code(E.luma_weight_flag):
            luma = code(E.luma_weight), code(E.luma_offset)
        if has_chroma and code(E.chroma_weight_flag):
            chroma = [(code(E.chroma_weight), code(E.chroma_offset)) for _ in chroma]
        return [luma, *chroma]

    weights = [[reference() for _ in range(last + 1)] for last in last_references]
    return WeightTable((luma_shift, chroma_shift, chroma_shift), weights)
