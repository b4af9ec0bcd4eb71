"""The lines of `sad`'s dump."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.shared.dump import LineForm
from h264dv.benches.shared.layouts import SAD_RESULT
from h264model.blocks import BLOCKS


def _values(beats: NDArray[Any]) -> list[list[Any]]:
    fields = SAD_RESULT.unpack(beats)
    return list(np.dstack([fields["vector"], fields["SAD"]]).reshape(len(beats), -1).tolist())


SAD_LINE = LineForm(
    SAD_RESULT.beat_bytes, len(BLOCKS), {}, {"imv": ["%d", "%d"], "sad": "%d"}, _values
)
