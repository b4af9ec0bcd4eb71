"""core.toml, and cores from outside the tree."""

import os
import pickle

import pytest

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.sim.job import Selection, plan_jobs
from h264dv.flow.sim.run import run_job
from support import PROGRAM, edit, run, slow

WRAPPER = """
module my_sad #(parameter int Reach = 3) (
    input logic clock, reset,
    input logic [31:0] mb_data, win_data, input logic mb_valid, win_valid, out_ready,
    output logic [31:0] out_data, output logic mb_ready, win_ready, out_valid, out_last
);
  sad #(.Range(Reach), .Serial(0)) u_sad (
      clock, !reset, mb_data, mb_valid, mb_ready, win_data, win_valid, win_ready,
      out_data, out_last, out_valid, out_ready);
endmodule
"""
WRAPPER_TOML = """
top = "my_sad"
bench = "sad"
sources = ["*.sv", "$HDL/common/*.v", "$HDL/sad/*.v"]
parameters = { Reach = 2 }
bench_parameters = { Range = "Reach", Serial = 0 }
ports = { clock = "clock", reset = "reset" }
[streams]
cur = { direction = "in", prefix = "mb_" }
ref = { direction = "in", prefix = "win_" }
result = { direction = "out", prefix = "out_" }
"""


@pytest.fixture
def my_sad(tmp_path):
    (folder := tmp_path / "cores/my_sad").mkdir(parents=True)
    (folder / "my_sad.sv").write_text(WRAPPER)
    (folder / "core.toml").write_text(WRAPPER_TOML)
    return folder


def test_a_core_can_borrow_our_bench(h264dv, my_sad):
    options = ["--cores", my_sad.parent, "--core", "my_sad", "--sim", "icarus"]
    assert h264dv("regress", *options).passed()["results"][0]["compared"] == 82
    edit(my_sad / "my_sad.sv", "clock, !reset, mb_data", "clock, !reset, mb_data ^ 32'd1")
    assert h264dv("regress", *options).buckets == ["wrong SAD"]


def test_a_borrowed_bench_says_what_it_lacks(h264dv, my_sad):
    options = ["--cores", my_sad, "--core", "my_sad", "--sim", "icarus"]
    edit(my_sad / "core.toml", 'Range = "Reach", ', "")
    assert "needs a parameter Range" in h264dv("regress", *options).first_failure
    edit(my_sad / "core.toml", "cur = ", "current = ")
    assert "needs the streams cur (in), ref (in)" in h264dv("regress", *options).refusal


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "format 2; this h264dv reads 1"),
        ("format = 1", "format = ", "not valid TOML"),
        ("format = 1", 'name = "sad"', "the name sad is taken"),
        ("includes =", "include =", "include: unknown key"),
        ('top = "packet_sum"', 'top = "other"', "'other' is not a valid top-level module"),
        ('top = "packet_sum"', 'top = "a; b"', "top: "),
        ('"packet_sum.sv"', '"gone.sv"', "gone.sv: not found"),
        ('"packet_sum.sv"', '"include"', "include: not a file"),
        ('"packet_sum.sv"', '"a**b"', "not found"),
        ('includes = ["include"]', "", "packet_sum.sv:2: "),
        ("packet_sum_bench.py", "gone.py", "the bench gone.py does not exist"),
        ("packet_sum_bench.py", "gone", "no bench of ours named 'gone'"),
        ("SumBits = 12", "Sumbits = 12", "no parameter named 'Sumbits'"),
        ("SumBits = 12", 'SumBits = "12 +"', "SumBits"),
        ('clock = "clk"', 'clock = "clock"', "no port clock for ports.clock"),
        ("tie = { enable = 1 }", "", "port enable is not mapped"),
        ("enable = 1", "enable = 2", "2 does not fit port enable"),
        ('["busy"]', '["sum"]', "port sum is mapped twice"),
        ('direction = "in"', 'direction = "out"', "port in_data must be an output"),
        ('"icarus/pins"]', '"icarus/pins"]\ntests = ["radnom"]', "no planned test named"),
    ],
)
def test_a_wrong_core_toml_gets_one_line(h264dv, core, old, new, cause):
    edit(core.toml, old, new)
    line = h264dv("regress", *core.job()).refusal
    assert cause in line
    assert "packet_sum/" in line


def test_a_syntax_error_names_file_and_line(h264dv, core):
    edit(core.rtl, "  assign take ", "  assign (take ")
    line = next(
        n for n, text in enumerate(core.rtl.read_text().split("\n"), 1) if "assign (" in text
    )
    answer = h264dv("regress", *core.job())
    assert f"packet_sum.sv:{line}" in answer.refusal


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(h264dv, core, encoding):
    clean = h264dv("regress", *core.job()).passed()["results"][0]["cycles"]
    edit(core.toml, '"packet_sum.sv"', "'.\\packet_sum.sv'")
    core.toml.write_text(f"# 합계\n{core.toml.read_text()}", encoding, newline="\r\n")
    core.rtl.write_text(f"// 합계\n{core.rtl.read_text()}", "cp949", newline="\r\n")
    assert h264dv("regress", *core.job()).passed()["results"][0]["cycles"] == clean


@pytest.mark.parametrize("on", ["icarus/pins", "verilator/batch"])
@slow
def test_sources_with_a_byte_order_mark(h264dv, core, on):
    for path in (core.rtl, core.folder / "include/packet_sum.svh"):
        path.write_text(path.read_text(), "utf-8-sig")
    assert h264dv("regress", *core.job(on)).passed()["results"][0]["compared"] == 40


def test_a_job_can_be_pickled(core, tmp_path):
    cores = load_cores(["packet_sum"], None, [core.folder])
    job, *_ = plan_jobs(cores, Selection(simulators=["icarus"]), [1], 600)
    assert run_job(pickle.loads(pickle.dumps(job)), tmp_path / "job").passed


def test_lint_fails_on_a_warning(h264dv, core):
    h264dv("lint", *core.options).passed()
    core.add_rtl("wire [3:0] narrow = total_q;")
    answer = h264dv("lint", *core.options)
    assert answer.status == 1
    assert "WIDTHTRUNC" in answer.json["complaints"][0]


@pytest.mark.parametrize("on", ["icarus/batch", "verilator/batch"])
@slow
def test_plain_verilog_with_a_rom_and_a_wide_parameter(h264dv, core, on):
    (core.folder / "tables").mkdir()
    (core.folder / "tables/first.hex").write_text("0\n0\n")
    (core.folder / "plain.v").write_text("""
        module packet_sum #(parameter SumBits = 1, parameter [39:0] Key = 0) (
            input clk, rst, enable, in_last, in_valid, sum_rdy, input [7:0] in_data,
            output busy, in_ready, output reg sum_vld, output reg [SumBits-1:0] sum);
          reg [SumBits-1:0] ref, dist[0:1];
          initial $readmemh("tables/first.hex", dist);
          assign in_ready = !sum_vld && Key == 40'hedb88320;
          always @(posedge clk) begin
            sum_vld <= !rst && (sum_vld ? !sum_rdy : in_valid && in_last);
            if (in_ready) sum <= ref + in_data;
            if (in_ready && in_valid) ref <= in_last ? dist[sum_rdy] : ref + in_data;
            if (rst) ref <= 0;
          end
        endmodule""")
    edit(core.toml, '["packet_sum.sv"]', '["plain.v"]\ndata = ["tables/*.hex"]')
    edit(core.toml, "SumBits = 12", "SumBits = 12, Key = 0xEDB88320")
    assert h264dv("regress", *core.job(on)).passed()["results"][0]["compared"] == 40


@pytest.mark.parametrize("name", ["random.py", "my.bench.py"])
def test_a_bench_may_have_any_name(h264dv, core, name):
    bench = core.bench.rename(core.folder / name)
    edit(core.toml, core.bench.name, name)
    h264dv("regress", *core.job()).passed()
    edit(bench, "class Random(", "class Random((")
    assert name in h264dv("regress", *core.job()).refusal


def test_text_that_is_not_utf_8_is_named(h264dv, core, tmp_path):
    core.add_rtl('initial $display("합계");')
    core.rtl.write_text(core.rtl.read_text(), "cp949")
    h264dv("regress", *core.job()).passed()
    core.rtl.write_bytes(core.rtl.read_bytes() + "wire 합계;".encode("cp949"))
    assert "this line is not UTF-8" in h264dv("regress", *core.job()).refusal
    folder = core.folder.rename(tmp_path / os.fsdecode("합계".encode("cp949")))
    answer = run([*PROGRAM, "regress", "--cores", folder, "--config", "default"])
    assert (answer.status, answer.err.count("the path is not UTF-8")) == (2, 1)


def test_a_bench_runs_with_the_garbage_collector_on(h264dv, core):
    core.override(
        "async def stimulus(self):",
        "    self.figures['collects'] = __import__('gc').isenabled()",
        "    await super().stimulus()",
    )
    assert h264dv("regress", *core.job()).passed()["results"][0]["figures"] == {"collects": True}
