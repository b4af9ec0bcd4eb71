"""`h264dv signoff` on the example core: each item of the checklist can fail it."""

import json
from pathlib import Path

import pytest

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.signoff import checklist as rules
from h264dv.flow.sim.job import Selection, plan_jobs
from support import UserCore, append, edit, slow

pytestmark = slow

WAIVER = '[[waivers]]\nkind = "{}"\nholes = "{}"\nreason = "a sum is a single beat"'
FALSE_CLAIM = """
module proof (input clk, rst, enable, in_last, in_valid, sum_rdy, input [7:0] in_data);
  logic busy, in_ready, sum_vld;
  packet_sum dut (.sum(), .*);
  always_comb begin assert (in_ready); cover (busy); end
endmodule
"""


@pytest.fixture
def core(tmp_path):
    core = UserCore(tmp_path)
    core.run_on("verilator/batch", "icarus/batch")
    return core


@pytest.fixture
def signoff(h264dv, core, monkeypatch):
    monkeypatch.setattr(rules, "SEEDS", 2)
    return lambda *words: h264dv("signoff", *core.options, "--seeds", 2, "--jobs", 1, *words)


def short(answer):
    assert (answer.status, answer.json["passed"]) == (1, False), answer.err
    items = answer.json["cores"]["packet_sum"]["checklist"]
    return {item["name"] for item in items if not item["passed"]}


def test_a_core_passes_once_every_item_is_closed(signoff, core):
    assert short(signoff("--seeds", 1, "--faults", 1000)) == {
        "seeds",
        "functional coverage",
        "survivors",
    }
    core.excuse(core.EQUIVALENT)
    append(core.toml, WAIVER.format("functional", "kit.reset: (while.*|during output)"))
    append(core.toml, '[[protocol_waivers]]\nrule = "no_exokay"\nreason = "it has no bus"')
    report = signoff().passed()
    found = {item["name"]: item["found"] for item in report["cores"]["packet_sum"]["checklist"]}
    assert found["waived: no_exokay on all ports"] == "it has no bus"
    assert [report[key] for key in ("functional", "line", "branch", "mutation")] == [100] * 4
    assert 90 < report["gates_toggled"] <= 100
    folder = Path(report["folder"])
    assert json.loads((folder / "signoff.json").read_text()) == report
    assert "faults killed" in (folder / "report.html").read_text()

    append(core.toml, WAIVER.format("line", "nowhere"))
    assert short(signoff("--resume")) == {"waivers"}


def test_too_few_faults_one_simulator_and_a_warning_fall_short(signoff, core):
    core.run_on("verilator/batch")
    core.add_rtl("wire spare = clk;")
    found = short(signoff("--faults", 2))
    assert {"faults", "icarus: no X on a valid output", "lint"} <= found


def test_gates_that_differ_from_the_simulation_fall_short(signoff, core):
    wrong = "total_d\n`ifdef SYNTHESIS\n^ SumBits'(in_data == 200 || in_last)\n`endif\n"
    edit(core.rtl, "sum <= total_d", f"sum <= {wrong}")
    answer = signoff("--faults", 2)
    assert {"gates", "jobs"} & short(answer) == {"gates"}
    assert answer.json["gates_toggled"] is None


def test_a_failing_job_gets_no_campaign(signoff, core):
    edit(core.bench, "sum(self.samples) % 2", "(sum(self.samples) + 1) % 2")
    answer = signoff()
    assert {"jobs", "testplan", "faults killed", "line coverage"} <= short(answer)
    assert answer.json["mutation"] is None


def test_a_proof_that_fails_falls_short(signoff, core):
    (core.folder / "proof.sv").write_text(FALSE_CLAIM)
    append(core.toml, '[[proofs]]\nname = "p"\nclaim = "c"\nharness = ["proof.sv"]\ntop = "proof"')
    assert "proof p" in short(signoff("--faults", 2))


def test_a_core_cannot_borrow_the_faults_of_a_stranger(signoff, core):
    append(core.toml, '[signoff]\nmutated_in = "sad"')
    assert "sad does not hold this core's sources" in signoff().refusal


def test_resuming_nothing_is_refused(signoff):
    assert "no sign-off to resume" in signoff("--resume").refusal


def test_each_of_our_cores_is_planned_on_every_seed_and_both_simulators():
    cores = load_cores([], None, [])
    jobs = rules.plan_signoff(cores, range(1, 51), 600)
    assert len({job.name for job in jobs}) == len(jobs)
    for core in cores:
        own = [job for job in jobs if job.design.core.name == core.name]
        assert {job.seed for job in own} == set(range(1, 51))
        assert {job.engine.simulator for job in own} == {"icarus", "verilator"}
        if host := core.spec.signoff.mutated_in:
            rules.require_part_of(core, *load_cores([host], None, []))


def test_the_nightly_level_counts_code_coverage_wherever_the_regression_does():
    def counting(level):
        jobs = plan_jobs(load_cores([], None, []), Selection(level=level), [1], 600)
        counted = (job for job in jobs if job.engine.flavour == "coverage")
        return {(job.design.core.name, job.design.config, job.test) for job in counted}

    assert counting("regress") <= counting("nightly")
