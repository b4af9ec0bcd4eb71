"""What the `vld` bench must have seen the core get right."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from h264dv.benches.shared.cavlc_coverage import (
    CodeCoverage,
    FaultCoverage,
    OffsetCoverage,
    distinct,
)
from h264dv.benches.vld.units import Units
from h264dv.kit import Coverage, Coverpoint
from h264model.bitstream import Cause, tables
from h264model.bitstream import Element as E
from h264model.bitstream.items import VLD_CAUSES
from h264model.bitstream.trace import PLACES, Entry, Parsed, neighbours_text
from h264model.records import Array, Table

Label = tuple[str, str]  # a coverpoint and a bin

CODED = [element for element in E if element.descriptor and element <= E.mb_qp_delta]
VARIABLE = [element for element in CODED if element.descriptor != "u"]
OF_GROUPS = [
    *(element for element in E if E.slice_group_map_type <= element <= E.slice_group_id),
    E.slice_group_change_cycle,
]

_EVERY_VALUE = (
    *(E.pic_order_cnt_type, E.modification_of_pic_nums_idc, E.memory_management_control_operation),
    *(E.disable_deblocking_filter_idc, E.rem_intra4x4_pred_mode, E.intra_chroma_pred_mode),
    E.sub_mb_type,
)


def bins(fmo: bool) -> dict[str, list[str]]:
    elements = [element for element in CODED if fmo or element not in OF_GROUPS]
    places = PLACES if fmo else PLACES[:-1]
    impossible = Cause.slice_groups if fmo else Cause.too_many_explicit_maps
    return {
        "vld.element": [element.name for element in elements],
        "vld.value": [
            f"{e.name} = {value}" for e in _EVERY_VALUE for value in range(e.highest + 1)
        ],
        "vld.mb_type": [*(f"I {n}" for n in range(26)), *(f"P {n}" for n in range(31))],
        "vld.pattern": [f"{kind} {n}" for kind in ("intra", "inter") for n in range(48)],
        "vld.qp": ["wraps up", "wraps down"],
        "vld.ref_idx": ["one bit", "ue"],
        "vld.pcm_padding": list(map(str, range(8))),
        # With neither neighbour, nC is 0.
        "vld.nc": [
            f"left {left}, above {above}: {table.name}"
            for left, above in product(places, repeat=2)
            for table in {tables.COEFF_TOKEN[n * ("available" in (left, above))] for n in range(9)}
        ],
        "vld.error": [cause.name for cause in VLD_CAUSES if cause is not impossible],
        "vld.slice_groups": [f"map type {n}" for n in range(7 * fmo)] or ["none"],
    }


class VldCoverage(Coverage):
    def build_phase(self) -> None:
        self._codes, self._offsets = CodeCoverage(), OffsetCoverage()
        self._faults = FaultCoverage()
        fmo = bool(self.parameters["Fmo"])
        self._points = {name: Coverpoint(name, sorted(each)) for name, each in bins(fmo).items()}
        self._labeller = Labeller(fmo)

    def write(self, transaction: Units) -> None:
        labels = self._labeller.labels(transaction)
        for name, point in self._points.items():
            point.hit(label for each, label in labels if each == name)
        self._offsets.hit_trace(transaction.trace)
        self._codes.hit(transaction.trace)
        self._faults.hit(unit.fault for unit in transaction.units if unit.fault)


class Labeller:
    """Names the bins that NAL units hit."""

    def __init__(self, fmo: bool) -> None:
        self._fmo = fmo
        self._map_types: dict[int, str] = {}  # by PPS id

    def labels(self, units: Units) -> set[Label]:
        of_units = {label for unit in units.units for label in self._labels_of_unit(unit)}
        return {*of_units, *_labels_of_values(units.trace), *_labels_of_blocks(units.trace)}

    def _labels_of_unit(self, unit: Parsed) -> Iterator[Label]:
        values = {each.element: each.value for each in unit.headers}
        if unit.fault:
            yield "vld.error", unit.fault.cause.name
        elif E.num_slice_groups_minus1 in values:
            map_type = values.get(E.slice_group_map_type)
            label = "" if map_type is None else f"map type {map_type}"
            self._map_types[values[E.pic_parameter_set_id]] = label
        elif E.slice_type in values and not self._fmo:
            yield "vld.slice_groups", "none"
        elif E.slice_type in values and (label := self._map_types[values[E.pic_parameter_set_id]]):
            yield "vld.slice_groups", label


def _labels_of_blocks(trace: Table[Entry]) -> Iterator[Label]:
    at = np.flatnonzero((trace["element"] == E.block) & (trace["n_c"] >= 0))  # not chroma DC
    for left, above, n_c in distinct(trace["left"][at], trace["above"][at], trace["n_c"][at]):
        yield "vld.nc", f"{neighbours_text(left, above)}: {tables.COEFF_TOKEN[n_c].name}"


def _labels_of_values(trace: Table[Entry]) -> Iterator[Label]:
    kept = np.flatnonzero(trace["element"] <= E.mb_qp_delta)
    element, value, bits, qp = (trace[name][kept] for name in ("element", "value", "bits", "qp"))

    def each(wanted: E) -> Array:
        return np.flatnonzero(element == wanted)

    yield from (("vld.element", E(number).name) for (number,) in distinct(element))
    for wanted in _EVERY_VALUE:
        yield from (("vld.value", f"{wanted.name} = {n}") for (n,) in distinct(value[each(wanted)]))

    at, slices = each(E.mb_type), each(E.slice_type)
    is_p = value[slices[slices.searchsorted(at) - 1]] % 5 == 0
    yield from (("vld.mb_type", f"{'IP'[kind]} {n}") for kind, n in distinct(is_p, value[at]))

    at = each(E.coded_block_pattern)
    for is_inter, pattern in distinct(element[at - 1] == E.mvd_l0, value[at]):
        yield "vld.pattern", f"{'inter' if is_inter else 'intra'} {pattern}"

    at = each(E.mb_qp_delta)
    for (is_up,) in distinct(value[at[qp[at] != qp[at - 1] + value[at]]] > 0):
        yield "vld.qp", "wraps up" if is_up else "wraps down"

    at = each(E.ref_idx_l0)
    for (is_short,) in distinct(bits[at[value[at] > 0]] == 1):
        yield "vld.ref_idx", "one bit" if is_short else "ue"

    at = each(E.pcm_sample) - 1
    before = at[element[at] != E.pcm_sample]
    for (padding,) in distinct(bits[before] * (element[before] != E.mb_type)):
        yield "vld.pcm_padding", str(padding)
