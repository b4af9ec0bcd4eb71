"""`h264dv formal` on a user's own proof: each way to prove nothing must fail."""

import shutil
import sys
from pathlib import Path

import psutil
import pytest

from h264dv.flow.signoff.proofs import sby
from support import UserCore, append, edit

HARNESS = """
module proof #(parameter int SumBits = 4, parameter Label = "none") (
    input logic clk, in_last, in_valid, sum_rdy,
    input logic [7:0] in_data
);
  logic busy, in_ready, sum_vld, started = 0, stalled = 0;
  logic [SumBits-1:0] sum, before_q;
  logic [7:0] clocks = 0;

  packet_sum #(.SumBits(SumBits)) dut (.rst(!started), .enable(1'b1), .*);

  always_ff @(posedge clk) begin
    {started, stalled, before_q} <= {1'b1, started && sum_vld && !sum_rdy, sum};
    clocks <= clocks + 1'b1;
  end

  always_comb begin
    if (stalled) stable: assert (sum_vld && sum == before_q);
    goes_on: cover (stalled && sum_rdy);
  end
endmodule
"""
TABLE = """
[[proofs]]
name = "stall"
claim = "A sum waits until it is taken"
harness = ["proof.sv"]
top = "proof"
"""
ASSERTION = "if (stalled) stable: assert (sum_vld && sum == before_q);"
COVER = "goes_on: cover (stalled && sum_rdy);"


class ProvedCore(UserCore):
    def __init__(self, folder):
        super().__init__(folder)
        self.harness = self.folder / "proof.sv"
        self.harness.write_text(HARNESS)
        append(self.toml, TABLE)

    def add_check(self, text):
        edit(self.harness, COVER, f"{COVER}\n{text}")

    def lose_stalled_sums(self):
        edit(self.rtl, "(sum_vld && !sum_rdy)", "1'b0")


@pytest.fixture
def core(tmp_path):
    return ProvedCore(tmp_path)


@pytest.fixture
def formal(h264dv, core):
    return lambda *words: h264dv("formal", *core.options, "--jobs", 1, *words)


def result(answer, status):
    assert (answer.status, answer.json["passed"]) == (status, status == 0), answer.err
    (only,) = answer.json["cores"]["packet_sum"]
    assert only["passed"] == (status == 0)
    return only


def test_a_proof_runs_in_any_folder_and_its_text_stays_text(h264dv, tmp_path, monkeypatch):
    (folder := tmp_path / "내 코어; $x 'a'").mkdir()
    monkeypatch.setenv("H264DV_BUILD_DIR", str(folder / "build"))
    core = ProvedCore(folder)
    core.add_check('calm: assume (!in_last || in_valid);\nassert (Label == "a; $HOME #b");')
    edit(
        core.harness, "endmodule", "if (1) begin : g always_comb inner: cover (busy); end endmodule"
    )
    append(core.toml, """parameters = { Label = '"a; $HOME #b"' }""")
    proved = result(h264dv("formal", *core.options), 0)
    assert (proved["detail"], proved["bounded"]) == ("proved by k-induction", False)
    assert proved["assumptions"] == ["calm"]
    core.lose_stalled_sums()
    assert f"stable at {folder.name}/" in result(h264dv("formal", *core.options), 1)["detail"]


@pytest.mark.parametrize("engine", ["induction", "pdr", "bounded"])
def test_a_failure_names_the_assertion_and_a_trace(formal, core, engine):
    core.lose_stalled_sums()
    append(core.toml, f'engine = "{engine}"')
    failed = result(formal(), 1)
    assert failed["detail"].startswith(
        "the assertion stable at packet_sum/proof.sv:18 failed; trace"
    )
    assert "sum_vld" in Path(failed["trace"]).read_text()


@pytest.mark.parametrize(("clocks", "found_by"), [(5, "bmc"), (30, "prove")])
def test_a_stalled_pdr_searches_and_then_goes_on(formal, core, monkeypatch, clocks, found_by):
    monkeypatch.setattr(sby, "_STALLED_SECONDS", 0)
    core.add_check(f"late: assert (clocks != {clocks});")
    append(core.toml, 'engine = "pdr"')
    failed = result(formal(), 1)
    assert "assertion late at" in failed["detail"]
    assert Path(failed["trace"]).parents[1].name == found_by


def test_a_bounded_check_never_says_proved(formal, core):
    core.add_check("assert (clocks != 30);")
    append(core.toml, 'engine = "bounded"\ndepth = 8')
    answer = formal()
    assert result(answer, 0)["detail"] == "holds, bounded to 8 clocks"
    assert "proved" not in answer.out + answer.err


def test_an_induction_that_does_not_close_fails(formal, core):
    core.add_check("late: assert (clocks != 30);")
    assert "late at packet_sum/proof.sv:20 failed in the induction" in result(formal(), 1)["detail"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (ASSERTION, "", "has no assertion"),
        (COVER, "", "has no cover"),
        ("stalled && sum_rdy", "stalled && !sum_vld", "cover goes_on at"),
        (COVER, f"{COVER} never: cover (1'b0);", "cover never at"),
        (COVER, f"{COVER} if (clocks == 99) late: assert (1);", "assertion late at"),
        (COVER, f"{COVER} assume (in_last); assume (!in_last);", "assumptions contradict"),
        (COVER, f"{COVER} assume (clocks < 2);", "is not reached in 20 clocks"),
        ("(posedge clk)", "(posedge in_last)", "the same edge of one input"),
        ("endmodule", "assign dut.in_ready = in_last; endmodule", "conflicting drivers"),
        ("sum == before_q", "dut.renamed", "proof.sv:18"),
    ],
)
def test_a_harness_that_shows_nothing_fails(formal, core, old, new, cause):
    edit(core.harness, old, new)
    assert cause in result(formal(), 1)["detail"]


def test_pdr_does_not_pass_on_contradictory_assumptions(formal, core):
    core.lose_stalled_sums()
    core.add_check("assume (in_last); assume (!in_last);")
    append(core.toml, 'engine = "pdr"')
    assert "is not reached" in result(formal(), 1)["detail"]


def test_an_undriven_signal_may_have_any_value(formal, core):
    core.add_rtl("logic loose;")
    core.add_check("low: assert (!dut.loose);")
    assert "assertion low at" in result(formal(), 1)["detail"]


def test_a_timeout_fails_and_leaves_no_solver(formal, core, tmp_path):
    edit(core.harness, "in_data\n", "in_data, input logic [63:0] a, b\n")
    core.add_check(f"assert (a < 2 || b < 2 || 128'(a) * b != 128'd{2**127 - 1});")
    assert result(formal("--timeout", 3), 1)["detail"] == "no answer in 3 s"
    here = psutil.process_iter(["cwd"])
    left = [p for p in here if Path(p.info["cwd"] or "/").is_relative_to(tmp_path / "build")]
    assert not psutil.wait_procs(left, timeout=20)[1]


def test_each_parameter_set_runs_once_for_all_cores(h264dv, core, tmp_path):
    append(core.toml, 'each = "packet_sum"\n[configs]\na = {}\nb = { SumBits = 9 }\nc = {}')
    twin = shutil.copytree(core.folder, tmp_path / "twin")
    for name in ("packet_sum.sv", "proof.sv", "include"):
        edit(twin / "core.toml", f'["{name}"]', f'["../packet_sum/{name}"]')
    answer = h264dv("formal", "--cores", tmp_path, "--core", "packet_sum,twin", "--jobs", 1)
    for (proved,) in answer.passed()["cores"].values():
        assert proved["parameter_sets"] == [{"SumBits": 12}, {"SumBits": 9}]
    assert len(list((tmp_path / "build/runs").rglob("prove.sby"))) == 2


def test_a_core_in_verilog_2005_takes_a_harness_in_systemverilog(formal, core):
    core.rtl.write_text("module packet_sum(input ref, output bit); assign bit = !ref; endmodule")
    core.harness.write_text(
        "module proof(input logic a); logic b; packet_sum dut(a, b);"
        "always_comb begin assert (a != b); cover (b); end endmodule"
    )
    assert result(formal(), 0)["kind"] == "k-induction"


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("core.toml", TABLE, "", "no [[proofs]]"),
        ("core.toml", TABLE, TABLE * 2, "stall is listed twice"),
        ("core.toml", TABLE, '[[proofs]]\nshared = ["lifo"]', "no shared proof named 'lifo'"),
        ("core.toml", TABLE, '[[proofs]]\nshared = ["fifo"]', "has an instance of fifo"),
        ("core.toml", TABLE, f"{TABLE}dept = 3", "dept: unknown key"),
        ("core.toml", TABLE, f"{TABLE}depth = 0", "depth"),
        ("core.toml", TABLE, f"{TABLE}parameters = {{ Bits = 3 }}", "no parameter named 'Bits'"),
        ("core.toml", '"proof.sv"', '"gone.sv"', "gone.sv: not found"),
        ("core.toml", '"proof.sv"', '"include"', "include: Is a directory"),
        ("core.toml", 'top = "proof"', 'top = "other"', "other"),
        ("proof.sv", "always_comb begin", "always_comb", "proof.sv:"),
        ("proof.sv", "packet_sum #(", "// ", "holds no module of the core"),
        ("proof.sv", "endmodule", "endmodule module packet_sum; endmodule", "defined here and in"),
    ],
)
def test_bad_input_gets_one_line(formal, core, file, old, new, cause):
    edit(core.folder / file, old, new)
    assert cause in formal().refusal


def test_a_harness_must_pass_the_parameters_on(formal, core):
    append(core.toml, 'each = "packet_sum"')
    edit(core.harness, ".SumBits(SumBits)", ".SumBits(4)")
    assert "holds no packet_sum with SumBits=12" in formal().refusal


def test_an_unknown_proof_is_refused(formal):
    assert "no proof named 'stal'; there are: stall" in formal("--proof", "stal").refusal


def test_without_the_extra_it_says_what_to_install(formal, monkeypatch):
    monkeypatch.setitem(sys.modules, "yowasp_yosys", None)
    assert "pip install 'h264dv[signoff]'" in formal().refusal
