"""A register map as plain data. rdl.py reads it from SystemRDL."""

from typing import Any, NamedTuple


class RegisterField(NamedTuple):
    name: str
    low: int
    bits: int
    access: str  # as UVM names it: RW, RO, W1C and so on
    reset: int | None
    volatile: bool  # the hardware may change it
    compared: bool  # not `dontcompare`
    tested: bool  # not `donttest`: a write of any value does no harm
    meaning: str

    @property
    def mask(self) -> int:
        return (1 << self.bits) - 1 << self.low

    @property
    def is_readable(self) -> bool:
        return not self.access.startswith("WO")

    @property
    def is_writable(self) -> bool:
        return self.access not in ("RO", "RC", "RS")


class Register(NamedTuple):
    name: str
    address: int
    bits: int
    meaning: str
    fields: list[RegisterField]

    @property
    def mask(self) -> int:
        return sum(field.mask for field in self.fields)

    @property
    def reset(self) -> int:
        return sum((field.reset or 0) << field.low for field in self.fields)


def from_plain(registers: list[list[Any]]) -> list[Register]:
    """As JSON gives them back."""
    plain = [Register(*each) for each in registers]
    return [each._replace(fields=[RegisterField(*f) for f in each.fields]) for each in plain]
