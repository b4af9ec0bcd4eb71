"""Writes what an estimator put out as JSON Lines, with no look at the model."""

import json
import re
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TextIO

import numpy as np
from numpy.typing import NDArray

from h264dv.kit import Observed
from h264model.blocks import BLOCKS

DUMP_FORMAT = 1


class LineForm(NamedTuple):
    """From a core's beats to the keys of a line. A value is `%d` or `%s`, or a list of them."""

    beat_bytes: int
    beats: int  # of a macroblock
    macroblock_keys: dict[str, Any]
    block_keys: dict[str, Any]
    values: Callable[
        [NDArray[Any]], list[list[Any]]
    ]  # of [macroblock, beat, byte], in the keys' order


class Writer(Protocol):
    macroblocks: int  # written so far

    def write(self, observed: Observed) -> None: ...


class Dump:
    def __init__(self, file: TextIO, columns: int, rows: int, form: LineForm) -> None:
        self.macroblocks = 0
        self._file, self._columns, self._rows, self._form = file, columns, rows, form
        self._unwritten = np.empty((0, form.beat_bytes), np.uint8)
        # Filling a template is several times faster than json.dumps, and keeps up with the core.
        line = {"format": DUMP_FORMAT, "frame": "%d", "mb": ["%d", "%d"], **form.macroblock_keys}
        line["blocks"] = [block._asdict() | form.block_keys for block in BLOCKS]
        self._line = re.sub(r'"(%.)"', r"\1", json.dumps(line)) + "\n"

    def write(self, observed: Observed) -> None:
        form = self._form
        results = np.concatenate([self._unwritten, observed.beats.data])
        whole, self._unwritten = np.split(results, [len(results) - len(results) % form.beats])
        macroblocks = whole.reshape(-1, form.beats, form.beat_bytes)
        for macroblock in form.values(macroblocks) if len(whole) else []:
            frame, address = divmod(self.macroblocks, self._columns * self._rows)
            row, column = divmod(address, self._columns)
            self._file.write(self._line % (frame + 1, column, row, *macroblock))
            self.macroblocks += 1
        self._file.flush()
