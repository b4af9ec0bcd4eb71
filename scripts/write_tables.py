"""Writes what follows from the register maps and the beats' layouts.

That is the tables between `<!-- table NAME -->` and `<!-- end -->` in docs/, and the names of the
registers for our benches, which would start slowly if each had to compile the SystemRDL.
"""

import re
from pathlib import Path

from h264dv.benches.shared import layouts, record_layouts
from h264dv.benches.shared.stages import layouts as stage_layouts
from h264dv.flow.host.paths import BENCHES_DIR
from h264dv.kit.layout import Layout
from h264dv.kit.registers.documents import markdown_table, read_registers
from h264dv.kit.registers.map import Register

DOCS = Path(__file__).resolve().parents[1] / "docs"
_MAPS = {"me": "shared/estimators/me.rdl", "fastme": "fastme/fastme.rdl"}
_TABLE = re.compile(r"(<!-- table (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_HEAD = '''"""Written by scripts/write_tables.py from {source}."""

from enum import {bases}
'''


def _names(source: str, enum: str, registers: list[Register]) -> str:
    """The addresses; and of each register with several fields, their flags or lowest bits."""
    classes = {(enum, "IntEnum"): {each.name: f"0x{each.address:02X}" for each in registers}}
    for each in (register for register in registers if len(register.fields) > 1):
        if all(field.bits == 1 for field in each.fields):
            members = {field.name.upper(): str(field.mask) for field in each.fields}
            classes[each.name.title(), "IntFlag"] = members
        else:
            members = {field.name.upper(): str(field.low) for field in each.fields}
            classes[f"{each.name.title()}Low", "IntEnum"] = members
    text = _HEAD.format(source=source, bases=", ".join(sorted({base for _, base in classes})))
    for (name, base), members in classes.items():
        text += f"\n\nclass {name}({base}):\n"
        text += "".join(f"    {member} = {value}\n" for member, value in members.items())
    return text


def wanted_texts() -> dict[Path, str]:
    me, fastme = (read_registers(BENCHES_DIR / path) for path in _MAPS.values())
    further = [register for register in fastme if register not in me]
    named = vars(layouts) | vars(record_layouts) | vars(stage_layouts)
    tables = {name: each.table() for name, each in named.items() if isinstance(each, Layout)}
    tables |= {"me": markdown_table(me), "fastme": markdown_table(further)}
    texts = {
        page: _TABLE.sub(lambda found: found[1] + tables[found[2]] + found[3], page.read_text())
        for page in sorted(DOCS.glob("*.md"))
    }
    texts[BENCHES_DIR / "shared/estimators/registers.py"] = _names("me.rdl", "Register", me)
    texts[BENCHES_DIR / "fastme/registers.py"] = _names("fastme.rdl", "FastRegister", further)
    return texts


if __name__ == "__main__":
    for path, text in wanted_texts().items():
        path.write_text(text)
