"""The style of hdl/, the checks that stand beside its logic, and the proof of a restyled copy."""

import re
import shutil
import sys

import pytest

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.signoff.mutation.plan import plan_campaign
from h264dv.flow.sim.judge import HDL_ERROR
from h264dv.flow.sim.simulators import SIMULATION_LOG
from support import ROOT, borrowed_bench, edit, needs, run, slow, target

FILES = sorted((ROOT / "hdl").glob("*/*.v*"))
BENCH_ONLY = re.compile(r"^`ifdef H264DV_BENCH\n.*?^`endif$", re.MULTILINE | re.DOTALL)
UNCOVERED = re.compile(r"verilator coverage_off.*?verilator coverage_on", re.DOTALL)
TO_A_CONCATENATION = re.compile(r"(?:^ *|assign |else |\) |: +)\{[^;]*\} *<?=\s", re.MULTILINE)


def offenders(is_bad, files=FILES):
    assert files
    return [file.name for file in files if is_bad(file.read_text())]


def test_no_line_is_over_100_columns():
    assert not offenders(lambda text: max(map(len, text.splitlines())) > 100)


def test_each_file_starts_with_its_licence():
    assert not offenders(lambda text: not text.startswith("// SPDX-License-Identifier: MIT\n"))


def test_each_module_has_no_implicit_nets_and_leaves_the_default_to_the_next_file():
    frame = re.compile(r"(//.*\n|\n)*`default_nettype none\n(?s:.*)\n`default_nettype wire\n")
    modules = [file for file in FILES if file.suffix == ".v"]
    assert not offenders(lambda text: not frame.fullmatch(text), modules)


def test_nothing_is_assigned_to_a_concatenation():
    assert TO_A_CONCATENATION.search("    if (take) {x_q, y_q} <= {x, y};\n")
    assert not offenders(lambda text: TO_A_CONCATENATION.search(re.sub("//.*", "", text)))


def test_each_core_lists_its_sources_by_name():
    for core in load_cores():
        assert len(set(core.spec.sources)) == len(core.sources), core.name
        assert not any("*" in source for source in core.spec.sources), core.name


@pytest.mark.parametrize("region", [BENCH_ONLY, UNCOVERED], ids=["bench only", "uncovered"])
def test_each_check_is_outside_the_chip_and_its_coverage(region):
    assert not offenders(lambda text: "$error" in region.sub("", text))


def test_no_fault_is_planted_in_a_check():
    (core,) = load_cores(["cavld"])
    plan = plan_campaign(core, seed=1, count=10**6, further=10**6)
    checks = {file: list(BENCH_ONLY.finditer(text)) for file, text in plan.texts.items()}
    assert any(checks[fault.site.file] for fault in plan.planted)
    for site in (fault.site for fault in plan.planted):
        assert not any(each.start() <= site.span.start < each.end() for each in checks[site.file])


@pytest.mark.parametrize("on", ["icarus/pins", "verilator/pins"])
@slow
def test_a_check_fails_a_job_whose_outputs_are_right(h264dv, hdl, on):
    """A move down wins over a move left, so the ports do not show this."""
    edit(hdl / "sad/sad_controller.v", "fetch_o && left", "fetch_o && !right")
    job = ["--core", "sad", "--config", "parallel_small", "--test", "smoke", *target(on)]
    answer = h264dv("regress", *job, "--hdl", hdl)
    assert answer.buckets == ["error in the HDL"]
    assert "two moves in one clock" in answer.first_failure


# the message, core, parameters, test, file, the right text, the wrong text
BREAKS = [
    ("a push into a full FIFO", "cavld", "", "full_fifos",
        "vld/vld_cavld.v", ": room_i[RunFifo]", ": 1'b1"),
    ("engine_q is not one-hot", "ime", "Engines = 2, Lanes = 1, Columns = 6, Rows = 5", "smoke",
        "me/ime_feeder.v", "(engine_q << 1) |", "engine_q | (engine_q << 1) |"),
    ("both stages read the window", "fastme", "Rows = 8", "smoke",
        "fastme/fastme_gather.v", " && !window_busy_i", ""),
]  # fmt: skip


@pytest.mark.parametrize("case", BREAKS, ids=[case[0] for case in BREAKS])
@slow
def test_a_broken_promise_is_named_in_the_log(h264dv, hdl, tmp_path, build_dir, case):
    message, core, parameters, test, file, right, wrong = case
    edit(hdl / file, right, wrong)
    job = borrowed_bench(tmp_path, core, parameters)
    assert h264dv("regress", *job, "--hdl", hdl, "--test", test).buckets
    logs = (build_dir / "runs").rglob(SIMULATION_LOG)
    assert any(message in error for log in logs for error in HDL_ERROR.findall(log.read_text()))


FIFO_BENCH = """
module bench;
  reg clk = 0, clear = 0;
  fifo u_fifo (.clk_i(clk), .clear_i(clear), .push_i(1'b0), .data_i(8'd0), .pop_i(1'b1));
  task clock(input value); begin clear = value; #1 clk = 1; #1 clk = 0; end endtask
  initial begin
    clock(0);
    u_fifo.written_q = 0;
    u_fifo.read_q = 0;
    clock(0);
    clock(1);
    clock(1);
    $display("the reset ends");
    clock(0);
  end
endmodule
"""


def test_a_check_is_silent_until_the_first_reset_ends(tmp_path):
    """It pops an empty FIFO all along: in an unknown state, in a known one, and in the reset."""
    (tmp_path / "bench.v").write_text(FIFO_BENCH)
    icarus = ensure_tool("icarus")
    sources = ["bench.v", ROOT / "hdl/common/fifo.v"]
    assert run([icarus.path, "-g2005", "-DH264DV_BENCH", *sources], env=icarus.env()).status == 0
    log = run([icarus.path.with_name("vvp"), "a.out"], env=icarus.env()).out
    before, _, after = log.partition("the reset ends")
    assert not HDL_ERROR.search(before)
    assert "a pop from an empty FIFO" in HDL_ERROR.search(after)[0]


# file, a text, the text in its place, what the proof says of that
EDITS = [
    ("vld_nal", "= byte_q == 8'd0;", "= ~|byte_q;", "7 of 7 modules proven"),
    ("vld_nal", "escape_q <= byte_q == 8'd3", "escape_q <= byte_q[6:0] == 7'd3", "in escape_q.D"),
    ("vld_bitstream", "(word_ready),\n      .stream", "(1'b1),\n      .stream", "u_nal.word_ready"),
    ("vld_bitstream", "always @(posedge", "always @(negedge", "no match for field_o"),
    ("vld_bitstream", "u_first_one", "u_renamed", "no match for u_first_one"),
]


@needs("Yosys", shutil.which("yosys"))
@pytest.mark.parametrize(("module", "old", "new", "verdict"), EDITS)
def test_only_a_restyled_copy_is_proven_equivalent(hdl, module, old, new, verdict):
    edit(hdl / f"vld/{module}.v", old, new)
    script = ROOT / "scripts/prove_equivalent.py"
    answer = run([sys.executable, script, ROOT / "hdl", hdl, "--core", "expgolomb"])
    assert verdict in answer.out
    assert answer.status == (0 if "proven" in verdict else 1)
