"""Where the clocks and the bits of a stream go: by part of the syntax, and by macroblock."""

import numpy as np

from h264dv.benches.vld.units import Units
from h264dv.exchange import COSTS_FILE
from h264dv.kit import Observed
from h264model.bitstream import Element as E
from h264model.bitstream.elements import MOST_MACROBLOCKS

PARTS = ("headers", "types and skips", "PCM", "intra modes", "motion", "pattern and QP", "residual")
_RESIDUAL = len(PARTS) - 1

# By a record's top byte.
_PART = np.zeros(256, int)
for _part, _first in enumerate(
    (E.mb_skip_run, E.pcm_alignment_zero_bits, E.prev_intra4x4_pred_mode_flag, E.sub_mb_type), 1
):
    _PART[_first : E.coded_block_pattern] = _part
_PART[[E.coded_block_pattern, E.mb_qp_delta]] = _RESIDUAL - 1
_PART[128:] = _RESIDUAL


class Costs:
    """Clocks are the core's; bits are the model's count of the same elements."""

    def __init__(self) -> None:
        self._parts = np.zeros((2, len(PARTS)))  # clocks, bits
        self._places = np.zeros((3, MOST_MACROBLOCKS + 1))  # clocks, bits, macroblocks
        self._size = (1, 1)
        self._before: tuple[int, int, int] | None = None  # a record's cycle, top byte and address

    def add_bits(self, units: Units) -> Units:
        for unit in units.units:
            values = {each.element: each.value for each in unit.headers}
            if E.frame_cropping_flag in values:
                sides = E.pic_height_in_map_units_minus1, E.pic_width_in_mbs_minus1
                self._size = values[sides[0]] + 1, values[sides[1]] + 1
        element = units.trace["element"]
        counted = units.trace[(element <= E.mb_qp_delta) | (element == E.block)]
        parts, bits = _PART[counted["element"]], counted["bits"].astype(float)
        np.add.at(self._parts[1], parts, bits)
        np.add.at(self._places[1], counted["address"], bits * (parts > 0))
        return units

    def add_clocks(self, observed: Observed) -> None:
        """The clocks up to the next record belong to this one, or after mb_qp_delta to blocks."""
        records = observed.beats.data.view("<u8").ravel()
        cycle, top, address = self._before or (int(observed.cycles[0]), 0, 0)
        tops = np.append(top, (records >> 56).astype(int))
        addresses = np.append(address, (records >> 32 & 0x3FFF).astype(int))
        newest_element = np.maximum.accumulate(np.where(tops < 128, np.arange(len(tops)), 0))
        addresses = addresses[newest_element].clip(max=MOST_MACROBLOCKS)
        clocks, parts = np.diff(observed.cycles, prepend=cycle), _PART[tops[:-1]]
        before_blocks = (clocks - 1) * (tops[:-1] == E.mb_qp_delta)
        np.add.at(self._parts[0], parts, clocks - before_blocks)
        self._parts[0, _RESIDUAL] += before_blocks.sum()
        np.add.at(self._places[0], addresses[:-1], clocks * (parts > 0))
        np.add.at(self._places[2], addresses[1:], np.isin(tops[1:], [E.skipped, E.mb_type]))
        self._before = int(observed.cycles[-1]), int(tops[-1]), int(addresses[-1])

    def save(self) -> None:
        """The maps have the size of the last SPS."""
        means = self._places[:2] / self._places[2].clip(min=1)
        maps = means[:, : self._size[0] * self._size[1]].reshape(2, *self._size)
        shares = self._parts / max(1, self._places[2].sum())
        np.savez(COSTS_FILE, names=PARTS, parts=shares, maps=maps)
