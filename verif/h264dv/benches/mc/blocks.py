"""The blocks into which a macroblock's prediction is cut."""

import numpy as np

from h264model.bitstream.macroblock import AREAS, DIRECT, PARTS, QUARTERS, Macroblock
from h264model.records import Array

Block = tuple[int, int, int, int]  # x, y, width and height in cells

_WHOLE = 0, 0, 4, 4


def blocks_of(mb: Macroblock, motion: Array) -> list[Block]:
    """Its partitions. Direct prediction has none, and gives the largest squares that move as one.

    `motion` is [y, x, all that a cell's prediction depends on].
    """
    partition, lists = int(mb.partition), mb.lists.tolist()
    if partition == QUARTERS and not any(lists) and _moves_as_one(motion, _WHOLE):
        return [_WHOLE]
    blocks: list[Block] = []
    for part in range(PARTS[partition]):
        sub_partition = int(mb.sub_partitions[part])
        if partition == QUARTERS and lists[part] == DIRECT:
            is_one = _moves_as_one(motion, tuple(AREAS[QUARTERS, part, 0, 0]))
            sub_partition = 0 if is_one else QUARTERS
        blocks += map(tuple, AREAS[partition, part, sub_partition, : PARTS[sub_partition]].tolist())
    return blocks


def _moves_as_one(motion: Array, block: Block) -> bool:
    x, y, width, height = block
    return bool(np.all(motion[y : y + height, x : x + width] == motion[y, x]))
