"""What a prediction would cost in distortion and bits, from the transforms of its residual.

The units are the quantiser's.
"""

from h264model.blocks import Samples
from h264model.compiled import compiled
from h264model.stages.levels import Scales, transform_block
from h264model.stages.quantiser import measure_dc, weigh

_QUADRANT_BITS = 10, 6  # of one that has levels, with the 4x4 and with the 8x8 transform


@compiled
def estimate_quadrant(
    source: Samples,
    prediction: Samples,
    quadrant: int,
    side: int,
    qp: int,
    price: int,
    work: Scales,
) -> tuple[int, int]:
    """With levels, and with none."""
    left, top = 8 * (quadrant & 1), 4 * (quadrant & 2)
    coded, dropped = price * _QUADRANT_BITS[side // 8], 0
    for n in range(4 if side == 4 else 1):
        transform_block(source, prediction, left + 4 * (n & 1), top + 2 * (n & 2), side, qp, work)
        _, with_levels, without = weigh(work.sizes, side, price)
        coded, dropped = coded + with_levels, dropped + without
    return coded, dropped


@compiled
def estimate_square(source: Samples, prediction: Samples, qp: int, price: int, work: Scales) -> int:
    """Of Intra 16x16."""
    total = 0
    for n in range(16):
        transform_block(source, prediction, 4 * (n & 3), n & 12, 4, qp, work)
        work.dcs[n], work.sizes.each[0] = work.block[0], 0
        total += weigh(work.sizes, 4, price)[1]
    measure_dc(work.dcs[:], qp, work.sizes)
    return total + weigh(work.sizes, 4, price)[1]
