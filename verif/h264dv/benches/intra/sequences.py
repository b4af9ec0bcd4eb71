"""Pictures for `intra` that come from no stream."""

from collections.abc import Callable

import numpy as np

from h264dv.benches.intra.work import IntraPicture, Predictions, Trial
from h264dv.benches.shared.stages.cells import FIRST_CB, FIRST_CR, NUMBERS, cells_of
from h264dv.benches.shared.stages.intra_order import is_predicted, quickest_order
from h264dv.benches.shared.stages.random_intra import allowed_modes, set_mode
from h264model.bitstream.macroblock import Kind
from h264model.records import Array, Table
from h264model.stages.intra_macroblock import (
    Borders,
    Canvas,
    IntraModes,
    gather_borders,
    predict_intra,
)
from h264model.stages.samples import MacroblockSamples, Residual, add_residual, store

Painter = Callable[[int], Array]  # from a side to the samples that a plane should have


def painted(
    rng: np.random.Generator, modes: Table[IntraModes], columns: int, paint: Painter
) -> Predictions:
    """Each residual takes a grey prediction to the painted samples. Some blocks get trials."""
    count, rows = len(modes), len(modes) // columns
    luma = np.zeros((16 * rows, 16 * columns), np.uint8)
    chroma = np.zeros((2, 8 * rows, 8 * columns), np.uint8)
    predictions, samples = MacroblockSamples.table(count), MacroblockSamples.table(count)
    borders, canvas, has_chroma = Borders.new(), Canvas.new(), rng.random() < 0.9
    trials = []
    for address, own in enumerate(modes):
        row, column = divmod(address, columns)
        samples[address] = MacroblockSamples.new(luma=paint(16), chroma=[paint(8), paint(8)])
        if is_predicted(np.array(own.kind)):
            residual = Residual.new(luma=samples[address].luma, chroma=samples[address].chroma)
            residual.luma -= 128
            residual.chroma -= 128
            gather_borders(luma, chroma, column, row, own.available, borders)
            predict_intra(own, borders, residual, canvas, predictions[address])
            add_residual(predictions[address], residual, samples[address])
            if rng.random() < 0.4:
                trials += _trials(rng, modes[address : address + 1], address, borders, residual)
        store(samples[address], luma, chroma, column, row)
    order = quickest_order(modes["kind"])
    order[rng.random(count) < 0.5] = NUMBERS
    picture = IntraPicture("a random picture", columns, has_chroma, modes, predictions, samples)
    return Predictions(picture, order, [t for t in trials if has_chroma or t.number < FIRST_CB])


def _trials(
    rng: np.random.Generator,
    modes: Table[IntraModes],
    address: int,
    borders: Borders,
    residual: Residual,
) -> list[Trial]:
    """Every mode of one block. The blocks before it keep theirs, and so their samples."""
    other, out = modes.copy()[0], MacroblockSamples.table(1)
    cells = (1, 4, 16)[other.kind - Kind.intra_4x4]
    number = int(rng.choice([*range(0, FIRST_CB, cells), FIRST_CB, FIRST_CR]))
    cells = cells if number < FIRST_CB else 4
    trials = []
    for mode in allowed_modes(other, number).tolist():
        set_mode(other, number, mode)
        predict_intra(other, borders, residual, Canvas.new(), out[0])
        trials.append(Trial(address, number, mode, cells_of(out)[0, number : number + cells]))
    return trials


def steps(rng: np.random.Generator, side: int) -> Array:
    """Black and white quarters, which give plane prediction its steepest slopes."""
    quarters = 255 * rng.integers(2, size=(2, 2))
    return np.asarray(quarters.repeat(side // 2, 0).repeat(side // 2, 1), np.uint8)
