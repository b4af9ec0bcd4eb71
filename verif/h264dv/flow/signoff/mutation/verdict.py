"""Tells a check that fired from a job that crashed, or that the machine has failed."""

import re
import tempfile
from pathlib import Path

from h264dv.flow.regress.attempt import Attempt
from h264dv.flow.sim.simulators import SIMULATION_LOG

OUT_OF_TIME, BUILD_FAILED = "out of time", "build failed"
_NO_CHECK = {
    *(OUT_OF_TIME, BUILD_FAILED, "missing file", "simulator died", "no verdict", "orphaned"),
    *("bench error", "kit error", "no such test", "no objection"),
}
_RAISED = "bench raised "
_CHECKS_RAISE = {"AssertionError", "Failed", "SimTimeoutError", "UVMError", "UVMFatalError"}
# A check may fire after one of these, but then it says nothing of the fault.
_TROUBLE = re.compile(
    r"KeyboardInterrupt|MemoryError|bad_alloc|[Oo]ut of memory|Cannot allocate memory"
    r"|No space left|quota exceeded|File too large|died with <Signals|TimeoutExpired"
)
_ROOM_BYTES = 2**21


def is_a_check(run: Attempt) -> bool:
    """Whether the job failed because the bench, the kit or an assertion in the RTL said so."""
    if run.failure is None or (bucket := run.failure.bucket) in _NO_CHECK:
        return False
    if bucket.startswith(_RAISED) and not _is_a_verdict(bucket.removeprefix(_RAISED), run):
        return False
    log = (run.folder / SIMULATION_LOG).read_text(errors="replace")
    if bucket == "ended early" and "Verilog $finish" not in log:
        return False
    return not _TROUBLE.search(f"{run.failure}\n{log}") and _has_room(run.folder)


def _is_a_verdict(exception: str, run: Attempt) -> bool:
    """A bench's own class of exception, such as `Mismatch`, is raised on purpose."""
    definition = re.compile(rf"^\s*class\s+{re.escape(exception)}\b".encode(), re.MULTILINE)
    modules = (file for file in map(Path, run.opened) if file.suffix == ".py" and file.is_file())
    return exception in _CHECKS_RAISE or any(definition.search(m.read_bytes()) for m in modules)


def _has_room(folder: Path) -> bool:
    """Verilog's writes to a full disk fail in silence, and the beats then look wrong."""
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(bytes(_ROOM_BYTES))
    except OSError:
        return False
    return True
