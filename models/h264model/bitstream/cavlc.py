"""One block of CAVLC, both ways: H.264 clauses 7.3.5.3.2 and 9.2."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from h264model.bitstream import tables
from h264model.bitstream.bits import BitReader, codeword
from h264model.bitstream.elements import Element
from h264model.bitstream.items import Cause, StreamError

LONGEST_PREFIX = 15  # only the High profiles allow more
_TOKEN, _PREFIX = Element.coeff_token, Element.level_prefix
_ZEROS, _RUN = Element.total_zeros, Element.run_before


class LevelTooLargeError(ValueError):
    """It would need a longer prefix."""


def read_block(bits: BitReader, n_c: int, size: int) -> list[int]:
    """The `size` levels, in scan order."""
    block, element = [0] * size, _TOKEN
    try:
        total, ones = divmod(bits.read_code(tables.COEFF_TOKEN[n_c]), 4)
        if not total:
            return block
        levels = [1 - 2 * bits.read(1) for _ in range(ones)]
        _check(total <= size)

        element, suffix_length = _PREFIX, int(total > 10 and ones < 3)
        for index in range(ones, total):
            prefix = bits.count_zeros(LONGEST_PREFIX)
            length = _suffix_size(prefix, suffix_length)
            code = (prefix << suffix_length) + bits.read(1 + length) - (1 << length)
            code += 15 * (prefix == 15 and not suffix_length) + 2 * (index == ones < 3)
            levels.append((-code - 1) >> 1 if code % 2 else (code + 2) >> 1)
            suffix_length = _next_suffix_length(suffix_length, levels[-1])

        element = _ZEROS
        zeros = bits.read_code(_zeros_table(total, size)) if total < size else 0
        _check(total + zeros <= size)

        element = _RUN
        for later, level in zip(reversed(range(total)), levels, strict=True):
            block[later + zeros] = level
            if zeros and later:
                zeros -= bits.read_code(tables.RUN_BEFORE[min(zeros, 7)])
                _check(zeros >= 0)
    except StreamError as error:
        raise StreamError(error.cause, element) from None
    return block


class Code(NamedTuple):
    element: Element
    table: str  # for a level, its suffixLength
    value: int  # for a level, its prefix
    bits: str


def block_codes(block: Sequence[int], n_c: int) -> Iterator[Code]:
    """The codes of a block, in order. The token includes the signs of the trailing ones."""
    yield from level_codes(list(filter(None, block)), tables.COEFF_TOKEN[n_c])
    yield from position_codes(block)


def level_codes(nonzero: Sequence[int], token_table: tables.CodeTable) -> Iterator[Code]:
    """The token and the levels of a block. Where its zeros lie makes no difference to these."""
    levels, total = nonzero[::-1], len(nonzero)
    ones = next(n for n, level in enumerate([*levels[:3], 0]) if abs(level) != 1)
    token = _from_table(_TOKEN, token_table, 4 * total + ones)
    yield token._replace(bits=token.bits + "".join("01"[level < 0] for level in levels[:ones]))

    suffix_length = int(total > 10 and ones < 3)
    for index, level in enumerate(levels[ones:], start=ones):
        code = (2 * level - 2 if level > 0 else -2 * level - 1) - 2 * (index == ones < 3)
        yield _level_code(code, suffix_length)
        suffix_length = _next_suffix_length(suffix_length, level)


def position_codes(block: Sequence[int]) -> Iterator[Code]:
    """total_zeros and the runs. They depend only on which levels are zero."""
    positions = [position for position in reversed(range(len(block))) if block[position]]
    if 0 < (total := len(positions)) < len(block):
        zeros = positions[0] + 1 - total
        yield _from_table(_ZEROS, _zeros_table(total, len(block)), zeros)
        for position, before in pairwise(positions):
            if zeros:
                run = position - before - 1
                yield _from_table(_RUN, tables.RUN_BEFORE[min(zeros, 7)], run)
                zeros -= run


def _level_code(code: int, suffix_length: int) -> Code:
    escape = 15 << suffix_length if suffix_length else 30
    prefix = 15 if code >= escape else min(code >> suffix_length, 14)
    suffix = code - (escape if prefix == 15 else prefix << suffix_length)
    if suffix >> _suffix_size(LONGEST_PREFIX, suffix_length):
        raise LevelTooLargeError(f"a level's suffix of {suffix} does not fit 12 bits")
    bits = "0" * prefix + "1" + codeword("u", suffix, _suffix_size(prefix, suffix_length))
    return Code(_PREFIX, f"level_prefix, suffixLength {suffix_length}", prefix, bits)


def _from_table(element: Element, table: tables.CodeTable, value: int) -> Code:
    return Code(element, table.name, value, table.codewords[value])


def _suffix_size(prefix: int, suffix_length: int) -> int:
    return 12 if prefix == 15 else 4 if prefix == 14 and not suffix_length else suffix_length


def _next_suffix_length(suffix_length: int, level: int) -> int:
    suffix_length = suffix_length or 1
    return suffix_length + (abs(level) > 3 << (suffix_length - 1) and suffix_length < 6)


def _zeros_table(total: int, size: int) -> tables.CodeTable:
    return (tables.CHROMA_DC_TOTAL_ZEROS if size == 4 else tables.TOTAL_ZEROS)[total]


def _check(in_range: bool) -> None:
    if not in_range:
        raise StreamError(Cause.out_of_range)
