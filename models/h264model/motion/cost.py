"""What a vector costs to code, and how well a block is predicted."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from h264model.blocks import Integers

_HADAMARD = np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]], np.float32)
_HADAMARD_2D = np.kron(_HADAMARD, _HADAMARD)


def vector_bits(difference: ArrayLike) -> Integers:
    """The length of se(v), clause 9.1, for each component of a difference in quarter samples."""
    _, significant_bits = np.frexp(np.asarray(difference, np.float64))
    bits: Integers = 2 * significant_bits.astype(np.int64) + 1
    return bits


def satd(residual: NDArray[np.number]) -> Integers:
    """Half the sum of the absolute Hadamard coefficients of each block [..., 4, 4].

    All sixteen coefficients have one parity, so nothing is rounded.
    """
    # Floats are exact at this size, and their product is many times faster.
    coefficients = residual.astype(np.float32).reshape(-1, 16) @ _HADAMARD_2D
    halves = np.abs(coefficients, out=coefficients) @ np.full(16, 0.5, np.float32)
    return halves.astype(np.int64).reshape(residual.shape[:-2])
