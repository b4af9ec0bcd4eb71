"""A picture as work for `intra`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from h264dv.benches.shared.stages.base import Work
from h264dv.benches.shared.stages.cells import LUMA_CELLS, cell_name, cells_of
from h264dv.benches.shared.stages.intra_order import is_predicted, requests_for
from h264dv.benches.shared.stages.layouts import CELL, INTRA_REQUEST
from h264dv.kit import Beats
from h264model.records import Array, Table
from h264model.stages.intra_macroblock import IntraModes
from h264model.stages.samples import MacroblockSamples


class IntraPicture(NamedTuple):
    name: str
    columns: int
    has_chroma: bool
    modes: Table[IntraModes]
    predictions: Table[MacroblockSamples]
    samples: Table[MacroblockSamples]


class Trial(NamedTuple):
    """Another mode, which is asked for just before a block's own."""

    address: int
    number: int
    mode: int
    cells: Array


class Predictions(Work):
    def __init__(self, picture: IntraPicture, order: Array, trials: Sequence[Trial] = ()) -> None:
        super().__init__()
        self.picture, self.trials, self.macroblocks = picture, trials, len(picture.modes)
        fields, is_sent = requests_for(picture.modes, order, picture.columns, picture.has_chroma)
        requests = INTRA_REQUEST.pack(**fields)

        is_there = (order < LUMA_CELLS) | picture.has_chroma
        is_due = is_there & is_predicted(picture.modes["kind"])[:, None]
        addresses = np.broadcast_to(np.arange(self.macroblocks)[:, None], order.shape)
        samples = CELL.pack(samples=cells_of(picture.samples)[addresses, order], number=order)
        due = CELL.pack(samples=cells_of(picture.predictions)[addresses, order], number=order)

        sent_at, due_at = (np.cumsum(each).reshape(each.shape) - 1 for each in (is_sent, is_due))
        sent_rows, due_rows, self._addresses = requests[is_sent], due[is_due], addresses[is_due]
        turns = [(order[each.address] == each.number).argmax() for each in trials]
        for trial, turn in sorted(zip(trials, turns, strict=True), key=_latest_first):
            asked = INTRA_REQUEST.unpack(requests[trial.address, 1 + turn])
            request = INTRA_REQUEST.pack(**asked | {"mode": trial.mode, "is_trial": 1})
            sent_rows = np.insert(sent_rows, sent_at[trial.address, 1 + turn], request, axis=0)
            numbers = trial.number + np.arange(len(trial.cells))
            at = [due_at[trial.address, turn]] * len(numbers)
            due_rows = np.insert(due_rows, at, CELL.pack(samples=trial.cells, number=numbers), 0)
            self._addresses = np.insert(self._addresses, at, trial.address)

        self.sent = {
            "requests": Beats.from_array(sent_rows, INTRA_REQUEST.beat_bytes),
            "samples": Beats.from_array(samples[is_there], CELL.beat_bytes),
        }
        self.due = {
            "predictions": replace(Beats.from_array(due_rows, CELL.beat_bytes), layout=CELL)
        }

    def locate(self, stream: str, index: int) -> str:
        number = CELL.values(self.due[stream].value(index))["number"]
        return f"{self.picture.name}, macroblock {self._addresses[index]}, {cell_name(number)}"


def _latest_first(entry: tuple[Trial, np.intp]) -> tuple[int, int]:
    trial, turn = entry
    return -trial.address, -int(turn)
