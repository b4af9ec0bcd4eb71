"""Simulated time. A test counts it in the first clock, which has a period of CLOCK_NS."""

import math
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer
from numpy.typing import NDArray

from h264dv.exchange import CLOCK_NS

_PS_PER_NS = 1000
# Each clock's edges have a remainder of their own, modulo this. So no edge races with another
# clock's, or with what a test writes between two edges of the first.
_GRID_PS = 50
_Cycles = TypeVar("_Cycles", int, NDArray[np.int64])


def now_ps() -> int:
    return round(get_sim_time("ps"))


@dataclass(frozen=True)
class Clock:
    """Cycle n begins with a falling edge, at phase + n periods, and rises half-way through."""

    name: str = ""
    period_ps: int = CLOCK_NS * _PS_PER_NS
    phase_ps: int = 0

    @property
    def ratio(self) -> float:
        return self.period_ps / (CLOCK_NS * _PS_PER_NS)

    def signal(self, role: str) -> str:
        """The harness's `clk` or `reset` for it."""
        return f"h264dv_{role}_{self.name}" if self.name else role

    def cycle(self) -> int:
        return (now_ps() - self.phase_ps) // self.period_ps

    def edge_ps(self, cycle: _Cycles) -> _Cycles:
        return self.phase_ps + cycle * self.period_ps + self.period_ps // 2

    def time_ns(self, cycle: int) -> int:
        """Half a clock before the rising edge, where a waveform shows what that edge takes."""
        return round((self.phase_ps + cycle * self.period_ps) / _PS_PER_NS)

    def in_first_clock(self, cycle: _Cycles) -> _Cycles:
        return self.edge_ps(cycle) // (CLOCK_NS * _PS_PER_NS)

    async def wait(self, cycles: int) -> None:
        """Sleeps over so many rising edges, to a falling one, where writes race with nothing."""
        now = now_ps() - self.phase_ps
        fall = max(0, -(-now // self.period_ps)) * self.period_ps
        if delay := fall + cycles * self.period_ps - now:
            await Timer(delay, "ps")


FIRST_CLOCK = Clock()
this_cycle, wait_cycles = FIRST_CLOCK.cycle, FIRST_CLOCK.wait


def draw_clocks(ratios: Mapping[str, tuple[float, float]], seed: str) -> dict[str, Clock]:
    """The first, and each other with a period and a phase from the seed."""
    clocks = {"": FIRST_CLOCK}
    for number, (name, (least, most)) in enumerate(ratios.items(), 1):
        rng = np.random.default_rng(zlib.crc32(f"{seed} {name}".encode()))
        ratio = math.exp(rng.uniform(math.log(least), math.log(most)))
        steps = round(ratio * FIRST_CLOCK.period_ps / (2 * _GRID_PS))
        phase = _PS_PER_NS + int(rng.integers(2 * steps)) * _GRID_PS + 1 + number
        clocks[name] = Clock(name, 2 * steps * _GRID_PS, phase)
    return clocks
