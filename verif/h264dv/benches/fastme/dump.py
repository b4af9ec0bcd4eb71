"""Writes what `fastme` put out as JSON Lines, with no look at the model."""

import json
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.dump import DUMP_FORMAT
from h264dv.benches.fastme.beats import MODE
from h264dv.benches.me.frames import REFINED, SATD_BITS
from h264dv.kit import Observed
from h264model.blocks import BLOCKS
from h264model.motion.fast import LEADS
from h264model.motion.subsampled import QUADRANT_BLOCKS

_DIRECTIONS = ("l0", "l1", "bi", "invalid")


class FastDump:
    def __init__(self, file: TextIO, columns: int, rows: int) -> None:
        self.macroblocks = 0
        self._file, self._columns, self._rows = file, columns, rows
        self._unwritten = np.empty(0, REFINED)

    def write(self, observed: Observed) -> None:
        if observed.stream.name != "result":
            return
        ends = len(self._unwritten) + 1 + np.flatnonzero(observed.beats.last)
        beats = np.concatenate([self._unwritten, observed.beats.data.view(REFINED).ravel()])
        *whole, self._unwritten = np.split(beats, ends)
        for macroblock in whole:
            frame, address = divmod(self.macroblocks, self._columns * self._rows)
            row, column = divmod(address, self._columns)
            line = {"format": DUMP_FORMAT, "frame": frame + 1, "mb": [column, row]}
            self._file.write(json.dumps(line | _macroblock(macroblock)) + "\n")
            self.macroblocks += 1
        self._file.flush()


def _macroblock(beats: NDArray[Any]) -> dict[str, Any]:
    partition, directions, hits, cost = beats.view(MODE)[-1].tolist()
    quadrants = np.flatnonzero(LEADS[partition % 4]).tolist()
    results = [_result(*beat) for beat in beats[:-1].tolist()]
    each = len(results) // len(quadrants)  # 1 in a P picture, 3 in a B picture
    blocks = []
    for number, quadrant in enumerate(quadrants if each else []):
        own, direction = results[each * number :][:each], directions >> 2 * quadrant & 3
        lists = [one | {"hit": bool(hits >> 2 * quadrant + n & 1)} for n, one in enumerate(own[:2])]
        block = BLOCKS[QUADRANT_BLOCKS[partition % 4, quadrant]]._asdict()
        block |= {"chosen": True, "direction": _DIRECTIONS[direction], **lists[-(direction == 1)]}
        if each == 3:
            block |= {"lists": lists, "bi_satd": own[2]["satd"]}
        blocks.append(block)
    return {
        "type": "B" if each == 3 else "P",
        "partition": partition,
        "cost": cost,
        "blocks": blocks,
    }


def _result(sad: int, whole: NDArray[Any], vector: NDArray[Any], costs: int) -> dict[str, Any]:
    vector_cost, satd = divmod(costs, 1 << SATD_BITS)
    vectors = {"imv": whole.tolist(), "sad": sad, "mv": vector.tolist()}
    return vectors | {"satd": satd, "vector_cost": vector_cost}
