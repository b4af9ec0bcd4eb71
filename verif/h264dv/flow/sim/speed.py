"""Times one stimulus three ways: stock cocotb, the batch transport, and the bare harness."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from h264dv.exchange import Failure
from h264dv.flow.cores.design import Design
from h264dv.flow.host.process import run_logged
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.sim.build import build
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result, run_job
from h264dv.flow.sim.simulators import SIMULATION_LOG, Engine
from h264model.errors import InputError

_REPEATS = 5  # of the two quick runs; the median counts
_SLOWEST_CYCLES_PER_SECOND = 200


class SpeedError(Exception):
    def __init__(self, failure: Failure, log: Path) -> None:
        super().__init__(f"{failure} (log: {log})")


@dataclass(frozen=True)
class Speeds:
    """Clock cycles a second."""

    cycles: int
    stock: float
    batch: float
    bare: float


def measure_speeds(
    design: Design, test: str, cycles: int, folder: Path, announce: Callable[[str], None]
) -> Speeds:
    if design.core.spec.clocks or test in design.core.plain_tests:
        raise InputError(f"{design.core.path}: `bench` times a kit's test of a core with one clock")
    verilator = ensure_tool("verilator")
    job = Job(
        design,
        Engine("verilator", verilator, "batch", runs_long=True),
        test,
        seed=1,
        options={"cycles": cycles, "keep_blocks": True},
        wall_seconds=600 + cycles / _SLOWEST_CYCLES_PER_SECOND,
    )
    batch, bare = [], []
    for repeat in range(_REPEATS):  # in turn, so that a busy spell slows both alike
        announce(f"batch and bare, {repeat + 1} of {_REPEATS}")
        result = _passing(job, folder / f"batch{repeat}")
        batch.append(result.outcome.cycles / result.outcome.run_seconds)
        bare.append(result.outcome.cycles / _bare_seconds(result))
    announce("stock")
    stock_job = replace(job, engine=Engine("verilator", verilator, "pins", "stock"))
    stock = _passing(stock_job, folder / "stock").outcome
    stock_rate = stock.cycles / stock.run_seconds
    return Speeds(stock.cycles, stock_rate, statistics.median(batch), statistics.median(bare))


def _passing(job: Job, folder: Path) -> Result:
    result = run_job(job, folder)
    if result.failure:
        raise SpeedError(result.failure, result.log)
    return result


def _bare_seconds(batch: Result) -> float:
    """Replays the block files of a batch run, and checks that the same beats come out."""
    job, folder = batch.job, batch.folder
    engine = replace(job.engine, flavour="bare")
    command = engine.run_command(build(job.design, engine), job.seed)
    command.append(f"+cycles={batch.outcome.cycles}")

    scored = _take_output(folder)
    started = time.perf_counter()
    status = run_logged(
        command, folder / SIMULATION_LOG, engine.tool.env(), seconds=job.wall_seconds
    )
    seconds = time.perf_counter() - started
    if status or _take_output(folder) != scored:
        failure = Failure("bare", "the bare harness did not put out what the batch run did")
        raise SpeedError(failure, folder / SIMULATION_LOG)
    for block in folder.glob("*.in"):
        block.unlink()
    return seconds


def _take_output(folder: Path) -> list[str]:
    """All beats with their cycles, however they were cut into blocks."""
    beats = []
    for block in folder.glob("*.out"):
        beats += [f"{block.name.split('.')[0]} {line}" for line in block.read_text().split()]
        block.unlink()
    return sorted(beats)
