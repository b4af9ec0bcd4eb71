"""In the batch transport the harness moves the beats, and Python sleeps.

Blocks of beats pass through numbered files in the job's folder, which are deleted once
read. Only counters cross the simulator's interface.
"""

from collections.abc import Callable
from pathlib import Path

import cocotb

from h264dv.exchange import Direction
from h264dv.kit.clocks import now_ps
from h264dv.kit.job import Job


class BlockFiles:
    """Those of one stream. The harness counts the ones that it is done with."""

    def __init__(
        self, job: Job, name: str, direction: Direction, on_done: Callable[[Path], None]
    ) -> None:
        self.hdl = job.find(f"h264dv_{name}")
        self._name, self._direction, self._on_done = name, direction, on_done
        self.first = int(self.hdl.status.value) if now_ps() else 0  # after those of earlier peers
        cocotb.start_soon(self._follow_harness(job.keeps_files))

    def path(self, block: int) -> Path:
        return Path(f"{self._name}.{block}.{self._direction}")

    async def _follow_harness(self, keep_files: bool) -> None:
        done = self.first
        while True:
            await self.hdl.status.value_change
            while done < int(self.hdl.status.value):
                self._on_done(file := self.path(done))
                done += 1
                if not keep_files:
                    file.unlink()
