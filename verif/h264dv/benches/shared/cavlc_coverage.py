"""The codes of CAVLC as coverage, for both cores that decode blocks."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from h264dv.kit import Coverpoint
from h264model.bitstream import Cause, Element, Fault, tables
from h264model.bitstream.trace import CAVLC_CODES, Entry
from h264model.records import Array, Table

_TABLES = {
    Element.coeff_token: tables.TOKEN_TABLES,
    Element.total_zeros: [*tables.TOTAL_ZEROS.values(), *tables.CHROMA_DC_TOTAL_ZEROS.values()],
    Element.run_before: list(tables.RUN_BEFORE.values()),
}
# Each element with each cause, but a level has no range.
BLOCK_FAULTS = [
    Fault(cause, element)
    for element, cause in product(CAVLC_CODES, list(Cause)[:3])
    if (element, cause) != (Element.level_prefix, Cause.out_of_range)
]


class CodeCoverage:
    def __init__(self) -> None:
        bins = {
            element: [f"{table.name}: {value}" for table in each for value in table.codewords]
            for element, each in _TABLES.items()
        }
        bins[Element.level_prefix] = [
            _code_label(Element.level_prefix, length, prefix)
            for length in range(7)
            for prefix in range(16)
        ]
        self._points = {e: Coverpoint(f"cavlc.{e.name}", labels) for e, labels in bins.items()}

    def hit(self, trace: Table[Entry]) -> None:
        for element, point in self._points.items():
            at = np.flatnonzero(trace["element"] == element)
            codes = distinct(trace["number"][at], trace["value"][at])
            point.hit(_code_label(element, number, value) for number, value in codes)


def _code_label(element: Element, number: int, value: int) -> str:
    if element is Element.level_prefix:
        return f"level_prefix, suffixLength {number}: {value}"
    return f"{tables.CAVLC_TABLES[number].name}: {value}"


def distinct(*columns: Array) -> list[tuple[int, ...]]:
    """The rows that occur in columns of small numbers, none of them negative."""
    shape = [int(each.max(initial=0)) + 1 for each in columns]
    found = np.flatnonzero(np.bincount(np.ravel_multi_index(columns, shape)))
    return list(zip(*(each.tolist() for each in np.unravel_index(found, shape)), strict=True))


class FaultCoverage:
    def __init__(self) -> None:
        self._point = Coverpoint("cavld.error", map(_label, BLOCK_FAULTS))

    def hit(self, faults: Iterable[Fault]) -> None:
        self._point.hit(_label(fault) for fault in faults if fault.element in CAVLC_CODES)


def _label(fault: Fault) -> str:
    """The block decoder knows no profile."""
    is_long = fault.cause is Cause.high_profile_level_prefix
    return f"{(Cause.invalid_code if is_long else fault.cause).name} at {fault.element.name}"


class OffsetCoverage:
    """Where in the barrel shifter's register a code starts."""

    def __init__(self) -> None:
        self._point = Coverpoint("shifter.offset", map(str, range(32)))

    def hit(self, lengths: Iterable[int]) -> None:
        """The lengths of all codes of a NAL unit."""
        self._hit_starts(np.cumsum([0, *lengths])[:-1])

    def hit_trace(self, trace: Table[Entry]) -> None:
        """Each NAL unit starts at the register's first bit."""
        element = trace["element"]
        at = np.flatnonzero((element <= Element.mb_qp_delta) | (element == Element.block))
        lengths = trace["bits"][at]
        starts = lengths.cumsum() - lengths
        is_first = element[at] == Element.nal_unit_header
        self._hit_starts(starts - np.maximum.accumulate(np.where(is_first, starts, 0)))

    def _hit_starts(self, starts: Array) -> None:
        self._point.hit(str(offset) for (offset,) in distinct(starts % 32))
