"""`h264dv mutate` on the example core: a kill must be real, and a survivor must show."""

from dataclasses import replace

import pytest

from h264dv.exchange import Failure
from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.signoff.mutation import hunter
from h264dv.flow.signoff.mutation.faults import all_faults
from h264dv.flow.signoff.mutation.plan import plan_campaign
from h264dv.flow.signoff.mutation.tree import Tree
from support import UserCore, append, edit, nightly, slow, target

pytestmark = slow


@pytest.fixture
def core(tmp_path):
    core = UserCore(tmp_path)
    core.run_on("verilator/batch")
    return core


def faults_of(core, seed=1):
    (loaded,) = load_cores(["packet_sum"], None, [core.folder])
    return plan_campaign(loaded, seed, 1000).faults


def mutate(h264dv, core, *names):
    return h264dv("mutate", *core.options, "--jobs", 1, "--fault", ",".join(names))


@pytest.fixture
def killable(core):
    return next(each for each in faults_of(core) if each.change.endswith("- for +")).name


@pytest.fixture
def tries(monkeypatch):
    """The plusargs of each simulation."""
    seen, attempt = [], hunter.attempt

    def spy(folder, job):
        seen.extend(job.engine.plusargs)
        return attempt(folder, job)

    monkeypatch.setattr(hunter, "attempt", spy)
    return seen


@nightly
def test_each_verdict_is_that_of_the_same_edit_in_the_source(h264dv, core):
    answer = h264dv("mutate", *core.options, "--jobs", 1, "--faults", 1000)
    statuses = {each["name"]: each["status"] for each in answer.json["faults"]}
    assert (answer.status, set(statuses.values())) == (1, {"killed", "survived"})
    assert [name for name in statuses if statuses[name] == "survived"] == [core.EQUIVALENT]
    assert f"{core.EQUIVALENT} survived, at packet_sum/packet_sum.sv:38" in answer.err

    text, faults = core.rtl.read_text(), faults_of(core)
    core.run_on("icarus/batch")
    for fault in faults:
        start, end = fault.site.span
        core.rtl.write_text(f"{text[:start]}({fault.replacement}){text[end:]}")
        edited = h264dv("regress", *core.options, *target("icarus/batch"), "--seed", 1)
        assert edited.status == (statuses[fault.name] == "killed"), fault.change


@pytest.mark.parametrize(("equivalent", "percent"), [(True, 100), (False, 50)])
def test_only_an_equivalent_fault_leaves_the_count(h264dv, core, killable, equivalent, percent):
    core.excuse(core.EQUIVALENT, equivalent)
    report = mutate(h264dv, core, killable, core.EQUIVALENT).json
    assert (report["mutation"], report["passed"]) == (percent, equivalent)


def test_a_reason_for_a_fault_that_is_killed_or_gone_fails(h264dv, core, killable):
    core.excuse(killable)
    core.excuse("packet_sum-00000000")
    answer = mutate(h264dv, core, killable, core.EQUIVALENT)
    assert (answer.status, set(answer.json["stale"])) == (1, {killable, "packet_sum-00000000"})


def test_a_core_that_fails_without_a_fault_kills_nothing(h264dv, core, killable):
    edit(core.bench, "sum(self.samples) % 2", "(sum(self.samples) + 1) % 2")
    answer = mutate(h264dv, core, killable, core.EQUIVALENT)
    assert answer.status == 1
    assert "fails with no fault" in answer.json["failure"]


def test_a_campaign_resumes_until_its_bench_changes(h264dv, core, killable, tries):
    def tried():
        tries.clear()
        assert mutate(h264dv, core, killable, core.EQUIVALENT).json["killed"] == 1
        return {each[-1] for each in tries}

    append(core.bench, f"# {core.folder.stat().st_mtime_ns}")  # new to the shared cache
    assert tried() == {"0", "1", "2"}
    core.excuse(core.EQUIVALENT)
    assert tried() == {"0"}
    append(core.bench, "# edited")
    assert tried() == {"0", "1", "2"}
    edit(core.toml, 'data = "sum"', 'data = "sum", order_by = "data[0:0]"')
    assert tried() == {"0", "1", "2"}


def test_a_job_that_runs_out_of_time_kills_nothing(h264dv, core, killable, monkeypatch):
    attempt = hunter.attempt

    def slow_with_a_fault(folder, job):
        run = attempt(folder, job)
        late = Failure(bucket="out of time", message="")
        return replace(run, failure=late) if run.failure else run

    append(core.bench, f"# {core.folder.stat().st_mtime_ns}")
    with monkeypatch.context() as patch:
        patch.setattr(hunter, "attempt", slow_with_a_fault)
        assert mutate(h264dv, core, killable, core.EQUIVALENT).json["killed"] == 0
    assert mutate(h264dv, core, killable, core.EQUIVALENT).json["killed"] == 1


def test_an_edit_during_a_campaign_is_no_kill(h264dv, core, killable, monkeypatch):
    attempt = hunter.attempt

    def edit_first(folder, job):
        if folder.name != "baseline":
            append(core.bench, "raise ValueError")
        return attempt(folder, job)

    append(core.bench, f"# {core.folder.stat().st_mtime_ns}")
    monkeypatch.setattr(hunter, "attempt", edit_first)
    assert mutate(h264dv, core, killable, core.EQUIVALENT).status == 2


def test_names_outlast_an_edit_elsewhere_and_seeds_differ(core):
    before = [each.name for each in faults_of(core)]
    edit(core.rtl, "  assign take ", "  // 새 줄\n\n  assign take ")
    assert [each.name for each in faults_of(core)] == before
    assert [each.name for each in faults_of(core, seed=2)] != before


def test_a_module_that_nothing_uses_gets_no_fault(core):
    before = [each.name for each in faults_of(core)]
    append(core.rtl, "module spare (input a, b, output c);\n  assign c = a & b;\nendmodule")
    assert [each.name for each in faults_of(core)] == before


def test_bad_requests_are_refused(h264dv, core):
    assert "no fault named 'nothing'" in mutate(h264dv, core, "nothing").refusal
    core.run_on("icarus/pins")
    assert "faults need Verilator" in h264dv("mutate", *core.options).refusal


def test_a_killed_simulator_kills_no_fault(h264dv, core, tmp_path):
    mark = tmp_path / "killed once"
    core.override(
        "async def stimulus(self):",
        "    import cocotb, os, signal",
        f"    if cocotb.plusargs['h264dv_fault'] != '0' and not os.path.exists({str(mark)!r}):",
        f"        os.mkdir({str(mark)!r})",
        "        os.kill(os.getpid(), signal.SIGTERM)",
        "    await super().stimulus()",
    )
    for _ in ("at first", "from the ledger"):
        answer = mutate(h264dv, core, core.EQUIVALENT)
        assert (answer.status, answer.json["killed"], answer.json["survived"]) == (1, 0, 1)
    assert mark.exists()


@pytest.mark.parametrize("ending", ["os.kill(os.getpid(), 9)", "os._exit(0)", "open('absent')"])
def test_a_job_that_always_dies_gives_no_verdict(h264dv, core, ending):
    core.override(
        "async def stimulus(self):",
        "    import cocotb, os",
        f"    if cocotb.plusargs['h264dv_fault'] != '0': {ending}",
        "    await super().stimulus()",
    )
    edit(core.toml, '["reset_in_packet"]', '["random"]')
    core.excuse(core.EQUIVALENT)
    answer = mutate(h264dv, core, core.EQUIVALENT)
    assert (answer.status, answer.json["killed"], answer.json["undecided"]) == (1, 0, 1)


def test_the_kits_own_resets_kill_each_fault_of_a_reset(h264dv, core):
    edit(core.toml, '["reset_in_packet"]', '["random"]')
    answer = h264dv("mutate", *core.options, "--faults", 0, "--further", 100)
    resets = [each for each in answer.json["further"]["faults"] if each["kind"] == "reset"]
    assert {each["status"] for each in resets} == {"killed"}
    assert len(resets) >= 2


@pytest.mark.parametrize(
    ("name", "line", "change"),
    [
        ("expgolomb", "m_axis_tvalid <= rst_ni &&", "loses to m_axis_tvalid && !m_axis_tready"),
        ("vld", ".read_addr_i (load_id_i)", "load_id_i: id_q in its place"),
        ("vld", "(erase_i || set_done_o)", "set_done_o: pps_done in its place"),
    ],
)
def test_the_operators_can_plant_state_that_outlives_a_reset_or_a_set(name, line, change):
    plan = plan_campaign(*load_cores([name]), seed=1, count=1)
    trees = (Tree(job.design, plan.texts) for job in plan.jobs[:1])
    faults = [fault for site in all_faults(trees, plan.texts, 1) for fault in site]
    assert any(line in each.source and change in each.change for each in faults)
