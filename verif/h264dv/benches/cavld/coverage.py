"""The codes of CAVLC as coverage, for both cores that decode blocks."""

from collections.abc import Iterable

from h264dv.kit import Coverpoint
from h264model.bitstream import Element, Residual, tables
from h264model.bitstream.cavlc import block_codes

_TABLES = {
    Element.coeff_token: tables.TOKEN_TABLES,
    Element.total_zeros: [*tables.TOTAL_ZEROS.values(), *tables.CHROMA_DC_TOTAL_ZEROS.values()],
    Element.run_before: list(tables.RUN_BEFORE.values()),
}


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
        # Real video repeats its few small blocks, and coding one takes long.
        distinct = {(tuple(b.levels), tables.COEFF_TOKEN[b.n_c]): b.n_c for b in blocks}
        codes = {c[:3] for (levels, _), n_c in distinct.items() for c in block_codes(levels, n_c)}
        for element, point in self._points.items():
            point.hit(f"{table}: {value}" for each, table, value in codes if each is element)


class OffsetCoverage:
    """Where in the barrel shifter's register a code starts."""

    def __init__(self) -> None:
        self._point = Coverpoint("shifter.offset", map(str, range(32)))

    def hit(self, lengths: Iterable[int]) -> None:
        """The lengths of all codes of a NAL unit."""
        offsets, position = set(), 0
        for length in lengths:
            offsets.add(position % 32)
            position += length
        self._point.hit(map(str, offsets))
