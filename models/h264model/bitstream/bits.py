"""Bits of an RBSP, and the codes of H.264 clause 9.1."""

from h264model.bitstream.items import Cause, StreamError
from h264model.bitstream.tables import INTER_PATTERNS, INTRA_PATTERNS, CodeTable


class BitReader:
    """The data ends before the last one bit. Taking a bit past that means a cut."""

    def __init__(self, rbsp: bytes) -> None:
        # As text, since Python slices and searches that faster than it shifts and masks.
        self._bits = f"{int.from_bytes(rbsp):0{8 * len(rbsp)}b}" + "0" * 64
        last = rbsp[-1] or 0x80
        self.position, self.end = 0, 8 * len(rbsp) - (last & -last).bit_length()

    def peek(self, count: int) -> int:
        return int(self._bits[self.position : self.position + count], 2)

    def read(self, count: int) -> int:
        start = self.position
        self.position = stop = start + count
        if stop > self.end:
            raise StreamError(Cause.cut_nal_unit)
        return int(self._bits[start:stop], 2) if count else 0

    def count_zeros(self, most: int) -> int:
        """Takes the zeros before the next one, and leaves the one."""
        start = self.position
        one = self._bits.find("1", start, start + most + 1)
        if one < 0:
            self.read(most // 16 * 16)  # a unit that ends within so many zeros counts as cut
            raise self._invalid()
        self.position = one  # at most the stop bit
        return one - start

    def read_code(self, table: CodeTable) -> int:
        start = self.position
        if (found := table.by_next_bits[int(self._bits[start : start + table.longest], 2)]) is None:
            raise self._invalid()
        value, length = found
        self.position = start + length
        if self.position > self.end:
            raise StreamError(Cause.cut_nal_unit)
        return value

    def read_value(self, descriptor: str, argument: int = 0) -> int:
        """`argument` is the length of u, the highest value of te, and for me 1 if intra."""
        if descriptor == "u":
            return self.read(argument)
        if descriptor == "te" and argument == 1:
            return 1 - self.read(1)
        number = self.read(self.count_zeros(31) + 1) - 1
        if descriptor == "se":
            return (number + 1) // 2 if number % 2 else -number // 2
        if descriptor == "me":
            if number >= len(INTRA_PATTERNS):
                raise StreamError(Cause.out_of_range)
            return (INTRA_PATTERNS if argument else INTER_PATTERNS)[number]
        return number

    def _invalid(self) -> StreamError:
        return StreamError(Cause.invalid_code if self.position < self.end else Cause.cut_nal_unit)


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
