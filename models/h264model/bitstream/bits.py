"""Bits of an RBSP, and the codes of H.264 clause 9.1."""

from h264model.bitstream.items import Cause, StreamError
from h264model.bitstream.tables import INTER_PATTERNS, INTRA_PATTERNS

ZEROS_OF_A_CUT = 16  # a unit that ends within so many zeros of an Exp-Golomb code counts as cut
_WINDOW_BYTES = 5


def stop_bit(rbsp: bytes) -> int:
    """Its position."""
    last = rbsp[-1] or 0x80
    return 8 * len(rbsp) - (last & -last).bit_length()


def text_of(data: bytes) -> str:
    return f"{int.from_bytes(data):0{8 * len(data)}b}"


class BitReader:
    """The data ends before the last one bit. Taking a bit past that means a cut."""

    def __init__(self, rbsp: bytes) -> None:
        self._bytes = rbsp + bytes(_WINDOW_BYTES)
        self.position, self.end = 0, stop_bit(rbsp)

    def peek(self, count: int) -> int:
        """At most 32 bits."""
        byte, bit = divmod(self.position, 8)
        window = int.from_bytes(self._bytes[byte : byte + _WINDOW_BYTES])
        return window >> (8 * _WINDOW_BYTES - bit - count) & (1 << count) - 1

    def read(self, count: int) -> int:
        value = self.peek(count)
        self.position += count
        if self.position > self.end:
            raise StreamError(Cause.cut_nal_unit)
        return value

    def _count_zeros(self) -> int:
        """Takes the zeros before the next one, and leaves the one."""
        zeros = 32 - self.peek(32).bit_length()
        if zeros == 32:
            is_cut = self.position + ZEROS_OF_A_CUT >= self.end
            raise StreamError(Cause.cut_nal_unit if is_cut else Cause.invalid_code)
        self.position += zeros  # at most to the stop bit
        return zeros

    def read_value(self, descriptor: str, argument: int = 0) -> int:
        """`argument` is the length of u, the highest value of te, and for me 1 if intra."""
        if descriptor == "u":
            return self.read(argument)
        if descriptor == "te" and argument == 1:
            return 1 - self.read(1)
        number = self.read(self._count_zeros() + 1) - 1
        if descriptor == "se":
            return (number + 1) // 2 if number % 2 else -number // 2
        if descriptor == "me":
            if number >= len(INTRA_PATTERNS):
                raise StreamError(Cause.out_of_range)
            return (INTRA_PATTERNS if argument else INTER_PATTERNS)[number]
        return number


def codeword(descriptor: str, value: int, argument: int = 0) -> str:
    """The inverse of `BitReader.read_value`."""
    if descriptor == "u":
        if value >> argument:
            raise ValueError(f"{value} does not fit u({argument})")
        return f"{value:0{argument}b}" if argument else ""
    if descriptor == "te" and argument == 1:
        return "10"[value]
    if descriptor == "se":
        value = 2 * value - 1 if value > 0 else -2 * value
    elif descriptor == "me":
        value = (INTRA_PATTERNS if argument else INTER_PATTERNS).index(value)
    return f"{value + 1:0{2 * (value + 1).bit_length() - 1}b}"


def rbsp_of(bits: str) -> bytes:
    """Adds the trailing bits."""
    padded = bits + "1" + "0" * (7 - len(bits) % 8)
    return int(padded, 2).to_bytes(len(padded) // 8)
