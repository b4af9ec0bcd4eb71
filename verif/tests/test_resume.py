"""An interrupted regression goes on where it stopped, and keeps no result that is in doubt."""

import shlex
import shutil
import signal
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from farm import Gate, background, findings, use_cached_build, wait_for
from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.farm.pool import LocalPool
from h264dv.flow.host.process import in_parallel, raise_if_stopping
from h264dv.flow.regress.journal import Journal
from h264dv.flow.regress.regression import Shortcuts, run_regression
from h264dv.flow.sim import job_inputs
from h264dv.flow.sim.job import Selection, plan_jobs
from h264model.errors import InputError
from support import UserCore, append, edit


@pytest.fixture
def gate(core, build_dir):
    gate = Gate(core, build_dir)
    yield gate
    gate.open()


def recorded(folder):
    return len((folder / "state/jobs.jsonl").read_text().splitlines())


def test_a_run_stopped_twice_ends_like_one_that_was_not(h264dv, core, gate, build_dir):
    use_cached_build(core)
    options = [*core.job("verilator/batch"), "--seeds", 3]
    gate.close(2)
    with background("regress", *options, "--jobs", 1) as flow:
        gate.held()
        folder = (build_dir / "regress").resolve()
        wait_for(lambda: recorded(folder) == 1)
        assert "still running" in h264dv("regress", "--resume").refusal
        flow.send_signal(signal.SIGINT)
        out, _ = flow.communicate(timeout=60)
    assert flow.returncode == 130
    assert not list(folder.glob("jobs/*/coverage.dat"))
    command = shlex.split(out.splitlines()[-1].removeprefix("To resume: "))

    gate.open()
    gate.close(3)
    with background(*command[command.index("regress") :], "--jobs", 1) as flow:
        wait_for(lambda: recorded(folder) == 2 and 3 in gate.seeds_run)
        gate.held()
        assert "still running" in h264dv("regress", "--resume", folder).refusal
        flow.kill()
        flow.wait(60)  # its lock lasts until its last thread is gone
    gate.open()
    with (folder / "state/jobs.jsonl").open("a") as journal:
        journal.write('{"format": 1, "job": "packet_s')

    h264dv("regress", "--resume").passed()
    assert gate.seeds_run == [1, 2, 2, 3, 3]
    assert len(list(folder.glob("jobs/*"))) == 3
    assert not list(folder.glob("jobs/*/coverage.dat"))
    whole = Path(h264dv("regress", *options).passed()["folder"])
    assert findings(folder) == findings(whole)
    assert "DA:" in findings(folder)[1]

    # Without their counts, the jobs are not finished.
    next(folder.glob("jobs/*.2/coverage.counts")).unlink()
    assert len(kept(folder, plan(core, "verilator", seeds=[1, 2, 3]))) == 2
    next(folder.glob("state/*.places.json.gz")).write_bytes(b"\x1f\x8b")
    assert not kept(folder, plan(core, "verilator", seeds=[1, 2, 3]))


def test_a_pass_does_not_outlive_an_edit_and_a_failure_stays(h264dv, core, monkeypatch):
    for name in ("dask", "distributed", "h264dv.flow.farm.cluster"):  # a local run needs none
        monkeypatch.setitem(sys.modules, name, None)
    h264dv("regress", *core.job("icarus/batch")).passed()
    edit(core.rtl, "sum <= total_d", "sum <= ~total_d")
    failed = h264dv("regress", "--resume")
    assert "1 finished jobs run again" in failed.err
    again = h264dv("regress", "--resume")
    assert "1 finished jobs are kept" in again.err
    assert again.buckets == failed.buckets
    assert again.json == failed.json | {"date": again.json["date"]}


def plan(core, simulator="icarus", seeds=(1,)):
    selection = Selection(tests=["random"], simulators=[simulator], transports=["batch"])
    return plan_jobs(load_cores(["packet_sum"], None, [core.folder]), selection, seeds, 600)


def kept(folder, jobs):
    journal = Journal(folder, jobs, print)
    journal.restore()
    return list(journal.results)


def test_a_change_to_any_input_voids_a_finished_job(tmp_path, monkeypatch):
    core, elsewhere = UserCore(tmp_path), tmp_path / "elsewhere"
    (vectors := elsewhere / "vectors").mkdir(parents=True)
    names = ("model.py", "far.vh", "rom.hex", "golden.txt", "clip.264")
    _, header, rom, golden, stream = files = [elsewhere / name for name in names]
    for file in files:
        file.write_text("00\n" * (file != header))
    core.add_rtl(f'`include "{header}"\nlogic [7:0] rom[1];\ninitial $readmemh("{rom}", rom);')
    append(core.bench, f"import os, sys\nsys.path.append({str(elsewhere)!r})\nimport model")
    append(core.bench, f"open({str(golden)!r}).close()\nos.listdir({str(vectors)!r})")
    (job,) = plan(core)
    job, folder = replace(job, options={"stream": str(stream)}), tmp_path / "run"
    assert run_regression([job], folder, LocalPool(1), print).passed

    log, outcome = (folder / "jobs" / job.name / n for n in ("simulation.log", "outcome.json"))
    for file in [*files, core.rtl, core.toml, core.bench, outcome]:
        before = file.read_bytes()
        append(file, "wire more;")
        assert not kept(folder, [job]), file
        file.write_bytes(before)
    newer = replace(job.engine, tool=replace(job.engine.tool, version="99.0"))
    assert not kept(folder, [replace(job, engine=newer)])
    assert not kept(folder, [replace(job, effort=2)])
    with monkeypatch.context() as patch:
        patch.setattr(job_inputs, "installed_packages", lambda: ["cocotb-9.dist-info"])
        assert not kept(folder, [job])
    (vectors / "new").touch()
    assert not kept(folder, [job])
    (vectors / "new").unlink()

    (core.folder / "nohup.out").touch()
    assert kept(folder, [job]) == [job.name]
    log.unlink()
    assert not kept(folder, [job])


@pytest.mark.parametrize("name", ["core.toml", "model.py"])
def test_a_job_that_ran_during_an_edit_is_not_kept(core, tmp_path, name):
    (core.folder / "model.py").write_text("")
    file, folder = str(core.folder / name), tmp_path / "run"
    append(core.bench, f"import model, os\nos.utime({file!r})")
    with pytest.raises(InputError, match=f"{name}: changed during the run"):
        run_regression(jobs := plan(core), folder, LocalPool(1), print).revision.confirm()
    assert not kept(folder, jobs)


def test_resuming_some_jobs_forgets_none_of_the_others(core, tmp_path):
    jobs, folder = plan(core, seeds=(1, 2)), tmp_path / "run"
    assert run_regression(jobs, folder, LocalPool(1), print).passed
    part = run_regression(jobs[:1], folder, LocalPool(1), print, Shortcuts(resume=True))
    assert [result.job for result in part.results] == jobs[:1]
    assert sorted(kept(folder, jobs)) == [job.name for job in jobs]
    append(core.rtl, "wire more;")
    assert not kept(folder, jobs)


def test_two_regressions_at_once_do_not_disturb_each_other(h264dv, core, gate, build_dir):
    (build_dir / "cache").unlink()
    gate.close(1)
    options = ["regress", *core.job("icarus/batch")]

    def interrupt_the_other():
        gate.held(2)
        other.send_signal(signal.SIGINT)
        other.communicate(timeout=60)

    with background(*options) as other, gate.opening_after(interrupt_the_other):
        record = h264dv(*options).passed()
    assert (other.returncode, record["jobs"]) == (130, 1)
    assert len(list(build_dir.glob("runs/*"))) == 2
    assert list(build_dir.glob("runs/*/results.json")) == [Path(record["folder"], "results.json")]


def test_the_end_of_one_pool_stops_no_other():
    started, looking, stopped = (threading.Event() for _ in range(3))

    def stay(_):
        looking.wait()
        try:
            return raise_if_stopping() or "undisturbed"
        finally:
            stopped.set()

    def linger(_):
        started.set()
        try:
            wait_for(raise_if_stopping)
        finally:
            looking.set()
            stopped.wait()

    with in_parallel(stay, [0], 1) as products:
        with in_parallel(linger, [0], 1):
            started.wait()
        assert list(products) == ["undisturbed"]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (None, [], "no regression to resume"),
        ('{"format": 1, "opt', [], "damaged"),
        ("[]", [], "damaged"),
        ('{"format": 2}', [], "format 2; this h264dv reads 1"),
        ('{"format": 1, "options": ["--seed=x"]}', [], "saved options are damaged"),
        ('{"format": 1, "options": []}', [], "no seed"),
        ('{"format": 1, "options": ["--seed=1"]}', ["--seed", 0], "--seed cannot go with"),
        ('{"format": 1, "options": ["--seed=1"]}', ["--sim", "icarus"], "--sim cannot go with"),
    ],
)
def test_what_cannot_be_resumed_gets_one_line(h264dv, build_dir, text, options, cause):
    (state := build_dir / "regress/state").mkdir(parents=True)
    if text:
        (state / "run.json").write_text(text)
    else:
        shutil.rmtree(state.parent)
    assert cause in h264dv("regress", "--resume", *options).refusal
