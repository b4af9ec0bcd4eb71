"""What must come from the system, because it cannot be installed into a cache."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from shutil import which

import find_libpython

from h264dv.flow.host.toolchain import ToolError

_OSU018 = "qflow/tech/osu018/osu018_stdcells.lib"


@dataclass(frozen=True)
class SystemTool:
    name: str
    needed_for: str
    debian_package: str
    find: Callable[[], str | None]

    @property
    def install_line(self) -> str:
        return f"sudo apt-get install {self.debian_package}"

    def require(self) -> Path:
        if not (found := self.find()):
            raise ToolError(f"{self.name}: not found; install it with: {self.install_line}")
        return Path(found).absolute()


def _find_cell_library() -> str | None:
    folders = (os.environ.get("XDG_DATA_DIRS") or "").split(os.pathsep)
    candidates = (Path(folder, _OSU018) for folder in [*folders, "/usr/local/share", "/usr/share"])
    return next((str(path) for path in candidates if path.is_file()), None)


LIBPYTHON = SystemTool(
    "libpython",
    "simulation",
    f"libpython3.{sys.version_info.minor}",
    lambda: os.environ.get("LIBPYTHON_LOC") or find_libpython.find_libpython(),
)
GTKWAVE = SystemTool("GTKWave", "waves", "gtkwave", lambda: which("gtkwave"))
OPENSTA = SystemTool("OpenSTA", "synth", "opensta", lambda: which("sta"))
CELL_LIBRARY = SystemTool("OSU 0.18 um cells", "synth", "qflow-tech-osu018", _find_cell_library)

SYSTEM_TOOLS = (LIBPYTHON, GTKWAVE, OPENSTA, CELL_LIBRARY)
