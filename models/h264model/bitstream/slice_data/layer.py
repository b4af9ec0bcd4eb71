"""macroblock_layer: H.264 clause 7.3.5."""

import numpy as np

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import Cause
from h264model.bitstream.macroblock import (
    B_DIRECT,
    DIRECT,
    FIRST_INTRA,
    I_NXN,
    I_PCM,
    QUARTERS,
    Kind,
    Macroblock,
)
from h264model.bitstream.slice_data import bits, cabac
from h264model.bitstream.slice_data.arithmetic import start_engine
from h264model.bitstream.slice_data.prediction import flag, inter_prediction, intra_prediction
from h264model.bitstream.slice_data.residual import residual
from h264model.bitstream.slice_data.state import Coder, Neighbour, begin, end, require
from h264model.bitstream.tables import INTER_PATTERNS, INTRA_PATTERNS
from h264model.compiled import compiled

_ALL_CODED = 47
# [has chroma, is intra, codeNum]. Without chroma, only the first 16 count.
_PATTERNS = np.array(
    [
        [
            sorted(each, key=lambda pattern: pattern > 15)
            for each in (INTER_PATTERNS, INTRA_PATTERNS)
        ],
        [INTER_PATTERNS, INTRA_PATTERNS],
    ]
)
_CODE_NUMBERS = _PATTERNS.argsort()


@compiled
def _type_nearby(c: Coder, neighbour: Neighbour) -> int:
    if c.lists == 0:
        return int(neighbour.kind >= Kind.intra_16x16)
    return int(c.lists == 2 and neighbour.kind > Kind.direct)


@compiled
def _mb_type(c: Coder, mb: Macroblock, left: Neighbour, above: Neighbour) -> None:
    most = FIRST_INTRA[c.lists] + I_PCM
    mb_type = begin(c, E.mb_type, mb.mb_type, most)
    if c.is_cabac:
        require(c, 0 <= mb_type <= most, Cause.out_of_range)
        mb_type = cabac.any_type(
            c, c.lists, mb_type, _type_nearby(c, left) + _type_nearby(c, above)
        )
    else:
        mb_type = bits.unsigned(c, mb_type)
    mb.mb_type = end(c, mb_type, 0, most)

    intra_type = mb_type - FIRST_INTRA[c.lists]
    if intra_type < 0:
        mb.kind = Kind.direct if c.lists == 2 and mb_type == B_DIRECT else Kind.inter
    elif intra_type == I_NXN:
        mb.kind = Kind.intra_4x4
    elif intra_type == I_PCM:
        mb.kind, mb.pattern = Kind.pcm, _ALL_CODED
    else:
        mb.kind = Kind.intra_16x16
        mb.pattern = 15 * (intra_type > 12) + 16 * ((intra_type - 1) // 4 % 3)
        require(c, c.has_chroma or mb.pattern < 16, Cause.out_of_range)


@compiled
def _pcm(c: Coder, mb: Macroblock, own: Neighbour) -> None:
    padding = -c.position % 8
    if padding:
        c.element, c.start = E.pcm_alignment_zero_bits, c.position
        value = bits.fixed(c, 0, padding)
        end(c, 0 if c.is_cabac else value, 0, 0)  # behind CABAC, x264 may set the last of them
    for n in range(384 if c.has_chroma else 256):
        mb.pcm[n] = end(c, bits.fixed(c, begin(c, E.pcm_sample, mb.pcm[n], 255), 8), 0, 255)
    if c.is_cabac:
        start_engine(c)
    for plane in range(3):
        own.dc_totals[plane] = 16
        for cell in range(16):
            own.totals[plane, cell >> 2, cell & 3] = 16


@compiled
def _pattern(c: Coder, mb: Macroblock, left: Neighbour, above: Neighbour) -> int:
    most = _ALL_CODED if c.has_chroma else 15
    pattern = begin(c, E.coded_block_pattern, mb.pattern, most)
    require(c, 0 <= pattern <= most, Cause.out_of_range)
    if c.is_cabac:
        return end(c, cabac.pattern(c, pattern, left.pattern, above.pattern), 0, most)
    has_chroma, is_intra = int(c.has_chroma), int(mb.kind >= Kind.intra_4x4)
    number = bits.unsigned(c, _CODE_NUMBERS[has_chroma, is_intra, pattern])
    require(c, number <= most, Cause.out_of_range)
    return end(c, _PATTERNS[has_chroma, is_intra, number], 0, most)


@compiled
def _has_small_blocks(c: Coder, mb: Macroblock) -> bool:
    for part in range(4 if mb.partition == QUARTERS else 0):
        if mb.sub_partitions[part] or (mb.lists[part] == DIRECT and not c.infers_8x8):
            return True
    return False


@compiled
def _qp_delta(c: Coder, wanted: int) -> int:
    number = bits.folded(begin(c, E.mb_qp_delta, wanted, 25))
    number = cabac.qp_delta_number(c, number) if c.is_cabac else bits.unsigned(c, number)
    return end(c, bits.unfolded(number), -26, 25)


@compiled
def macroblock_layer(
    c: Coder, mb: Macroblock, own: Neighbour, left: Neighbour, above: Neighbour
) -> None:
    wants_8x8, wanted_delta = mb.transform_8x8, mb.qp_delta
    mb.transform_8x8, mb.qp_delta = False, 0
    size_context = cabac.TRANSFORM_SIZE + left.transform_8x8 + above.transform_8x8
    _mb_type(c, mb, left, above)
    if mb.kind == Kind.intra_4x4 and c.allows_8x8:
        mb.transform_8x8 = flag(c, E.transform_size_8x8_flag, wants_8x8, size_context)
        mb.kind = Kind.intra_8x8 if mb.transform_8x8 else Kind.intra_4x4
    own.kind = mb.kind

    if mb.kind == Kind.pcm:
        _pcm(c, mb, own)
        return
    if mb.kind == Kind.direct:
        mb.partition = QUARTERS
    elif mb.kind == Kind.inter:
        inter_prediction(c, mb, own, left, above)
    else:
        intra_prediction(c, mb, own, left, above)

    if mb.kind != Kind.intra_16x16:
        mb.pattern = _pattern(c, mb, left, above)
    may_choose = mb.kind <= Kind.inter and c.allows_8x8 and mb.pattern & 15
    if may_choose and not _has_small_blocks(c, mb):
        mb.transform_8x8 = flag(c, E.transform_size_8x8_flag, wants_8x8, size_context)
    if mb.pattern or mb.kind == Kind.intra_16x16:
        mb.qp_delta = _qp_delta(c, wanted_delta)
        residual(c, mb, own, left, above)
