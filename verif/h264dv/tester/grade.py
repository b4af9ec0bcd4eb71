"""Stuck-at coverage of a set of patterns, on a sample of the netlist's faults."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from random import Random

from scipy.stats import binomtest

from h264dv.flow.host.process import in_parallel, usable_cpus
from h264dv.tester.gates.circuit import Fault, compile_circuit, fault_sites
from h264dv.tester.gates.kernel import LANES
from h264dv.tester.gates.netlist import Netlist
from h264dv.tester.gates.owners import owners
from h264dv.tester.gates.schedule import Circuit
from h264dv.tester.gates.simulator import simulate
from h264dv.tester.pattern import Pattern
from h264dv.tester.replay import ReplayError


@dataclass(frozen=True)
class Grade:
    population: int
    sample: dict[Fault, str]  # with the module of each
    undetected: list[Fault]

    @property
    def detected(self) -> int:
        return len(self.sample) - len(self.undetected)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, at 95%. A sample of every fault leaves no doubt."""
        if len(self.sample) == self.population:
            return (self.detected / self.population,) * 2
        low, high = binomtest(self.detected, len(self.sample)).proportion_ci(0.95, "wilson")
        return float(low), float(high)


def grade(
    netlist: Netlist,
    patterns: Sequence[Pattern],
    size: int,
    seed: int,
    on_pattern: Callable[[Pattern, int], None],
) -> Grade:
    """`on_pattern` hears how many more faults each one has found."""
    sites = [(instance.name, pin) for instance, pin in fault_sites(netlist)]
    if not sites:
        raise ReplayError("the core has no gate, so there is no fault to grade")
    drawn = Random(seed).sample(range(2 * len(sites)), min(size, 2 * len(sites)))
    sample = [Fault(*sites[number // 2], number % 2) for number in drawn]
    undetected = sample
    for pattern in patterns:
        circuit = compile_circuit(netlist, pattern.pinout, undetected)
        numbers = range(len(undetected))
        batches = [numbers[first:][: LANES - 1] for first in numbers[:: LANES - 1]] or [numbers]
        with in_parallel(partial(_escapes, circuit, pattern, seed), batches, usable_cpus()) as done:
            escaped = sorted(number for batch in done for number in batch)
        on_pattern(pattern, len(undetected) - len(escaped))
        undetected = [undetected[number] for number in escaped]
    modules = owners(netlist)
    return Grade(2 * len(sites), {fault: modules[fault.instance] for fault in sample}, undetected)


def _escapes(circuit: Circuit, pattern: Pattern, seed: int, faults: range) -> list[int]:
    verdict, failed = simulate(circuit, pattern, [None, *faults], seed)
    if verdict.failing_cycles:
        raise ReplayError(f"{pattern.path} fails with no fault: {verdict.misses[0]}")
    return [fault for fault, caught in zip(faults, failed[1:], strict=True) if not caught]
