"""Stage 3: a macroblock's intra modes, its levels and its reconstruction."""

from h264model.bitstream.macroblock import CELLS, Kind, Macroblock
from h264model.blocks import Samples
from h264model.compiled import clip, compiled, widened
from h264model.enc.costs import WEIGHTS, Trials
from h264model.enc.intra_search import (
    choose_block,
    choose_chroma,
    choose_square,
    lay_border,
    likely_at,
)
from h264model.enc.records import Built, Choice, Setup, Source
from h264model.records import Record, Table, field
from h264model.stages.intra import CHROMA_MODES, DC, predict_square
from h264model.stages.intra_macroblock import Borders, Canvas, IntraModes, gather_borders
from h264model.stages.levels import Scales, quantise_chroma, quantise_luma, quantise_square
from h264model.stages.reconstruction import (
    LARGEST_VALUE,
    Coefficients,
    inverse_4x4,
    inverse_8x8,
    residual_of,
    scale,
    scale_8x8,
)
from h264model.stages.samples import MacroblockSamples, Residual, add_residual, store
from h264model.stages.vectors import UNUSED

_LARGEST = LARGEST_VALUE - 1 - 32  # many decoders add the rounding of 32 at the start
_LARGEST_LEVEL = 2063  # CAVLC can code it with a level_prefix of 15
_BLANK = Built.table(1)


class Building(Record):
    """Room for the work on one macroblock."""

    borders: Borders = field(Borders)
    canvas: Canvas = field(Canvas)
    trials: Trials = field(Trials)
    scales: Scales = field(Scales)
    coefficients: Coefficients = field(Coefficients)
    prediction: MacroblockSamples = field(MacroblockSamples)
    residual: Residual = field(Residual)


@compiled
def _price(s: Setup) -> int:
    return 0 if s.omitted.cutting_off else s.price


@compiled
def _luma_block(source: Samples, s: Setup, number: int, work: Building, mb: Macroblock) -> bool:
    prediction = work.prediction.luma[:]
    return quantise_luma(source, prediction, number, s.scaling, _price(s), work.scales, mb)


@compiled
def _add_block(s: Setup, number: int, has_levels: bool, mb: Macroblock, work: Building) -> None:
    """Onto the canvas, for the next block to predict from."""
    side, block = 8 if mb.transform_8x8 else 4, work.coefficients.block[:]
    if has_levels and side == 8:
        scale_8x8(mb.luma[16 * number :], s.scaling, 0, mb.qp, block)
        inverse_8x8(block)
    elif has_levels:
        scale(mb.luma[16 * number :], s.scaling, 0, mb.qp, block)
        inverse_4x4(block)
    left, top = 4 * CELLS[number, 0], 4 * CELLS[number, 1]
    for y in range(side):
        for x in range(side):
            sample = (
                widened(work.prediction.luma[top + y, left + x]) + block[side * y + x] * has_levels
            )
            work.canvas.samples[1 + top + y, 1 + left + x] = clip(sample, 0, 255)


@compiled
def _intra_blocks(
    source: Samples, s: Setup, left: IntraModes, above: IntraModes, work: Building, out: Built
) -> None:
    cells, prediction = 2 if out.levels.transform_8x8 else 1, work.prediction.luma[:]
    weight = WEIGHTS[out.levels.qp]
    lay_border(work.borders.luma[:], work.canvas)
    for number in range(0, 16, cells * cells):
        x, y = CELLS[number, 0], CELLS[number, 1]
        likely = likely_at(out.modes, left, above, x, y, cells)
        choose_block(
            source, x, y, cells, likely, weight, work.canvas, out.modes, work.trials, prediction
        )
        has_levels = _luma_block(source, s, number, work, out.levels)
        _add_block(s, number, has_levels, out.levels, work)


@compiled
def _intra_square(source: Samples, s: Setup, work: Building, out: Built) -> None:
    border, prediction = work.borders.luma[:], work.prediction.luma[:]
    out.modes.square_mode = choose_square(
        source, border, out.modes.available, work.trials, prediction
    )
    quantise_square(source, prediction, s.scaling, _price(s), work.scales, out.levels)


@compiled
def _intra(source: Source, s: Setup, may_code: bool, work: Building, built: Table[Built]) -> None:
    """Without levels, the modes are those that take the fewest bits."""
    out, wanted, available = built[source.address], source.samples, source.available
    modes, borders, prediction = out.modes, work.borders, work.prediction
    if not may_code:
        modes.square_mode = DC
        predict_square(DC, borders.luma[:], available, prediction.luma[:])
    elif modes.kind == Kind.intra_16x16:
        _intra_square(wanted.luma[:], s, work, out)
    else:
        left, above = built[max(source.address - 1, 0)], built[max(source.address - s.columns, 0)]
        _intra_blocks(wanted.luma[:], s, left.modes, above.modes, work, out)
    if may_code:
        weight = WEIGHTS[out.levels.qp]
        modes.chroma_mode = choose_chroma(
            wanted.chroma[:],
            borders.chroma[:],
            available,
            weight,
            work.trials,
            prediction.chroma[0],
        )
    for plane in range(2):
        mode = CHROMA_MODES[modes.chroma_mode]
        predict_square(mode, borders.chroma[plane], available, prediction.chroma[plane])


@compiled
def _has_legal_levels(mb: Macroblock) -> bool:
    """Only the DC levels can be so large."""
    largest = 0
    for n in range(16):
        largest = max(largest, abs(mb.luma_dc[n]), abs(mb.chroma_dc[n >> 2 & 1, n & 3]))
    return largest <= _LARGEST_LEVEL


@compiled
def build(
    source: Source,
    s: Setup,
    choice: Choice,
    may_code: bool,
    luma: Samples,
    chroma: Samples,
    work: Building,
    built: Table[Built],
) -> bool:
    """Into the picture too. False if a stream may not hold its levels."""
    built[source.address] = _BLANK[0]
    out, wanted = built[source.address], source.samples
    mb, modes = out.levels, out.modes
    mb.kind = choice.kind if may_code or choice.kind == Kind.inter else Kind.intra_16x16.value
    mb.qp, mb.transform_8x8, out.motion = (
        choice.qp,
        choice.transform_8x8 and may_code,
        choice.motion,
    )
    modes.kind, modes.available = mb.kind, source.available
    for cell in range(16):
        modes.cells[cell >> 2, cell & 3] = DC
    if choice.kind == Kind.inter:
        work.prediction = choice.prediction
        for number in range(0, 16 * may_code, 4 if mb.transform_8x8 else 1):
            if choice.worth_coding >> number // 4 & 1:
                _luma_block(wanted.luma[:], s, number, work, mb)
        mb.transform_8x8 &= mb.pattern > 0
    else:
        gather_borders(luma, chroma, source.column, source.row, source.available, work.borders)
        _intra(source, s, may_code, work, built)
    if may_code:
        quantise_chroma(
            wanted.chroma[:], work.prediction.chroma[:], s.scaling, _price(s), work.scales, mb
        )
    largest = residual_of(mb, s.scaling, work.coefficients, work.residual)
    add_residual(work.prediction, work.residual, out.samples)
    store(out.samples, luma, chroma, source.column, source.row)
    return largest <= _LARGEST and _has_legal_levels(mb)


@compiled
def build_raw(source: Source, luma: Samples, chroma: Samples, built: Table[Built]) -> None:
    """As I_PCM. Clause A.2 forbids its samples to be 0."""
    built[source.address] = _BLANK[0]
    out, wanted = built[source.address], source.samples
    out.levels.kind = out.modes.kind = Kind.pcm
    for cell in range(16):
        out.modes.cells[cell >> 2, cell & 3] = DC
    for n in range(8):
        out.motion.references[n >> 2, n & 3] = UNUSED
    for n in range(256):
        sample = max(wanted.luma[n >> 4, n & 15], 1)
        out.levels.pcm[n] = out.samples.luma[n >> 4, n & 15] = sample
    for n in range(128):
        sample = max(wanted.chroma[n >> 6, n >> 3 & 7, n & 7], 1)
        out.levels.pcm[256 + n] = out.samples.chroma[n >> 6, n >> 3 & 7, n & 7] = sample
    store(out.samples, luma, chroma, source.column, source.row)
