"""GTKWave, on a trace."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.host.system_tools import GTKWAVE
from h264dv.flow.sim.simulators import WAVES_FILE


def find_viewer() -> Path | None:
    """GTKWave, where there is a screen for it."""
    on_screen = sys.platform == "darwin" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return GTKWAVE.require() if on_screen else None


@dataclass(frozen=True)
class View:
    file: Path  # GTKWave's save file, beside the trace
    viewer: Path | None

    @property
    def trace(self) -> Path:
        return self.file.with_name(WAVES_FILE)

    def open(self) -> None:
        """Returns when the window is closed, or at once without a viewer."""
        if self.viewer:
            subprocess.run([self.viewer, self.trace, self.file], stdout=sys.stderr)
