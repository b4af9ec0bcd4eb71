"""The lines of the dumps of `ime`, `fme` and `me`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.dump import Layout
from h264dv.benches.me.frames import DECIDED, REFINED, SATD_BITS, SEARCHED
from h264model.blocks import BLOCKS
from h264model.motion.modes import Mode

_NUMBER, _PAIR = "%d", ["%d", "%d"]


def _searched(beats: NDArray[Any]) -> list[list[Any]]:
    numbers: list[list[Any]] = (
        np.dstack([beats["imv"], beats["sad"], beats["vector_cost"]])
        .reshape(len(beats), -1)
        .tolist()
    )
    return numbers


def _refined(beats: NDArray[Any]) -> list[list[Any]]:
    blocks, lines = beats[:, :-1], []
    vector_cost, satd = np.divmod(blocks["costs"], 1 << SATD_BITS)
    numbers = np.dstack([blocks["imv"], blocks["sad"], blocks["mv"], satd, vector_cost]).tolist()
    for each, decided in zip(numbers, beats.view(DECIDED)[:, -1].tolist(), strict=True):
        mb_type, packed, _, cost = decided
        sub_types = tuple(packed >> 2 * n & 3 for n in range(4))
        chosen = Mode(mb_type % 4, sub_types).blocks
        lines.append([mb_type, *sub_types, cost])
        for block, is_chosen in zip(each, chosen, strict=True):
            lines[-1] += [*block, "true" if is_chosen else "false"]
    return lines


INTEGER_LAYOUT = Layout(
    SEARCHED, len(BLOCKS), {}, {"imv": _PAIR, "sad": _NUMBER, "vector_cost": _NUMBER}, _searched
)
FRACTIONAL_LAYOUT = Layout(
    REFINED,
    len(BLOCKS) + 1,
    {"mb_type": _NUMBER, "sub_mb_type": 2 * _PAIR, "cost": _NUMBER},
    {"imv": _PAIR, "sad": _NUMBER, "mv": _PAIR, "satd": _NUMBER, "vector_cost": _NUMBER}
    | {"chosen": "%s"},
    _refined,
)
