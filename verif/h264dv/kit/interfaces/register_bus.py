"""What the entries of all buses of registers have in common."""

from pathlib import Path
from typing import NamedTuple, Self

from h264dv.exchange import Interface
from h264dv.kit.interfaces.spec import Example, Spec
from h264dv.kit.interfaces.wiring import Plug
from h264dv.kit.registers.map import Register
from h264dv.toml_table import Text


class RegisterBusSpec(Spec):
    section = "buses"
    noun = "bus"
    rank = 1

    prefix: str = ""
    registers: Text | None = None  # a file of SystemRDL

    def files(self, folder: Path) -> list[Path]:
        return _read(folder / self.registers).files if self.registers else []

    def borrowing(self, lender: Spec, folder: Path, lenders_folder: Path) -> Self:
        """The map comes with the bench, also into a copy of the lender's core.toml."""
        if not isinstance(lender, RegisterBusSpec) or not lender.registers:
            return self
        is_copied = self.registers == lender.registers and not (folder / lender.registers).exists()
        if self is lender or is_copied or not self.registers:
            return self.model_copy(update={"registers": str(lenders_folder / lender.registers)})
        return self

    def example(self, interface: Interface) -> Example:
        bus = f'self.registers("{interface.name}")'
        guess = "  # as a first guess, it holds what was written"
        return Example(steps=[f"await {bus}.write(0x0, 1)", f"await {bus}.expect(0x0, 1){guess}"])

    def note_registers(
        self, plug: Plug, address_bits: int, data_bits: int, has_strobes: bool
    ) -> None:
        folder = plug.wiring.path.parent
        registers = _read(folder / self.registers).registers if self.registers else []
        for each in registers:
            if each.address >> address_bits:
                raise plug.refusal(f"{each.name} at {each.address:#x} is beyond the bus's address")
            if each.bits > data_bits or (each.bits < data_bits and not has_strobes):
                raise plug.refusal(f"{each.name} has {each.bits} bits, and the bus {data_bits}")
        plug.settings |= {"address_bits": address_bits, "word_bytes": data_bits // 8}
        plug.settings |= {"has_strobes": has_strobes, "map": registers}


class _Read(NamedTuple):
    registers: list[Register]
    files: list[Path]
    times: list[int]  # of their last change


_maps: dict[Path, _Read] = {}


def _read(path: Path) -> _Read:
    """Each parameter set asks, so a map is read again only after a change."""
    if path not in _maps or _maps[path].times != _times(_maps[path].files):
        from h264dv.kit.registers.rdl import compile_map, registers_of  # slow to load

        top, files = compile_map(path.resolve())
        _maps[path] = _Read(registers_of(top, path), files, _times(files))
    return _maps[path]


def _times(files: list[Path]) -> list[int]:
    return [each.stat().st_ctime_ns for each in files if each.exists()]
