"""Inter macroblocks as work for `mc`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from h264dv.benches.mc.blocks import Block
from h264dv.benches.mc.memory import WORD_BYTES, Pictures
from h264dv.benches.shared.stages.base import Work
from h264dv.benches.shared.stages.cells import ALL_CELLS, LUMA_CELLS, NUMBERS, cell_name, cells_of
from h264dv.benches.shared.stages.layouts import MC_BLOCK, PREDICTED_CELL
from h264dv.kit import Beats
from h264model.picture import Picture
from h264model.records import Array, Table
from h264model.stages.interpolation import MARGIN
from h264model.stages.references import Motion, ReferenceLists, References
from h264model.stages.samples import MacroblockSamples

ALONE, FIRST, SECOND = range(3)  # a list's turn


class InterMacroblocks(NamedTuple):
    """Of one slice."""

    name: str
    columns: int
    rows: int
    has_chroma: bool
    lists: ReferenceLists
    addresses: Array
    motions: Table[Motion]
    blocks: Sequence[Sequence[Block]]
    predictions: Table[MacroblockSamples]


class Compensations(Work):
    """Its blocks get their addresses as it is played."""

    def __init__(self, own: InterMacroblocks, references: References) -> None:
        super().__init__()
        self.own, self.macroblocks = own, len(own.addresses)
        self.fields, self._slots = _fields_of(own)
        self.pictures = {int(slot): _picture(references, slot) for slot in np.unique(self._slots)}
        self._cells = ALL_CELLS if own.has_chroma else LUMA_CELLS
        self.expect_errors(np.zeros(self.macroblocks, bool))

    def expect_errors(self, has_failed: Array) -> None:
        """By macroblock. The samples of such a one mean nothing."""
        self.has_failed = has_failed
        beats = Beats.from_fields(
            PREDICTED_CELL,
            samples=cells_of(self.own.predictions)[:, : self._cells],
            number=NUMBERS[: self._cells],
            bus_error=has_failed[:, None],
        )
        if has_failed.any():
            mask = PREDICTED_CELL.mask("samples")
            beats = beats.ignoring(data=[mask * n for n in has_failed.repeat(self._cells).tolist()])
        self.due = {"samples": beats}

    def place(self, memory: Pictures) -> None:
        places = np.zeros((max(self.pictures) + 1, 3), np.int64)
        for slot, picture in self.pictures.items():
            places[slot] = memory.place_of(picture)
        luma, chroma, stride = (places[self._slots] // WORD_BYTES).T
        self.fields |= {"luma_address": luma, "chroma_address": chroma, "stride": stride}
        self.sent = {"blocks": Beats.from_fields(MC_BLOCK, **self.fields)}

    def locate(self, stream: str, index: int) -> str:
        n, number = divmod(index, self._cells)
        return f"{self.own.name}, macroblock {self.own.addresses[n]}, {cell_name(number)}"


def _picture(references: References, slot: int) -> Picture:
    luma = references.luma[slot, 0, MARGIN:-MARGIN, MARGIN:-MARGIN]
    return Picture(luma.copy(), np.moveaxis(references.chroma[slot], 0, -1).copy())


def _fields_of(own: InterMacroblocks) -> tuple[dict[str, Array], Array]:
    """Those of `MC_BLOCK` that say nothing of memory, and each beat's slot."""
    owners = np.repeat(np.arange(len(own.blocks)), [len(each) for each in own.blocks])
    areas = np.array([block for each in own.blocks for block in each])
    indices = own.motions["references"][owners, :, (areas[:, 1] & 2) + areas[:, 0] // 2]
    block, number = (indices >= 0).nonzero()
    n, index, (x, y), lists = owners[block], indices[block, number], areas[block, :2].T, own.lists
    rows, columns = divmod(own.addresses[n].astype(np.int64), own.columns)
    orders = np.stack(np.broadcast_arrays(lists.own_order, lists.orders[number, index]), axis=-1)
    fields = {
        "place": np.stack([4 * columns + x, 4 * rows + y], axis=-1),
        "size": areas[block, 2:] - 1,
        "vector": own.motions["vectors"][n, number, y, x],
        "turn": np.where(indices[block].min(axis=1) >= 0, FIRST + number, ALONE),
        "is_last": np.diff(n, append=-1) != 0,
        "last_macroblock": np.array([own.columns - 1, own.rows - 1]),
        "has_chroma": np.array(own.has_chroma),
        "parity_offset": lists.parity_offsets[number, index],
        "weighting": np.array(lists.weighting),
        "shifts": lists.shifts[:2],
        "weights": lists.weights[number, index, :, 0],
        "offsets": lists.weights[number, index, :, 1],
        "orders": orders % 2**16,
        "is_long_term": lists.is_long_term[number, index],
    }
    return fields, lists.slots[number, index]
