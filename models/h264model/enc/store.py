"""What the core keeps in memory of its reference pictures."""

import numpy as np

from h264model.bitstream.slice_header import BOTTOM
from h264model.enc.order import B, Task
from h264model.enc.settings import Layout
from h264model.picture import Picture
from h264model.records import Array
from h264model.stages.compensation import field_offset
from h264model.stages.references import ReferenceLists, References


def _slot(buffer: int, structure: int) -> int:
    return buffer + 2 * (structure == BOTTOM)


class Store:
    """Two frame buffers, each with a flag for every 8x8 block that stood still."""

    def __init__(self, layout: Layout, fields: int) -> None:
        self.references = References.empty(2 * fields, layout.columns, layout.rows)
        self._still = np.zeros((2 * fields, layout.size), np.uint8)

    def lists(self, task: Task) -> ReferenceLists:
        lists = ReferenceLists.new()
        for number, each in enumerate(task.references):
            for index, (buffer, structure) in enumerate(each):
                lists.slots[number, index] = _slot(buffer, structure)
                lists.pictures[number, index] = 4 * buffer + structure
                offset = field_offset(task.structure == BOTTOM, structure == BOTTOM)
                lists.parity_offsets[number, index] = offset
        return lists

    def still(self, task: Task) -> Array:
        """colZeroFlag of each macroblock's quadrants, as bits. Only a B picture needs it."""
        flags: Array = self._still[_slot(*task.references[1][0]) if task.kind == B else 0]
        return flags

    def keep(self, task: Task, samples: Picture, motions: Array) -> None:
        slot = _slot(task.buffer, task.structure)
        self.references.load(slot, samples)
        lengths = abs(motions["vectors"][:, 0, ::2, ::2]).max(axis=-1).reshape(-1, 4)
        is_still = (motions["references"][:, 0] == 0) & (lengths <= 1)
        self._still[slot] = np.packbits(is_still, axis=1, bitorder="little")[:, 0]
