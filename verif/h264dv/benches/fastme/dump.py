"""Writes what `fastme` put out as JSON Lines, with no look at the model."""

import json
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.shared.dump import DUMP_FORMAT
from h264dv.benches.shared.layouts import FAST_MODE, REFINED
from h264dv.kit import Observed
from h264model.blocks import BLOCKS
from h264model.motion.fast import LEADS
from h264model.motion.subsampled import QUADRANT_BLOCKS

_DIRECTIONS = ("l0", "l1", "bi", "invalid")


class FastDump:
    def __init__(self, file: TextIO, columns: int, rows: int) -> None:
        self.macroblocks = 0
        self._file, self._columns, self._rows = file, columns, rows
        self._unwritten = np.empty((0, REFINED.beat_bytes), np.uint8)

    def write(self, observed: Observed) -> None:
        if observed.stream.name != "result":
            return
        ends = len(self._unwritten) + 1 + np.flatnonzero(observed.beats.last)
        beats = np.concatenate([self._unwritten, observed.beats.data])
        *whole, self._unwritten = np.split(beats, ends)
        for macroblock in whole:
            frame, address = divmod(self.macroblocks, self._columns * self._rows)
            row, column = divmod(address, self._columns)
            line = {"format": DUMP_FORMAT, "frame": frame + 1, "mb": [column, row]}
            self._file.write(json.dumps(line | _macroblock(macroblock)) + "\n")
            self.macroblocks += 1
        self._file.flush()


def _macroblock(beats: NDArray[Any]) -> dict[str, Any]:
    *words, mode = (int.from_bytes(beat.tobytes(), "little") for beat in beats)
    partition, directions, hits, cost = FAST_MODE.values(mode).values()
    quadrants = np.flatnonzero(LEADS[partition]).tolist()
    results = list(map(_result, words))
    each = len(results) // len(quadrants)  # 1 in a P picture, 3 in a B picture
    blocks = []
    for number, quadrant in enumerate(quadrants if each else []):
        own, direction = results[each * number :][:each], directions[quadrant]
        lists = [one | {"hit": bool(hits[quadrant] >> n & 1)} for n, one in enumerate(own[:2])]
        block = BLOCKS[QUADRANT_BLOCKS[partition, quadrant]]._asdict()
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


def _result(beat: int) -> dict[str, Any]:
    sad, whole, vector, satd, vector_cost = REFINED.values(beat).values()
    return {"imv": whole, "sad": sad, "mv": vector, "satd": satd, "vector_cost": vector_cost}
