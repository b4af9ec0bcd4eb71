"""The Hadamard transform, and with it how well a block is predicted."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from h264model.blocks import Integers

_Values = TypeVar("_Values", int, NDArray[Any])  # a number in compiled code, or many at once


def hadamard_4(
    a: _Values, b: _Values, c: _Values, d: _Values
) -> tuple[_Values, _Values, _Values, _Values]:
    """Of one row or column."""
    left_sum, right_sum, left_step, right_step = a + b, c + d, a - b, c - d
    return (
        left_sum + right_sum,
        left_sum - right_sum,
        left_step - right_step,
        left_step + right_step,
    )


def satd_4x4(residual: NDArray[Any]) -> Any:
    """Half the sum of the absolute Hadamard coefficients of the blocks [y, x, ...].

    All sixteen coefficients have one parity, so nothing is rounded.
    """
    rows = (
        hadamard_4(residual[0, 0], residual[0, 1], residual[0, 2], residual[0, 3]),
        hadamard_4(residual[1, 0], residual[1, 1], residual[1, 2], residual[1, 3]),
        hadamard_4(residual[2, 0], residual[2, 1], residual[2, 2], residual[2, 3]),
        hadamard_4(residual[3, 0], residual[3, 1], residual[3, 2], residual[3, 3]),
    )
    total = 0
    for x in range(4):
        for coefficient in hadamard_4(rows[0][x], rows[1][x], rows[2][x], rows[3][x]):
            total += abs(coefficient)
    return total >> 1


def satd(residual: NDArray[np.number]) -> Integers:
    """Of each block [..., 4, 4] of differences of 8-bit samples."""
    # The sum is at most 16 x 1,020, and numpy is fastest on narrow numbers that lie side by side.
    by_place = np.ascontiguousarray(np.moveaxis(residual, (-2, -1), (0, 1)), np.int16)
    return np.asarray(satd_4x4(by_place), np.int64)
