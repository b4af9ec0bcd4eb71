"""The bits in a capture's cells."""

import re

from h264dv.tester.log_heading import SIGNED, Column
from h264dv.tester.log_table import digits_of, level_of

BASE_NAMES = {2: "binary", 8: "octal", 10: "decimal", SIGNED: "signed decimal", 16: "hex"}
_DIGITS = {2: "[01xz]+", 8: "[0-7xz]+", 16: "[0-9a-fxz]+"}


def bits_of(text: str, width: int, base: int) -> str | None:
    """None, if it is no such value. A prefix goes before `base`."""
    if width == 1 and (level := level_of(text)):
        return "01"[level == "H"]
    digits, own_base = digits_of(text)
    base = own_base or base
    digits = digits.removeprefix("0b") if base == 2 else digits
    if re.fullmatch("x+|z+", digits):
        return digits[0] * width
    if base in _DIGITS and re.fullmatch(_DIGITS[base], digits):
        size = base.bit_length() - 1
        bits = "".join(size * d if d in "xz" else f"{int(d, base):0{size}b}" for d in digits)
    elif base in (10, SIGNED) and re.fullmatch("-?[0-9]{1,400}", digits):
        if not -(1 << width - 1) * (base == SIGNED) <= int(digits) < 1 << width:
            return None
        bits = f"{int(digits) % (1 << width):b}"
    else:
        return None
    return None if "1" in bits[:-width] else bits[-width:].rjust(width, "0")


class BaseGuess:
    """A column is binary if it has only 0 and 1, and more digits than hex would have."""

    def __init__(self, column: Column) -> None:
        self._column, self._is_binary, self._is_long = column, True, False

    def see(self, text: str) -> None:
        if self._column.base or self._column.width == 1:
            return
        digits, base = digits_of(text)
        if base is None:
            self._is_binary &= bool(re.fullmatch("(0b)?[01xz]*", digits))
            self._is_long |= len(digits) > (self._column.width + 3) // 4

    @property
    def base(self) -> int:
        return self._column.base or (2 if self._is_binary and self._is_long else 16)
