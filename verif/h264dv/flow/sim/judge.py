"""The verdict on a job, from what its simulation has left."""

import re
from pathlib import Path
from xml.etree import ElementTree

from h264dv.exchange import Failure, Outcome
from h264dv.flow.host.paths import PACKAGE_DIR
from h264dv.flow.host.process import first_error
from h264dv.flow.sim.simulators import SIMULATION_LOG
from h264dv.installed import is_installed

ENTRY, PLAIN_ENTRY = "h264dv.kit.entry", "h264dv.kit.plain_entry"
HDL_BUCKET = "error in the HDL"
# Icarus prints these and goes on as if nothing had happened. A $write may stand before them.
HDL_ERROR = re.compile(
    r"(?:ERROR|FATAL): .*:\d+: .*|WARNING: .* unique case .*|(?:\[\d+\] )?%(?:Error|Fatal).*"
)
_COCOTB_RESULTS = "results.xml"
_ITS_TIME = re.compile(r"\[(\d+)\] |.*\n\s+Time: (\d+)")  # as Verilator gives it, or Icarus
_TICKS = re.compile(r"(\d+) ticks make a nanosecond")
_MISSING_FILE = re.compile(r".*\$readmem.*(?:Unable to open|file not found).*")
_NOT_AWAITED = re.compile(r"coroutine '\S+' was never awaited")
_FRAME = re.compile(r'File "(.*)", line (\d+)')


def judge(folder: Path, outcome: Outcome, exit_status: int | None) -> Failure | None:
    """A pass needs the word of the kit, of cocotb and of the simulator. Silence is a failure."""
    log = (folder / SIMULATION_LOG).read_text(errors="replace")
    if "$readmem" in log and (missing := _MISSING_FILE.search(log)):
        return Failure("missing file", f"{missing[0]}; list it under `data` in core.toml")
    if not_awaited := _NOT_AWAITED.search(log):
        return Failure("bench error", not_awaited[0])
    in_hdl = _hdl_failure(log)
    if outcome.failure:
        return in_hdl if in_hdl and _is_the_cause(in_hdl, outcome.failure) else outcome.failure
    if exit_status is None:
        return Failure("out of time", "stopped by the wall-time limit, which --timeout sets")
    if in_hdl:
        return in_hdl
    try:
        cases = list(ElementTree.parse(folder / _COCOTB_RESULTS).iter("testcase"))
    except (OSError, ElementTree.ParseError):
        cases = []
    faults = ((case, each) for case in cases for each in case if each.tag in ("failure", "error"))
    for case, fault in faults:
        return _raised(case, fault)
    if exit_status:
        return Failure("simulator died", f"exit status {exit_status}: {first_error(log, 'no log')}")
    own = [case for case in cases if case.get("classname") != PLAIN_ENTRY]
    has_run = any(case.find("skipped") is None for case in own)
    if not has_run or not outcome.finished or not (outcome.compared or outcome.declined):
        return Failure("no verdict", "the test did not run to its end")
    return None


def _hdl_failure(log: str) -> Failure | None:
    if not (error := HDL_ERROR.search(log)):
        return None
    time, ticks = _ITS_TIME.match(log, error.start()), _TICKS.search(log)
    time_ns = int(time[1] or time[2]) // int(ticks[1]) if time and ticks else None
    return Failure(HDL_BUCKET, re.sub(r"^\[\d+\] ", "", error[0].strip()), time_ns)


def _is_the_cause(in_hdl: Failure, other: Failure) -> bool:
    """An assertion that fires in a core that stands still says more than the hang."""
    if in_hdl.time_ns is None or other.time_ns is None:
        return False
    return in_hdl.time_ns <= other.time_ns or other.bucket == "hang"


def _raised(case: ElementTree.Element, fault: ElementTree.Element) -> Failure:
    kind, message = fault.get("type", "exception"), " ".join(fault.get("message", "").split())
    if kind == "SimFailure":
        return Failure("ended early", "the simulation ended before the test: a $finish?")
    text = f"{kind}: {message}{_place(fault.text or '')}"
    stop = case.find(".//property[@name='sim_time_stop']")
    time_ns = None if stop is None else int(float(stop.get("value", "0")))
    return Failure(f"bench raised {kind}", text, time_ns)


def _place(traceback: str) -> str:
    """The innermost line that is a bench's or a model's."""
    for file, line in reversed(_FRAME.findall(traceback)):
        if not is_installed(file) and not Path(file).is_relative_to(PACKAGE_DIR / "kit"):
            return f" ({file}:{line})"
    return ""
