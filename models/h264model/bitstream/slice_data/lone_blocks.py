"""Blocks of CAVLC outside any slice, as the block decoder's bench needs them."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from h264model.bitstream.bits import stop_bit
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import COEFFICIENTS, Fault, Residual
from h264model.bitstream.slice_data.driver import LONGEST_PREFIX, Driver
from h264model.bitstream.slice_data.residual import code_block
from h264model.bitstream.slice_data.state import READING, WRITING, StoppedError
from h264model.bitstream.trace import CAVLC_CODES, Entry, Parsed
from h264model.records import Table


class Code(NamedTuple):
    element: E
    value: int  # for a level, its prefix
    bits: str


def block_codes(levels: Sequence[int], n_c: int) -> list[Code]:
    """The codes of a block, in order. The token includes the signs of the trailing ones."""
    return _driver().codes(levels, n_c)


def read_blocks(rbsp: bytes, requests: Iterable[Residual]) -> Parsed:
    """Blocks of the requests' kinds, numbers and nC, up to the first that is damaged."""
    return _driver().read(rbsp, requests)


class _LoneBlocks(Driver):
    def codes(self, levels: Sequence[int], n_c: int) -> list[Code]:
        self._reset(WRITING, 0, is_traced=True, longest_prefix=LONGEST_PREFIX)
        self._coder.block[: len(levels)] = levels
        try:
            code_block(self._coder, COEFFICIENTS.index(len(levels)), 0, n_c, 0, 0, 0)
        except StoppedError:
            raise ValueError(f"a level of {levels} has no code below the High profiles") from None
        trace, bits = self._entries[: self._coder.noted], self._written_since(0)
        spans = pairwise(accumulate(trace["bits"].tolist(), initial=0))
        entries = zip(trace["element"].tolist(), trace["value"].tolist(), spans, strict=True)
        return [
            Code(E(element), value, bits[start:end])
            for element, value, (start, end) in entries
            if element in CAVLC_CODES
        ]

    def read(self, rbsp: bytes, requests: Iterable[Residual]) -> Parsed:
        self._reset(READING, 0, is_traced=True, longest_prefix=LONGEST_PREFIX)
        self._load(rbsp, stop_bit(rbsp))
        parts: list[Table[Entry]] = []
        for request in requests:
            self._coder.noted = 0
            try:
                code_block(self._coder, int(request.kind), request.number, request.n_c, 0, 0, 0)
            except StoppedError:
                error = self._error()
                return Parsed.of([], parts, Fault(error.cause, error.element or E.coeff_token))
            parts.append(self._trace())
        return Parsed.of([], parts, None)


_driver = cache(_LoneBlocks)
