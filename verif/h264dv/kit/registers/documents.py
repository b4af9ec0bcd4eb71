"""What is written from a register map: the manual's table, and a C header."""

import tempfile
from pathlib import Path

from peakrdl_cheader.exporter import CHeaderExporter

from h264dv.kit.registers.map import Register, RegisterField
from h264dv.kit.registers.rdl import compile_map, registers_of


def read_registers(path: Path) -> list[Register]:
    return registers_of(compile_map(path)[0], path)


def markdown_table(registers: list[Register]) -> str:
    """A register of one field has one row."""
    rows = [["address", "name", "bits", "access", "reset", "meaning"]]
    for each in registers:
        head = [f"0x{each.address:02X}", f"`{each.name}`"]
        if len(each.fields) == 1:
            (field,) = each.fields
            meaning = " ".join(filter(None, [each.meaning, field.meaning]))
            rows.append([*head, *_cells(field), meaning])
        else:
            rows.append([*head, "", "", "", each.meaning])
            rows += [["", f"`.{f.name}`", *_cells(f), f.meaning] for f in each.fields]
    lines = ["| " + " | ".join(map(_as_text, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:], ""])


def _cells(field: RegisterField) -> list[str]:
    bits = f"{field.low + field.bits - 1}:{field.low}" if field.bits > 1 else str(field.low)
    return [bits, field.access, "" if field.reset is None else str(field.reset)]


def _as_text(cell: str) -> str:
    return cell.replace("|", "\\|").replace("<", "&lt;")


def c_header(path: Path, name: str) -> str:
    """`name` is the header's own, from which its include guard comes."""
    with tempfile.TemporaryDirectory() as folder:
        header = Path(folder, name)
        CHeaderExporter().export(compile_map(path)[0], str(header))
        return header.read_text()
