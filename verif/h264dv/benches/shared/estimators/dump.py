"""The lines of the dumps of `ime`, `fme` and `me`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.shared.dump import LineForm
from h264dv.benches.shared.layouts import DECIDED, REFINED, SEARCHED
from h264model.blocks import BLOCKS
from h264model.motion.modes import Mode

_NUMBER, _PAIR = "%d", ["%d", "%d"]


def _searched(beats: NDArray[Any]) -> list[list[Any]]:
    fields = SEARCHED.unpack(beats)
    numbers = np.dstack([fields[name] for name in ("vector", "SAD", "vector_cost")])
    return list(numbers.reshape(len(beats), -1).tolist())


def _refined(beats: NDArray[Any]) -> list[list[Any]]:
    blocks, lines = REFINED.unpack(beats[:, :-1]), []
    names = "vector", "SAD", "quarter_vector", "SATD", "vector_cost"
    numbers = np.dstack([blocks[name] for name in names]).tolist()
    modes = (values.tolist() for values in DECIDED.unpack(beats[:, -1]).values())
    for each, mb_type, sub_types, cost in zip(numbers, *modes, strict=True):
        chosen = Mode(mb_type, tuple(sub_types)).blocks
        lines.append([mb_type, *sub_types, cost])
        for block, is_chosen in zip(each, chosen, strict=True):
            lines[-1] += [*block, "true" if is_chosen else "false"]
    return lines


INTEGER_LINE = LineForm(
    SEARCHED.beat_bytes,
    len(BLOCKS),
    {},
    {"imv": _PAIR, "sad": _NUMBER, "vector_cost": _NUMBER},
    _searched,
)
FRACTIONAL_LINE = LineForm(
    REFINED.beat_bytes,
    len(BLOCKS) + 1,
    {"mb_type": _NUMBER, "sub_mb_type": 2 * _PAIR, "cost": _NUMBER},
    {"imv": _PAIR, "sad": _NUMBER, "mv": _PAIR, "satd": _NUMBER, "vector_cost": _NUMBER}
    | {"chosen": "%s"},
    _refined,
)
