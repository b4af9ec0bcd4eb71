"""Runs one job in its folder, and judges it."""

import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote
from xml.etree import ElementTree

from h264dv.exchange import PROGRESS_FILE, Failure, Order, Outcome
from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.data_files import data_in
from h264dv.flow.cores.sources import real_paths, with_real_paths
from h264dv.flow.host.process import OutOfTimeError, first_error, run_logged
from h264dv.flow.sim.build import BUILD_LOG, BuildError, build_with_digest
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.simulators import COVERAGE_FILE

SIMULATION_LOG = "simulation.log"
_COCOTB_RESULTS = "results.xml"
_ENTRY, _PLAIN_ENTRY = "h264dv.kit.entry", "h264dv.kit.plain_entry"
# Icarus prints these and goes on as if nothing had happened. A $write may stand before them.
HDL_ERROR = re.compile(
    r"(?:ERROR|FATAL): .*:\d+: .*|WARNING: .* unique case .*|(?:\[\d+\] )?%(?:Error|Fatal).*"
)
_MISSING_FILE = re.compile(r".*\$readmem.*(?:Unable to open|file not found).*")
_NOT_AWAITED = re.compile(r"coroutine '\S+' was never awaited")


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
    def log(self) -> Path:
        built = not (self.folder / BUILD_LOG).exists()
        return self.folder / (SIMULATION_LOG if built else BUILD_LOG)


def run_job(
    job: Job,
    folder: Path,
    on_progress: Callable[[int], None] | None = None,
    list_reads: bool = False,
) -> Result:
    """With `on_progress` the wall-time limit is that between two reports, not for the whole.

    With `list_reads` the simulation leaves a list of the user's files that its bench read.
    """
    folder.mkdir(parents=True)  # a folder used before could hold a stale pass
    core = job.design.core
    try:
        program, hdl = build_with_digest(job.design, job.engine)
    except BuildError as error:
        (folder / BUILD_LOG).write_text(with_real_paths(error.log_text, core), errors="replace")
        failure = Failure("build failed", with_real_paths(str(error), core))
        return Result(job, folder, failure, Outcome(), 0.0)

    _order(job).save(folder)
    env = job.engine.run_env(job.seed, _PLAIN_ENTRY if job.design.is_plain else _ENTRY)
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


def judge(folder: Path, outcome: Outcome, exit_status: int | None) -> Failure | None:
    """A pass needs the word of the kit, of cocotb and of the simulator. Silence is a failure."""
    log = (folder / SIMULATION_LOG).read_text(errors="replace")
    if "$readmem" in log and (missing := _MISSING_FILE.search(log)):
        return Failure("missing file", f"{missing[0]}; list it under `data` in core.toml")
    if not_awaited := _NOT_AWAITED.search(log):
        return Failure("bench error", not_awaited[0])
    if outcome.failure:
        return outcome.failure
    if exit_status is None:
        return Failure("out of time", "stopped by the wall-time limit, which --timeout sets")
    if hdl_error := HDL_ERROR.search(log):
        return Failure("error in the HDL", hdl_error[0].strip())
    try:
        cases = list(ElementTree.parse(folder / _COCOTB_RESULTS).iter("testcase"))
    except (OSError, ElementTree.ParseError):
        cases = []
    faults = ((case, each) for case in cases for each in case if each.tag in ("failure", "error"))
    for case, fault in faults:
        kind, message = fault.get("type", "exception"), fault.get("message", "")
        if kind == "SimFailure":
            return Failure("ended early", "the simulation ended before the test: a $finish?")
        return Failure(f"bench raised {kind}", f"{kind}: {' '.join(message.split())}", _end(case))
    if exit_status:
        return Failure("simulator died", f"exit status {exit_status}: {first_error(log, 'no log')}")
    own = [case for case in cases if case.get("classname") != _PLAIN_ENTRY]
    has_run = any(case.find("skipped") is None for case in own)
    if not has_run or not outcome.finished or not outcome.compared:
        return Failure("no verdict", "the test did not run to its end")
    return None


def _end(case: ElementTree.Element) -> int | None:
    """In ns. The kit's own test goes on for a while, so this is for a plain one."""
    stop = case.find(".//property[@name='sim_time_stop']")
    is_users = case.get("classname") not in (_ENTRY, _PLAIN_ENTRY)
    return int(float(stop.get("value", "0"))) if stop is not None and is_users else None


def _order(job: Job) -> Order:
    core = job.design.core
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
