"""The tables of CABAC, H.264 clause 9.3, for frames and fields in 4:2:0."""

from collections.abc import Callable
from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np

from h264model.records import Array


def _numbers(text: str) -> Array:
    return np.array(text.split(), np.int64)


@cache
def context_lines() -> Array:
    """[context, model, (m, n)]. Model 0 is for I slices, and the others are 1 + cabac_init_idc."""
    rows = np.loadtxt(Path(__file__).with_name("cabac_contexts.txt"), np.int64)
    return rows[:, 1:].reshape(-1, 4, 2)


@cache
def initial_contexts(model: int, qp: int) -> Array:
    """Each as 2 pStateIdx + valMPS."""
    m, n = context_lines()[:, model].T
    state = ((m * qp >> 4) + n).clip(1, 126)
    return np.asarray(np.where(state < 64, 2 * (63 - state), 2 * (state - 64) + 1), np.uint8)


# Table 9-44: [pStateIdx, qCodIRangeIdx], four states a line.
LPS_SPANS = _numbers("""
    128 176 208 240   128 167 197 227   128 158 187 216   123 150 178 205
    116 142 169 195   111 135 160 185   105 128 152 175   100 122 144 166
     95 116 137 158    90 110 130 150    85 104 123 142    81  99 117 135
     77  94 111 128    73  89 105 122    69  85 100 116    66  80  95 110
     62  76  90 104    59  72  86  99    56  69  81  94    53  65  77  89
     51  62  73  85    48  59  69  80    46  56  66  76    43  53  63  72
     41  50  59  69    39  48  56  65    37  45  54  62    35  43  51  59
     33  41  48  56    32  39  46  53    30  37  43  50    29  35  41  48
     27  33  39  45    26  31  37  43    24  30  35  41    23  28  33  39
     22  27  32  37    21  26  30  35    20  24  29  33    19  23  27  31
     18  22  26  30    17  21  25  28    16  20  23  27    15  19  22  25
     14  18  21  24    14  17  20  23    13  16  19  22    12  15  18  21
     12  14  17  20    11  14  16  19    11  13  15  18    10  12  15  17
     10  12  14  16     9  11  13  15     9  11  12  14     8  10  12  14
      8   9  11  13     7   9  11  12     7   9  10  12     7   8  10  11
      6   8   9  11     6   7   9  10     6   7   8   9     2   2   2   2
""").reshape(64, 4)

# Table 9-45. A less probable bin in state 0 also turns valMPS round.
_STATE_AFTER_LPS = _numbers("""
     0  0  1  2  2  4  4  5  6  7  8  9  9 11 11 12 13 13 15 15 16 16 18 18 19 19 21 21 22 22 23 24
    24 25 26 26 27 27 28 29 29 30 30 30 31 32 32 33 33 33 34 34 35 35 35 36 36 36 37 37 37 38 38 63
""")
_CONTEXT_VALUES = list(product(range(64), (0, 1)))
AFTER_LPS = np.array([2 * _STATE_AFTER_LPS[n] + (mps ^ (n == 0)) for n, mps in _CONTEXT_VALUES])
AFTER_MPS = np.array([2 * (n + (n < 62)) + mps for n, mps in _CONTEXT_VALUES])

# Tables 9-34 and 9-40: the first context of each `BlockKind`, in a frame and in a field.
_MAP_OFFSETS = np.array([29, 0, 15, 44, 47])
CODED_CONTEXTS = 85 + np.array([8, 0, 4, 12, 16])
SIGNIFICANT_CONTEXTS = np.array([[*105 + _MAP_OFFSETS, 402], [*277 + _MAP_OFFSETS, 436]])
LAST_CONTEXTS = np.array([[*166 + _MAP_OFFSETS, 417], [*338 + _MAP_OFFSETS, 451]])
LEVEL_CONTEXTS = np.array([*227 + np.array([20, 0, 10, 30, 39]), 426])

# Table 9-43, by the place in an 8x8 block's scan: in a frame, then in a field.
SIGNIFICANT_8X8 = _numbers("""
     0  1  2  3  4  5  5  4  4  3  3  4  4  4  5  5  4  4  4  4  3
     3  6  7  7  7  8  9 10  9  8  7  7  6 11 12 13 11  6  7  8  9
    14 10  9  8  6 11 12 13 11  6  9 14 10  9 11 12 13 11 14 10 12

     0  1  1  2  2  3  3  4  5  6  7  7  7  8  4  5  6  9 10 10  8
    11 12 11  9  9 10 10  8 11 12 11  9  9 10 10  8 11 12 11  9  9
    10 10  8 13 13  9  9 10 10  8 13 13  9  9 10 10 14 14 14 14 14
""").reshape(2, 63)
LAST_8X8 = np.repeat(np.arange(9), [1, 15, 16, 8, 8, 4, 4, 4, 3])

TERMINATE = 276  # the context of the bin that tells I_PCM

# Tables 9-36 to 9-38: the bins of each type.
_I_BINS = [
    "0",
    *(
        f"10{ac}{chroma}{mode:02b}"
        for ac, chroma, mode in product("01", ("0", "10", "11"), range(4))
    ),
    "11",
]
_P_INTRA, _B_INTRA = "1", "111101"
_P_BINS = ["000", "011", "010", "001", "", *(_P_INTRA + each for each in _I_BINS)]
_B_BINS = [
    *("0", "100", "101"),
    *(f"110{n:03b}" for n in range(8)),
    "111110",
    *(f"111{n:04b}" for n in range(10)),
    "111111",
    *(_B_INTRA + each for each in _I_BINS),
]
_P_SUB_BINS = ["1", "00", "011", "010"]
_B_SUB_BINS = [
    *("0", "100", "101"),
    *(f"110{n:02b}" for n in range(4)),
    *(f"1110{n:02b}" for n in range(4)),
    *("11110", "11111"),
]


# Tables 9-39 and 9-41: the context of the bin that follows these.
def _intra_context(contexts: tuple[int, ...], bins: str) -> int:
    """The contexts are those of the first bin, luma's AC, chroma's two, and the mode's two."""
    if len(bins) < 2:
        return TERMINATE if bins else contexts[0]
    lacks_second_chroma_bin = len(bins) > 3 and bins[3] == "0"
    return contexts[len(bins) - 1 + lacks_second_chroma_bin]


def _p_context(bins: str) -> int:
    if bins.startswith(_P_INTRA):
        return _intra_context((17, 18, 19, 19, 20, 20), bins.removeprefix(_P_INTRA))
    return 14 + len(bins) + (bins == "01")


def _b_context(bins: str) -> int:
    if bins.startswith(_B_INTRA):
        return _intra_context((32, 33, 34, 34, 35, 35), bins.removeprefix(_B_INTRA))
    return {"": 27, "1": 30, "11": 31}.get(bins, 32)


def _p_sub_context(bins: str) -> int:
    return 21 + len(bins)


def _b_sub_context(bins: str) -> int:
    return {"": 36, "1": 37, "11": 38}.get(bins, 39)


# mb_type by the number of lists, then sub_mb_type. P_8x8ref0 has no bins.
FIRST_SUB_TYPES = 3
TYPE_BINS = [
    {value: bins for value, bins in enumerate(each) if bins}
    for each in (_I_BINS, _P_BINS, _B_BINS, _P_SUB_BINS, _B_SUB_BINS)
]
TYPE_CONTEXTS: list[Callable[[str], int]] = [
    partial(_intra_context, (3, 6, 7, 8, 9, 10)),
    _p_context,
    _b_context,
    _p_sub_context,
    _b_sub_context,
]
