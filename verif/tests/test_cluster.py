"""Regressions on a real Dask scheduler and real worker processes, all on loopback."""

import json
import os
import signal
import socket
import sys
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from farm import Gate, background, findings, is_gone, use_cached_build, wait_for
from h264dv.exchange import Outcome
from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.farm import cluster
from h264dv.flow.farm.needs import Needs
from h264dv.flow.farm.pool import open_pool
from h264dv.flow.farm.site import Site, versions
from h264dv.flow.host.inputs import digest_of_h264dv
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.regress.attempt import Attempt
from h264dv.flow.regress.cross_check import CrossCheck
from h264dv.flow.regress.regression import run_regression
from h264dv.flow.sim.build import hdl_digest
from h264dv.flow.sim.job import Selection, plan_jobs
from h264model.errors import InputError
from support import nightly, run, slow

pytestmark = slow

# Without a dashboard, each still serves HTTP at this address.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Farm(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.workers = folder, []

    def __enter__(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.option = ["--scheduler", self.address]
        return self

    def add_worker(self):
        options = ["--no-nanny", "--nthreads", 1, "--local-directory", self.folder]
        self.workers.append(self._start("worker", self.address, *options))

    def _start(self, role, *options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *options]
        env = os.environ | {"H264DV_BUILD_DIR": str(self.folder / "not the client's")}
        env["DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED"] = "False"
        with (self.folder / "log").open("a") as log:
            process = psutil.Popen(list(map(str, command)), cwd=self.folder, env=env, stderr=log)
        self.callback(process.wait)
        self.callback(lambda: is_gone(process) or process.kill())
        return process


@pytest.fixture(scope="module")
def farm(tmp_path_factory):
    with Farm(tmp_path_factory.mktemp("farm")) as farm:
        farm.add_worker()
        farm.add_worker()
        wait_for(lambda: (farm.folder / "log").read_text().count("Registered to") == 2)
        yield farm


@pytest.fixture
def gate(core, build_dir):
    gate = Gate(core, build_dir)
    yield gate
    gate.open()


def test_a_killed_worker_costs_a_retry_and_the_results_are_the_local_ones(
    h264dv, core, gate, farm, build_dir
):
    use_cached_build(core)
    options = [*core.job("verilator/batch"), "--seeds", 2]
    local = Path(h264dv("regress", *options).passed()["folder"])
    gate.close(2)

    def kill_its_worker():
        (simulator,) = gate.held()
        (worker,) = (each for each in farm.workers if each in simulator.parents())
        wait_for(lambda: (build_dir / "regress/state/jobs.jsonl").read_text())
        worker.kill()
        wait_for(lambda: is_gone(simulator))

    with gate.opening_after(kill_its_worker):
        folder = Path(h264dv("regress", *options, *farm.option).passed()["folder"])
    assert gate.seeds_run == [1, 1, 2, 2, 2]
    assert findings(folder) == findings(local)
    assert "DA:" in findings(folder)[1]
    assert len(list(folder.glob("jobs/*"))) == 2
    assert not (farm.folder / "not the client's").exists()


@pytest.mark.parametrize("stop", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=nightly)])
def test_stopping_the_client_leaves_no_simulator(core, gate, farm, stop):
    gate.close(1)
    options = [*core.job("icarus/batch"), "--seeds", 9, "--jobs", 1]
    with background("regress", *options, *farm.option) as flow:
        (simulator,) = gate.held()
        flow.send_signal(stop)
        out, err = flow.communicate(timeout=60)
    if stop == signal.SIGKILL:
        wait_for(lambda: is_gone(simulator))
    else:
        assert is_gone(simulator)
        assert (flow.returncode, err) == (130, "h264dv: interrupted\n")
        assert "--resume" in out
        assert out.endswith(f"--scheduler {farm.address}\n")
    assert gate.seeds_run == [1]


def test_any_call_runs_there_and_a_tool_is_the_workers_own(farm):
    own = ensure_tool("icarus")
    with open_pool(farm.address, None, Needs()) as pool:
        with pool.run(repr, [replace(own, path=Path("/client/iverilog"))]) as products:
            assert list(products) == [repr(own)]
        with pytest.raises(ValueError, match="invalid literal"), pool.run(int, ["x"]) as products:
            next(products)
        with pytest.raises(InputError, match="died at each try"), pool.run(os._exit, [1]) as dead:
            next(dead)


def test_a_worker_with_another_simulator_is_refused_before_any_job(
    h264dv, core, farm, build_dir, monkeypatch
):
    newer = replace(ensure_tool("icarus"), version="99.0")
    monkeypatch.setattr("h264dv.flow.sim.job.ensure_tool", lambda _: newer)
    line = h264dv("regress", *core.job(), *farm.option).refusal
    assert line.startswith("h264dv: worker tcp://127.0.0.1:")
    assert "its iverilog is" in line
    assert [path.name for path in build_dir.iterdir()] == ["cache"]


@pytest.mark.parametrize(
    ("difference", "cause"),
    [
        ({"versions": versions() | {"h264dv": "9"}}, "its h264dv is .*, but the client's 9"),
        ({"h264dv": "edited"}, "the code in .* differs from the client's"),
        ({"marks": [Path("build/.shared-1")]}, "not on a file system shared"),
        ({"files": {Path(__file__): "edited"}}, "not the file that the client has"),
    ],
)
def test_what_a_worker_must_share(difference, cause):
    site = Site(versions(), digest_of_h264dv(), [], {}, [])
    site.check()
    with pytest.raises(InputError, match=cause):
        replace(site, **difference).check()


def test_a_pass_on_other_text_is_refused(core, tmp_path):
    selection = Selection(tests=["random"], simulators=["icarus"], transports=["batch"])
    (job,) = plan_jobs(load_cores(["packet_sum"], None, [core.folder]), selection, [1], 600)
    hdl = hdl_digest(job.design, job.engine)
    same = Attempt(
        job.name, tmp_path, None, Outcome(), 0, hdl, reads={}, opened={}, written=[], answers={}
    )
    CrossCheck([job])(same)
    for other in (replace(same, hdl="other"), replace(same, reads={str(core.bench): "other"})):
        pool = SimpleNamespace(run=lambda *_, other=other: nullcontext([other]))
        with pytest.raises(InputError, match="a worker saw another text"):
            run_regression([job], tmp_path / "run", pool, print)


def test_no_workers_then_an_unfit_latecomer_then_no_scheduler(h264dv, core, tmp_path, monkeypatch):
    with Farm(tmp_path) as farm:
        answer = h264dv("regress", *core.job(), *farm.option, "--wait", 1)
        notice, refusal = answer.err.splitlines()
        assert answer.status == 2
        assert "has no workers; waiting" in notice
        assert "no workers for 1 s" in refusal

        with monkeypatch.context() as patch:
            patch.setattr(cluster, "digest_of_h264dv", lambda: "edited")
            with (
                pytest.raises(InputError, match="differs from the client's"),
                open_pool(farm.address, None, Needs(), lambda _: farm.add_worker()),
            ):
                pass

        with open_pool(farm.address, None, Needs()) as pool:
            farm.scheduler.kill()
            with pytest.raises(InputError, match="lost the scheduler"), pool.run(abs, [1]) as lost:
                next(lost)


@contextmanager
def dead_port(listens=False):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        if listens:
            reserved.listen()
        yield f"tcp://127.0.0.1:{reserved.getsockname()[1]}"


@pytest.mark.parametrize("listens", [False, True])
def test_an_unreachable_scheduler_gets_one_line(h264dv, core, monkeypatch, listens):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with dead_port(listens) as address:
        line = h264dv("regress", *core.job(), "--scheduler", address).refusal
    assert f"{address}: no Dask scheduler answers there" in line


def test_without_dask_the_option_says_what_to_install(core):
    script = "import sys; sys.modules.update(dask=None, distributed=None); import h264dv.__main__"
    command = [sys.executable, "-c", script, "regress", *core.job(), "--json"]
    with dead_port() as address:
        assert "pip install 'h264dv[cluster]'" in run([*command, "--scheduler", address]).refusal
