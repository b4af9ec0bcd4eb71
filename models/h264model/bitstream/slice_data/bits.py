"""Bits, and the Exp-Golomb codes of H.264 clause 9.1."""

from h264model.bitstream.annex_b import LARGEST_UNIT
from h264model.bitstream.bits import ZEROS_OF_A_CUT
from h264model.bitstream.items import Cause
from h264model.bitstream.slice_data.state import READING, Coder, require
from h264model.compiled import compiled, widened


@compiled
def peek(c: Coder) -> int:
    """The next 32 bits."""
    byte, window = c.position >> 3, 0
    for n in range(5):
        window = window << 8 | widened(c.unit[byte + n])
    return window >> 8 - (c.position & 7) & 0xFFFF_FFFF


@compiled
def skip(c: Coder, count: int) -> None:
    c.position += count
    require(c, c.position <= c.end, Cause.cut_nal_unit)


@compiled
def put(c: Coder, value: int, count: int) -> None:
    """It clears the rest of the last byte, which a macroblock that was taken back may have set."""
    require(c, c.position + count <= 8 * LARGEST_UNIT, Cause.picture_too_large)
    while count:
        byte, used = c.position >> 3, c.position & 7
        step = min(count, 8 - used)
        count -= step
        kept = widened(c.unit[byte]) & 0xFF00 >> used
        c.unit[byte] = kept | (value >> count & (1 << step) - 1) << 8 - used - step
        c.position += step


@compiled
def fixed(c: Coder, wanted: int, count: int) -> int:
    """u(n), of at most 32 bits."""
    if c.mode != READING:
        put(c, wanted, count)
        return wanted
    value = peek(c) >> 32 - count
    skip(c, count)
    return value


@compiled
def refuse_code(c: Coder, zeros_of_a_cut: int) -> None:
    require(c, c.position + zeros_of_a_cut < c.end, Cause.cut_nal_unit)
    require(c, False, Cause.invalid_code)


@compiled
def zeros(c: Coder, wanted: int, most: int, zeros_of_a_cut: int) -> int:
    """So many zeros, and a one."""
    if c.mode != READING:
        put(c, 1, wanted + 1)
        return wanted
    window, count = peek(c), 0
    while count <= most and not window >> 31 - count & 1:
        count += 1
    if count > most:
        refuse_code(c, zeros_of_a_cut)
    skip(c, count + 1)
    return count


@compiled
def unsigned(c: Coder, wanted: int) -> int:
    """ue(v)"""
    length = 0
    while wanted + 1 >> length + 1 > 0:
        length += 1
    length = zeros(c, length, 31, ZEROS_OF_A_CUT)
    first = (1 << length) - 1
    return first + fixed(c, wanted - first, length)


@compiled
def folded(value: int) -> int:
    """Table 9-3: from 0, 1, -1, 2, -2 to 0, 1, 2, 3, 4."""
    return 2 * value - 1 if value > 0 else -2 * value


@compiled
def unfolded(number: int) -> int:
    return (number + 1) >> 1 if number & 1 else -(number >> 1)


@compiled
def signed(c: Coder, wanted: int) -> int:
    """se(v)"""
    return unfolded(unsigned(c, folded(wanted)))
