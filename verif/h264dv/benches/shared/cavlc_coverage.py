"""The codes of CAVLC as coverage, for both cores that decode blocks."""

from collections.abc import Iterable
from itertools import accumulate, chain, product, starmap

from h264dv.kit import Coverpoint
from h264model.bitstream import Cause, Element, Fault, Residual, tables
from h264model.bitstream.cavlc import level_codes, position_codes

_TABLES = {
    Element.coeff_token: tables.TOKEN_TABLES,
    Element.total_zeros: [*tables.TOTAL_ZEROS.values(), *tables.CHROMA_DC_TOTAL_ZEROS.values()],
    Element.run_before: list(tables.RUN_BEFORE.values()),
}
_CODES = (Element.coeff_token, Element.level_prefix, Element.total_zeros, Element.run_before)
# Each element with each cause, but a level has no range.
BLOCK_FAULTS = [
    Fault(cause, element)
    for element, cause in product(_CODES, list(Cause)[:3])
    if (element, cause) != (Element.level_prefix, Cause.out_of_range)
]


class CodeCoverage:
    def __init__(self) -> None:
        bins = {
            element: [f"{table.name}: {value}" for table in each for value in table.codewords]
            for element, each in _TABLES.items()
        }
        bins[Element.level_prefix] = [
            f"level_prefix, suffixLength {length}: {prefix}"
            for length in range(7)
            for prefix in range(16)
        ]
        self._points = {e: Coverpoint(f"cavlc.{e.name}", labels) for e, labels in bins.items()}

    def hit(self, blocks: Iterable[Residual]) -> None:
        # Real video repeats its few runs of levels and of zeros, and coding one takes long.
        distinct = {(tuple(b.levels), tables.COEFF_TOKEN[b.n_c]) for b in blocks}
        levels = {(tuple(filter(None, each)), table) for each, table in distinct}
        positions = {bytes(map(bool, each)) for each, _ in distinct}
        coded = chain(*starmap(level_codes, levels), *map(position_codes, positions))
        codes = {code[:3] for code in coded}
        for element, point in self._points.items():
            point.hit(f"{table}: {value}" for each, table, value in codes if each is element)


class FaultCoverage:
    def __init__(self) -> None:
        self._point = Coverpoint("cavld.error", map(_label, BLOCK_FAULTS))

    def hit(self, faults: Iterable[Fault]) -> None:
        self._point.hit(_label(fault) for fault in faults if fault.element in _CODES)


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
        *starts, _ = accumulate(lengths, initial=0)
        self._point.hit(map(str, {start % 32 for start in starts}))
