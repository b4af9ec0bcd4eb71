"""The two cells of a Liberty file that the figures are stated in."""

import re
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.host.system_tools import CELL_LIBRARY
from h264model.errors import InputError

_CELL = re.compile(
    r'\bcell\s*\(\s*"?([\w.]+)"?\s*\)\s*\{(?:(?!\bcell\s*\().)*?\barea\s*:\s*"?([\d.]+)', re.S
)
_LARGEST_FILE = 1 << 29


@dataclass(frozen=True)
class Library:
    path: Path
    gate_cell: str  # the smallest two-input NAND: its area is one gate
    gate_area: float
    driver_cell: str  # the smallest buffer: it drives each input


def read_library(path: Path) -> Library:
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError(f"{path}: past the limit of 512 MiB")
    text = re.sub(r"/\*.*?\*/", "", path.read_text(errors="replace"), flags=re.S)
    cells = sorted((float(area), name) for name, area in _CELL.findall(text) if float(area))

    def smallest(pattern: str, kind: str) -> tuple[float, str]:
        for area, name in cells:
            if re.search(pattern, name, re.IGNORECASE):
                return area, name
        raise InputError(f"{path}: not a Liberty file with a cell named like {kind}")

    gate_area, gate_cell = smallest(r"(^|_)na?n?d2(?!b)", "NAND2")
    return Library(path.resolve(), gate_cell, gate_area, smallest(r"(^|_)buf", "BUF")[1])


def chosen_library(path: Path | None) -> Library:
    """The user's, or else the system's OSU cells."""
    return read_library(path or CELL_LIBRARY.require())
