"""What the `vld` bench must have seen the core get right."""

from collections.abc import Iterable, Iterator
from itertools import product

from h264dv.benches.shared.cavlc_coverage import CodeCoverage, FaultCoverage, OffsetCoverage
from h264dv.benches.vld.units import Units
from h264dv.kit import Coverage, Coverpoint
from h264model.bitstream import Cause, Fault, Item, Residual, Value, tables
from h264model.bitstream import Element as E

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
_BY_VALUE = {
    *_EVERY_VALUE,
    *(E.mb_type, E.coded_block_pattern, E.mb_qp_delta, E.ref_idx_l0, E.pcm_sample),
}
_PLACES = ("available", "off the picture", "in another slice", "in another group")


def bins(fmo: bool) -> dict[str, list[str]]:
    elements = [element for element in CODED if fmo or element not in OF_GROUPS]
    places = _PLACES if fmo else _PLACES[:-1]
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
        "vld.error": [cause.name for cause in Cause if cause is not impossible],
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
        for items in transaction.items:
            self._offsets.hit(item.bits for item in items if not isinstance(item, Fault))
            self._faults.hit(last for last in items[-1:] if isinstance(last, Fault))
        self._codes.hit(i for items in transaction.items for i in items if isinstance(i, Residual))


class Labeller:
    """Names the bins that NAL units hit, as (coverpoint, bin)."""

    def __init__(self, fmo: bool) -> None:
        self._fmo = fmo
        self._map_types: dict[int, str] = {}  # by PPS id

    def labels(self, units: Units) -> set[tuple[str, str]]:
        return {label for items in units.items for label in self._labels(items)}

    def _labels(self, items: Iterable[Item]) -> Iterator[tuple[str, str]]:
        values: dict[E, int] = {}
        before, contexts, fault = Value(E.nal_unit_header, 0), set(), None
        for item in items:
            if isinstance(item, Value):
                values[item.element] = item.value
                if item.element in _BY_VALUE:
                    yield from _labels_of_value(item, before, values.get(E.slice_type, 0) % 5 == 0)
                before = item
            elif isinstance(item, Fault):
                fault = item
            elif item.n_c >= 0:  # not chroma DC
                contexts.add((item.neighbours, item.n_c))
        yield from (("vld.element", element.name) for element in values)
        yield from (("vld.nc", f"{at}: {tables.COEFF_TOKEN[n_c].name}") for at, n_c in contexts)
        if fault:
            yield "vld.error", fault.cause.name
        elif E.num_slice_groups_minus1 in values:
            map_type = values.get(E.slice_group_map_type)
            label = "" if map_type is None else f"map type {map_type}"
            self._map_types[values[E.pic_parameter_set_id]] = label
        elif E.slice_type in values and not self._fmo:
            yield "vld.slice_groups", "none"
        elif E.slice_type in values and (label := self._map_types[values[E.pic_parameter_set_id]]):
            yield "vld.slice_groups", label


def _labels_of_value(item: Value, before: Value, is_p: bool) -> Iterator[tuple[str, str]]:
    element, value = item.element, item.value
    if element in _EVERY_VALUE:
        yield "vld.value", f"{element.name} = {value}"
    elif element is E.mb_type:
        yield "vld.mb_type", f"{'P' if is_p else 'I'} {value}"
    elif element is E.coded_block_pattern:
        yield "vld.pattern", f"{'inter' if before.element is E.mvd_l0 else 'intra'} {value}"
    elif element is E.mb_qp_delta and item.qp != before.qp + value:
        yield "vld.qp", "wraps up" if value > 0 else "wraps down"
    elif element is E.ref_idx_l0 and value:
        yield "vld.ref_idx", "one bit" if item.bits == 1 else "ue"
    elif element is E.pcm_sample and before.element is not element:
        yield "vld.pcm_padding", str(0 if before.element is E.mb_type else before.bits)
