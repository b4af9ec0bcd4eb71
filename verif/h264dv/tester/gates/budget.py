"""Which jobs the gates have time for. It estimates, so that every machine makes the same choice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from h264dv.flow.sim.job import Job
from h264dv.tester.gates.schedule import Circuit
from h264dv.tester.gates.side_by_side import PLACES

# Seconds of one processor. All but the first are for each clock.
_JOB_START = 1.5
_OF_BENCH = {"batch": 15e-6, "pins": 200e-6}
_OF_SIMULATED_GATE = {"verilator": 0.05e-9, "coverage": 1e-9, "icarus": 20e-9}
_OF_REPLAYED_GATE, _OF_REPLAYED_PIN = 6e-9, 0.4e-6
_SHARE_OF_FIRST_JOBS = 0.6


class Sized(NamedTuple):
    job: Job
    cycles: int


def seconds_per_clock(job: Job, gates: int) -> float:
    engine = job.engine
    kind = "coverage" if engine.flavour == "coverage" else engine.simulator
    return _OF_BENCH[engine.transport] + gates * _OF_SIMULATED_GATE[kind]


@dataclass(frozen=True)
class Budget:
    """Of one parameter set. PLACES jobs are replayed at once, in the time of the longest."""

    circuit: Circuit
    seconds: float
    tests: int

    @property
    def most_cycles(self) -> int:
        """Of one job."""
        rounds = ceil(self.tests / PLACES)
        return ceil(self.seconds * _SHARE_OF_FIRST_JOBS / rounds / self._replay_per_clock)

    def choose(self, first: Sequence[Sized], others: Iterable[Sized]) -> list[Sized]:
        """All of `first`, and each of the others that still fits."""
        chosen = list(first)
        for each in others:
            if each.cycles <= self.most_cycles and self.cost([*chosen, each]) <= self.seconds:
                chosen.append(each)
        return chosen

    def cost(self, jobs: Sequence[Sized]) -> float:
        gates = len(self.circuit.gates)
        running = sum(_JOB_START + cycles * seconds_per_clock(job, gates) for job, cycles in jobs)
        longest = (min(each[0].cycles, self.most_cycles) for each in in_rounds(jobs))
        return running + sum(longest) * self._replay_per_clock

    @property
    def _replay_per_clock(self) -> float:
        circuit = self.circuit
        bits = len(circuit.gates) + 2 * len(circuit.registers) + 10 * len(circuit.ram_pins)
        pins = len(circuit.inputs) + len(circuit.outputs)
        steps = 1 if circuit.one_edge else 6
        return steps * bits * _OF_REPLAYED_GATE + pins * _OF_REPLAYED_PIN


def in_rounds(jobs: Sequence[Sized]) -> list[list[Sized]]:
    """Jobs of like length go together, the longest first."""
    by_length = sorted(jobs, key=lambda each: -each.cycles)
    return [by_length[start : start + PLACES] for start in range(0, len(jobs), PLACES)]
