"""What the tests of resuming and of the cluster share."""

import json
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil

from support import PROGRAM, ROOT, edit

PASS_THEN_WAIT = """async def drain(self):
    import os, pathlib
    await super().drain()
    with open({log!r}, "a") as log:
        print(self.env.job.order.seed, file=log)
    if os.path.exists({gate!r} + str(self.env.job.order.seed)):
        pathlib.Path("pid").write_text(str(os.getpid()))
        os.rename("pid", "held")
        while os.path.exists({gate!r} + str(self.env.job.order.seed)):
            __import__("time").sleep(0.05)"""


class Gate:
    """Holds the test `random` of chosen seeds in mid-job, and counts the runs of each."""

    def __init__(self, core, build_dir):
        self._log, self._gate = core.folder.parent / "runs.log", core.folder.parent / "gate"
        self._build_dir = build_dir
        text = PASS_THEN_WAIT.format(log=str(self._log), gate=str(self._gate))
        core.override(*text.splitlines())

    def close(self, seed):
        self._gate.with_name(f"gate{seed}").touch()

    def open(self):
        for gate in self._gate.parent.glob("gate*"):
            gate.unlink()

    def held(self, count=1):
        """The simulators, once so many wait."""
        wait_for(lambda: len(self._marks()) >= count)
        return [psutil.Process(int(mark.read_text())) for mark in self._marks()]

    @contextmanager
    def opening_after(self, action):
        """Acts in a thread while the block runs a regression, then lets the jobs go on."""
        with ThreadPoolExecutor(1) as thread:
            done = thread.submit(action)
            done.add_done_callback(lambda _: self.open())
            yield
            done.result()

    def _marks(self):
        return list(self._build_dir.glob("runs/*/jobs/*/held"))

    @property
    def seeds_run(self):
        return sorted(map(int, self._log.read_text().split()))


def use_cached_build(core):
    """With the example's own RTL, Verilator need not compile again."""
    for name in ("packet_sum.sv", "include"):
        edit(core.toml, f'["{name}"]', f'["{ROOT / "examples/packet_sum" / name}"]')


@contextmanager
def background(*words):
    flow = psutil.Popen(
        list(map(str, [*PROGRAM, *words])),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell without job control starts its children deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield flow
    finally:
        if not is_gone(flow):
            flow.terminate()
            flow.communicate(timeout=60)


def findings(folder):
    """All that a regression found, without its times and its place."""
    record = json.loads((folder / "results.json").read_text())
    del record["folder"], record["date"]
    for result in record["results"]:
        del result["seconds"]
    return record, (folder / "coverage.info").read_text(), (folder / "holes.txt").read_text()


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
