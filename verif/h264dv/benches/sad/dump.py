"""The lines of `sad`'s dump."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.dump import Layout
from h264dv.benches.sad.searches import RESULT
from h264model.blocks import BLOCKS


def _values(beats: NDArray[Any]) -> list[list[Any]]:
    return list(np.dstack([beats["vector"], beats["sad"]]).reshape(len(beats), -1).tolist())


SAD_LAYOUT = Layout(RESULT, len(BLOCKS), {}, {"imv": ["%d", "%d"], "sad": "%d"}, _values)
