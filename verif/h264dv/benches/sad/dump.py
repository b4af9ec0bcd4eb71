"""Writes what the core put out as JSON Lines, with no look at the model."""

import json
from typing import TextIO

import numpy as np

from h264dv.benches.sad.searches import RESULT
from h264dv.kit import Observed
from h264model.blocks import BLOCKS

DUMP_FORMAT = 1

# Filling a template is several times faster than json.dumps, and keeps up with the core.
_LINE = (
    json.dumps(
        {
            "format": DUMP_FORMAT,
            "frame": "%d",
            "mb": ["%d", "%d"],
            "blocks": [{**block._asdict(), "imv": ["%d", "%d"], "sad": "%d"} for block in BLOCKS],
        }
    ).replace('"%d"', "%d")
    + "\n"
)


class Dump:
    def __init__(self, file: TextIO, columns: int, rows: int) -> None:
        self.macroblocks = 0
        self._file, self._columns, self._rows = file, columns, rows
        self._unwritten = np.empty(0, RESULT)

    def write(self, observed: Observed) -> None:
        results = np.concatenate([self._unwritten, observed.beats.data.view(RESULT).ravel()])
        whole, self._unwritten = np.split(results, [len(results) - len(results) % len(BLOCKS)])
        numbers = np.column_stack([whole["vector"], whole["sad"]]).reshape(-1, 3 * len(BLOCKS))
        for macroblock in numbers.tolist():
            frame, address = divmod(self.macroblocks, self._columns * self._rows)
            row, column = divmod(address, self._columns)
            self._file.write(_LINE % (frame + 1, column, row, *macroblock))
            self.macroblocks += 1
        self._file.flush()
