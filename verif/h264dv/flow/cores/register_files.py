"""Writes a C header and a table of each register map that a core has."""

from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.host.paths import write_atomically
from h264dv.kit.interfaces.register_bus import RegisterBusSpec
from h264dv.kit.registers.documents import c_header, markdown_table, read_registers
from h264model.errors import InputError


def write_register_files(core: Core, folder: Path) -> list[Path]:
    texts = {}
    for bus, spec in core.spec.interfaces.items():
        if isinstance(spec, RegisterBusSpec) and spec.registers:
            source, stem = core.path.parent / spec.registers, f"{core.name}_{bus}"
            texts[folder / f"{stem}.h"] = c_header(source, f"{stem}.h")
            texts[folder / f"{stem}.md"] = markdown_table(read_registers(source))
    if not texts:
        raise InputError(f"{core.path}: no bus has `registers`")
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in texts.items():
        write_atomically(path, text.encode())
    return list(texts)
