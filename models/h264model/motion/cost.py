"""What a vector costs to code."""

import numpy as np
from numpy.typing import ArrayLike

from h264model.blocks import Integers


def vector_bits(difference: ArrayLike) -> Integers:
    """The length of se(v), clause 9.1, for each component of a difference in quarter samples."""
    _, significant_bits = np.frexp(np.asarray(difference, np.float64))
    bits: Integers = 2 * significant_bits.astype(np.int64) + 1
    return bits
