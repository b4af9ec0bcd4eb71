"""Runs one job in its folder, and judges it."""

import os
import shutil
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from h264dv.exchange import PROGRESS_FILE, Failure, Order, Outcome
from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.data_files import data_in
from h264dv.flow.cores.sources import real_paths, with_real_paths
from h264dv.flow.host.process import OutOfTimeError, run_logged
from h264dv.flow.sim.build import BUILD_LOG, BuildError, build_with_digest
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.judge import ENTRY, PLAIN_ENTRY, judge
from h264dv.flow.sim.simulators import COVERAGE_FILE, SIMULATION_LOG
from h264dv.flow.sim.state_counters import StateCounters


@dataclass(frozen=True)
class Result:
    job: Job
    folder: Path
    failure: Failure | None
    outcome: Outcome
    seconds: float
    hdl: str = ""  # a digest of the text that was compiled

    @property
    def passed(self) -> bool:
        return self.failure is None

    @property
    def has_code_coverage(self) -> bool:
        return self.passed and self.job.engine.flavour == "coverage"

    @property
    def log(self) -> Path:
        built = not (self.folder / BUILD_LOG).exists()
        return self.folder / (SIMULATION_LOG if built else BUILD_LOG)


def run_job(
    job: Job,
    folder: Path,
    on_progress: Callable[[int], None] | None = None,
    list_reads: bool = False,
    given: Iterable[Path] = (),
) -> Result:
    """With `on_progress` the wall-time limit is that between two reports, not for the whole.

    With `list_reads` the simulation leaves a list of the user's files that its bench read.
    It finds copies of the `given` files in its folder.
    """
    folder.mkdir(parents=True)  # a folder used before could hold a stale pass
    for file in given:
        shutil.copy(file, folder)
    core = job.design.core
    try:
        program, hdl = build_with_digest(job.design, job.engine)
    except BuildError as error:
        (folder / BUILD_LOG).write_text(with_real_paths(error.log_text, core), errors="replace")
        failure = Failure("build failed", with_real_paths(str(error), core))
        return Result(job, folder, failure, Outcome(), 0.0)

    _order(job).save(folder)
    env = job.engine.run_env(job.seed, PLAIN_ENTRY if job.design.is_plain else ENTRY)
    if list_reads:
        env["COCOTB_TEST_MODULES"] = f"h264dv.flow.sim.read_hook,{env['COCOTB_TEST_MODULES']}"
    started = time.monotonic()
    with data_in(core.data, folder):
        try:
            status: int | None = run_logged(
                job.engine.run_command(program, job.seed),
                folder / SIMULATION_LOG,
                env,
                seconds=job.wall_seconds,
                made_progress=_progress_reader(folder, on_progress),
            )
        except OutOfTimeError:
            status = None
    _name_real_paths(folder, core)
    outcome = Outcome.load(folder)
    seconds = time.monotonic() - started
    return Result(job, folder, judge(folder, outcome, status), outcome, seconds, hdl)


def _name_real_paths(folder: Path, core: Core) -> None:
    """The log and the code coverage know some sources only by the links that the build had."""
    for link, path in real_paths(core).items():
        # Verilator writes the odd bytes of a name as %XX.
        for name, real in (
            (SIMULATION_LOG, os.fsencode(path)),
            (COVERAGE_FILE, quote(path).encode()),
        ):
            if (file := folder / name).exists():
                file.write_bytes(file.read_bytes().replace(link.encode(), real))


def _order(job: Job) -> Order:
    core, counters = job.design.core, StateCounters(job.design)
    return Order(
        bench=str(core.plain_tests.get(job.test, core.bench)),
        test=job.test,
        seed=job.seed,
        effort=job.effort,
        transport=job.engine.transport,
        reset_cycles=core.spec.ports.reset_cycles,
        parameters=job.design.parameters,
        interfaces=job.design.interfaces,
        clock_ratios={name: (c.ratio[0], c.ratio[1]) for name, c in core.spec.clocks.items()},
        inputs=[name for name, port in job.design.ports.items() if port.is_input],
        probes=list(core.spec.probes),
        options=job.options,
        flow_pid=os.getpid(),
        counted=counters.bins,
        reset_states=counters.reset_states,
        kept=job.kept,
        shown_cycles=job.shown_cycles,
    )


def _progress_reader(folder: Path, on_progress: Callable[[int], None] | None) -> Callable[[], bool]:
    reported = 0

    def made_progress() -> bool:
        nonlocal reported
        file = folder / PROGRESS_FILE
        if on_progress is None or not file.exists():
            return False
        done = int(file.read_text() or 0)  # empty while the bench rewrites it
        if done <= reported:
            return False
        on_progress(reported := done)
        return True

    return made_progress
