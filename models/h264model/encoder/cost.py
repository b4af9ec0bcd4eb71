"""How well a part of a macroblock is predicted."""

import numpy as np

from h264model.blocks import Samples
from h264model.compiled import allocating
from h264model.stages.transform import block_satd


@allocating
def area_satd(source: Samples, prediction: Samples, x: int, y: int, width: int, height: int) -> int:
    """The sum over the 4x4 blocks of that rectangle."""
    residual, total = np.empty((4, 4), np.int64), 0
    for top in range(y, y + height, 4):
        for left in range(x, x + width, 4):
            for v in range(4):
                for u in range(4):
                    at = top + v, left + u
                    residual[v, u] = np.int64(source[at]) - prediction[at]
            total += block_satd(residual)
    return total
