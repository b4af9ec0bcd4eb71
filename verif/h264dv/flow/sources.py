"""Makes HDL that a Windows editor saved readable to Icarus and Yosys."""

import codecs
from dataclasses import replace
from pathlib import Path

from h264dv.flow.catalog import Core

_HEADER_SUFFIXES = {".v", ".vh", ".sv", ".svh", ".h", ".inc"}


def without_byte_order_marks(core: Core, work: Path) -> Core:
    """Copies stand in for the files that have one. Their paths are relative to `work`."""
    sources = [_clean_copy(file, work, f"s{n}") or file for n, file in enumerate(core.sources)]
    includes = []
    for n, folder in enumerate(core.includes):
        headers = (file for file in folder.glob("*") if file.suffix in _HEADER_SUFFIXES)
        copies = [_clean_copy(file, work, f"i{n}") for file in headers if file.is_file()]
        includes += [Path(f"i{n}"), folder] if any(copies) else [folder]
    return replace(core, sources=sources, includes=includes)


def _clean_copy(file: Path, work: Path, folder: str) -> Path | None:
    with file.open("rb") as text:
        if text.read(len(codecs.BOM_UTF8)) != codecs.BOM_UTF8:
            return None
        (work / folder).mkdir(exist_ok=True)
        (work / folder / file.name).write_bytes(text.read())
    return Path(folder, file.name)
