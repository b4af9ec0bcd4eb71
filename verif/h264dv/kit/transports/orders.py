"""Python's side of hdl/h264dv_order.v."""

from pathlib import Path

from h264dv.kit.clocks import Clock, now_ps
from h264dv.kit.job import Job


class Orders:
    def __init__(self, job: Job, name: str, instance: str, clock: Clock, first: int = 0) -> None:
        self._register, self._clock = job.find(f"{instance}.u_order.value"), clock
        self._log = Path(f"{name}.log.in") if job.keeps_files else None
        self.latest = int(self._register.value) if now_ps() else first

    def give(self, value: int) -> None:
        """Call it at a falling edge."""
        self._register.value = self.latest = value
        if self._log:
            with self._log.open("a") as log:
                log.write(f"{self._clock.cycle():x} {value:x}\n")
