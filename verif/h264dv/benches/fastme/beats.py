"""The layout of `fastme`'s two streams."""

import numpy as np

from h264dv.benches.me.frames import REFINED, REFINED_FIELDS

MODE = np.dtype([("partition", "u1"), ("directions", "u1"), ("hits", "<u2"), ("cost", "<u8")])
MODE_FIELDS = ("partition", 0), ("directions", 8), ("hits", 16), ("cost", 32)
BOTH_FIELDS = ("zeros", 0), *REFINED_FIELDS[-2:]
RESULT_BYTES = REFINED.itemsize

PREDICTION_BYTES = 4
PREDICTION_ROWS = 24  # of 16 bytes: the luma, then Cb and Cr in pairs
PREDICTION_BEATS = 16 * PREDICTION_ROWS // PREDICTION_BYTES
