"""The sign-off's look at the gates: its jobs run again, and their pins are replayed."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from h264dv.flow.host.paths import for_display
from h264dv.flow.host.process import in_parallel
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result, run_job
from h264dv.flow.synth.result import ConfigGates, GateResult
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.tester.capture import Capture, remove_captures
from h264dv.tester.gates.budget import Budget, Sized, in_rounds, seconds_per_clock
from h264dv.tester.gates.generic import generic_circuit
from h264dv.tester.gates.side_by_side import play_side_by_side
from h264dv.tester.pins import pinout_of

SECONDS = 300  # of one processor, for a core


class _ReplayError(Exception):
    pass


def check_gates(
    jobs: Sequence[Job], folder: Path, workers: int, announce: Callable[[str], object]
) -> GateResult:
    """`jobs` are those of one core's sign-off.

    Each test is replayed in each of its parameter sets, and then as many jobs as there is time for.
    """
    by_config: dict[str, list[Job]] = {}
    for job in (each for each in jobs if not each.design.is_plain):
        by_config.setdefault(job.design.config, []).append(job)
    if not by_config:
        return GateResult([], "not run: a plain cocotb test does not say which outputs count")
    passed, seconds = list[ConfigGates](), float(SECONDS)
    # The sets with the most jobs come last, and get the time that the others have left.
    for config in sorted(by_config, key=lambda name: len(by_config[name])):
        share = max(seconds / (len(by_config) - len(passed)), SECONDS / len(by_config) / 2)
        try:
            replay = _Replay(by_config[config], share, folder / config, workers, announce)
            passed.append(replay.run())
        except SynthesisError as error:
            return GateResult(passed, f"config {config} does not synthesize: {error}")
        except _ReplayError as error:
            return GateResult(passed, str(error))
        finally:
            remove_captures(folder / config)
        seconds -= replay.estimate
    return GateResult(passed)


class _Replay:
    """Of one parameter set."""

    def __init__(
        self,
        jobs: list[Job],
        seconds: float,
        folder: Path,
        workers: int,
        announce: Callable[[str], object],
    ) -> None:
        self._jobs, self._folder, self._workers, self._announce = jobs, folder, workers, announce
        self._design = design = jobs[0].design
        self._circuit = generic_circuit(design, announce)
        self._pinout = pinout_of(design, {}, design.core.name)
        self._budget = Budget(self._circuit, seconds, len({job.test for job in jobs}))
        self._results: dict[tuple[str, int], Result] = {}
        self.estimate = 0.0

    def run(self) -> ConfigGates:
        design, budget = self._design, self._budget
        self._announce(f"Replaying {design.core.name}, config {design.config}, on its gates")
        first = [
            Sized(each.job, each.outcome.captured) for each in self._capture(self._first_jobs())
        ]
        cycles = {each.job.test: each.cycles for each in first}
        others = (job for job in self._jobs if _key(job) not in self._results)
        chosen = budget.choose(first, (Sized(j, cycles[j.test] * j.effort) for j in others))
        self.estimate = budget.cost(chosen)

        toggled, lengths = np.zeros(len(self._circuit.gates), bool), list[int]()
        deadline = _processor_seconds() + 2 * budget.seconds  # for a bench that is very slow
        for number, jobs in enumerate(in_rounds(chosen)):
            if results := self._capture([each.job for each in jobs], deadline):
                toggled |= self._play(results, self._jobs[0].seed + number)
                lengths += [result.outcome.captured for result in results]
        return ConfigGates(
            config=design.config,
            gates=len(toggled),
            toggled=int(toggled.sum()),
            jobs=len(lengths),
            jobs_cut=sum(length > budget.most_cycles for length in lengths),
            cycles=sum(min(length, budget.most_cycles) for length in lengths),
        )

    def _first_jobs(self) -> list[Job]:
        """Each test at its least effort, where it runs the fastest."""
        by_test: dict[str, Job] = {}
        for job in sorted(self._jobs, key=lambda j: seconds_per_clock(j, len(self._circuit.gates))):
            by_test.setdefault(job.test, replace(job, effort=1))
        return list(by_test.values())

    def _capture(self, jobs: list[Job], deadline: float = float("inf")) -> list[Result]:
        def run(job: Job) -> None:
            if _key(job) in self._results or _processor_seconds() > deadline:
                return
            place = self._folder / f"{job.name}.effort{job.effort}"
            result = run_job(replace(job, options=job.options | {"capture": True}), place)
            if result.failure:
                log = for_display(result.log)
                raise _ReplayError(f"{place.name} fails: {result.failure} (log: {log})")
            self._results[_key(job)] = result

        with in_parallel(run, jobs, self._workers) as finished:
            list(finished)
        return [self._results[_key(job)] for job in jobs if _key(job) in self._results]

    def _play(self, results: list[Result], seed: int) -> NDArray[np.bool_]:
        captures = [Capture(each.folder, self._pinout, each.outcome.captured) for each in results]
        parts = [capture.whole(self._budget.most_cycles) for capture in captures]
        runs = [capture.runs(part) for capture, part in zip(captures, parts, strict=True)]
        difference, toggled = play_side_by_side(self._circuit, runs, seed)
        if difference:
            job, part = results[difference.capture].job, parts[difference.capture]
            pin = self._pinout.pins[self._pinout.inputs + difference.output]
            raise _ReplayError(
                f"{pin.port.port}{f'[{pin.bit}]' * (pin.port.width > 1)} differs from the "
                f"simulation's {int(difference.expected == 'H')} in clock "
                f"{difference.cycle + part.start - part.lead} of {job.name}, effort {job.effort}, "
                f"from {'every state' if difference.always else 'some states'} tried at power-up"
            )
        for result in results:
            remove_captures(result.folder)
        return toggled


def _key(job: Job) -> tuple[str, int]:
    return job.name, job.effort


def _processor_seconds() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system
