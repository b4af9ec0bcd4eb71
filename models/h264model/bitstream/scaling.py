"""Scaling lists: H.264 clause 7.3.2.1.1.1, and the fall-back rules of table 7-2.

There are eight: Y, Cb and Cr for intra 4x4, the same for inter, then intra and inter 8x8.
"""

from collections.abc import Sequence

from h264model.bitstream.coder import Coder
from h264model.bitstream.elements import Element as E

Weights = tuple[int, ...]  # in zig-zag order
Matrices = tuple[Weights, ...]


def _weights(text: str) -> Weights:
    return tuple(map(int, text.split()))


# Tables 7-3 and 7-4.
_DEFAULT: Matrices = (
    *[_weights("6 13 13 20 20 20 28 28 28 28 32 32 32 37 37 42")] * 3,
    *[_weights("10 14 14 20 20 20 24 24 24 24 27 27 27 30 30 34")] * 3,
    _weights("""
         6 10 10 13 11 13 16 16 16 16 18 18 18 18 18 23 23 23 23 23 23 25 25 25 25 25 25 25 27 27
        27 27 27 27 27 27 29 29 29 29 29 29 29 31 31 31 31 31 31 33 33 33 33 33 36 36 36 36 38 38
        38 40 40 42"""),
    _weights("""
         9 13 13 15 13 15 17 17 17 17 19 19 19 19 19 21 21 21 21 21 21 22 22 22 22 22 22 22 24 24
        24 24 24 24 24 24 25 25 25 25 25 25 25 27 27 27 27 27 27 28 28 28 28 28 30 30 30 30 32 32
        32 33 33 35"""),
)
FLAT: Matrices = tuple((16,) * len(each) for each in _DEFAULT)
_FOLLOW_THE_ONE_BEFORE = (1, 2, 4, 5)


def scaling_lists(code: Coder, present_flag: E, count: int) -> list[Weights | None]:
    """All eight, of which the stream holds the first `count`; None for one that is left out."""
    lists = [_scaling_list(code, each) if code(present_flag) else None for each in _DEFAULT[:count]]
    return [*lists, *[None] * (len(_DEFAULT) - count)]


def filled_in(lists: Sequence[Weights | None], fall_back: Matrices | None = None) -> Matrices:
    """A PPS falls back on the matrices of its SPS, if that has any."""
    matrices: list[Weights] = []
    for number, (own, other) in enumerate(zip(lists, fall_back or _DEFAULT, strict=True)):
        matrices.append(own or (matrices[-1] if number in _FOLLOW_THE_ONE_BEFORE else other))
    return tuple(matrices)


def _scaling_list(code: Coder, default: Weights) -> Weights:
    weights: list[int] = []
    while len(weights) < len(default):
        weight = ((weights[-1] if weights else 8) + code(E.delta_scale)) % 256
        if not weight:
            return (*weights, *weights[-1:] * (len(default) - len(weights))) or default
        weights.append(weight)
    return tuple(weights)
