"""The measures by which the searches compare their candidates."""

import numpy as np
from numba.extending import register_jitable

from h264model.blocks import Integers, Samples
from h264model.compiled import compiled, widened
from h264model.records import Array, Record, field
from h264model.stages.satd import hadamard_4
from h264model.stages.vectors import Block

# By QP: the SATD that a bit is worth.
WEIGHTS = np.maximum(np.rint(np.sqrt(0.85 * 2 ** ((np.arange(52) - 12) / 3))), 1).astype(np.int64)
_SIGNED_BITS = np.array([2 * size.bit_length() + 1 for size in range(2**12)])
_MOST_CELLS = 32
register_jitable(hadamard_4)


class Trials(Record):
    """Predictions of one block side by side, so that the loop over their cells is long."""

    source: Samples = field(np.uint8, 16, 4 * _MOST_CELLS)
    predictions: Samples = field(np.uint8, 16, 4 * _MOST_CELLS)
    columns: Array = field(np.int32, _MOST_CELLS)
    satds: Integers = field(np.int64, 9)


@compiled
def vector_weight(qp: int, list_count: int) -> int:
    """A B picture is no reference, so its bits are dearer."""
    return int(WEIGHTS[qp] * (list_count + 1) >> 1)


@compiled
def difference_bits(x: int, y: int) -> int:
    """Of a vector's difference under CAVLC."""
    return int(_SIGNED_BITS[abs(x)] + _SIGNED_BITS[abs(y)])


@compiled
def repeat_source(source: Samples, block: Block, count: int, trials: Trials) -> None:
    left, top, width, height = 4 * block[0], 4 * block[1], 4 * block[2], 4 * block[3]
    for y in range(height):
        wanted, line = source[top + y, left:], trials.source[y]
        for x in range(0, width, 4):
            a, b, c, d = wanted[x], wanted[x + 1], wanted[x + 2], wanted[x + 3]
            for n in range(count):
                cell = line[width * n + x :]
                cell[0], cell[1], cell[2], cell[3] = a, b, c, d


@compiled
def _transformed_row(a: Samples, b: Samples, x: int) -> tuple[int, int, int, int]:
    return hadamard_4(
        widened(a[x]) - b[x],
        widened(a[x + 1]) - b[x + 1],
        widened(a[x + 2]) - b[x + 2],
        widened(a[x + 3]) - b[x + 3],
    )


@compiled
def _add_cells(source: Samples, prediction: Samples, y: int, count: int, out: Array) -> None:
    for n in range(count):
        a = _transformed_row(source[y], prediction[y], 4 * n)
        b = _transformed_row(source[y + 1], prediction[y + 1], 4 * n)
        c = _transformed_row(source[y + 2], prediction[y + 2], 4 * n)
        d = _transformed_row(source[y + 3], prediction[y + 3], 4 * n)
        total = 0
        for u in range(4):
            for coefficient in hadamard_4(a[u], b[u], c[u], d[u]):
                total += abs(np.int16(coefficient))  # type: ignore[assignment]  # narrow is quick
        out[n] += total >> 1


@compiled
def find_satds(block: Block, count: int, trials: Trials) -> None:
    """Of the first so many predictions."""
    _, _, width, height = block
    for n in range(_MOST_CELLS):
        trials.columns[n] = 0
    for y in range(0, 4 * height, 4):
        _add_cells(trials.source[:], trials.predictions[:], y, count * width, trials.columns[:])
    for n in range(count):
        trials.satds[n] = 0
        for x in range(width):
            trials.satds[n] += trials.columns[width * n + x]
