"""Further clocks: their periods and phases come from the seed."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.signoff.checklist import plan_signoff
from h264dv.kit.clocks import draw_clocks
from h264dv.tester.gates.signoff import check_gates
from support import edit, needs_timing
from tiny_cores import ICARUS, TinyCore

MEASURE = """
  realtime before_ns = 0;
  integer  edges = 0, file;
  always @(posedge far_clk) begin
    if (edges == 5) begin
      file = $fopen("%s", "a");
      $fdisplay(file, "%%f %%f", $realtime - before_ns, $realtime);
      $fclose(file);
    end
    before_ns <= $realtime;
    edges     <= edges + 1;
  end
"""


@pytest.fixture
def core(tmp_path):
    return TinyCore("crossing", tmp_path)


@settings(derandomize=True, deadline=None, database=None)
@given(st.text(st.characters(codec="ascii")), st.floats(0.2, 50), st.floats(1, 2))
def test_ratios_stay_in_range_and_no_two_edges_meet(seed, least, spread):
    clocks = draw_clocks(dict.fromkeys("ab", (least, least * spread)), seed)
    assert all(least - 0.01 <= clocks[name].ratio <= least * spread + 0.01 for name in "ab")
    edges = [{clock.edge_ps(cycle) for cycle in range(500)} for clock in clocks.values()]
    assert len(set.union(*edges)) == 1500


def test_a_seed_gives_one_clock_under_both_transports(h264dv, core, tmp_path):
    core.add_rtl(MEASURE % (log := tmp_path / "edges.txt"))
    for seed in (1, 2):
        for on in ICARUS:
            h264dv(*core.job(on, seed)).passed()
    first, same, second, same_as_second = (line.split() for line in log.read_text().splitlines())
    assert (first, second) == (same, same_as_second)
    assert first[0] != second[0]


def test_a_fault_that_needs_a_slow_clock_shows_only_there(h264dv, core):
    core.edit("request == answered_near[1];", "request == answered_near[1] || waited == 60;")
    core.edit("  wire takes", "  reg [7:0] waited;\n  wire takes")
    core.add_rtl("always @(posedge clk) waited <= rst || a_ready ? 0 : waited + 1;")
    core.stimulus("""
        from h264dv.kit import Stalls
        self.set_stalls(Stalls.NONE)
        await super().stimulus()
    """)
    core.waive("reset_clears")
    edit(core.toml, '"far_rst"', '"far_rst", ratio = [0.5, 1]')
    h264dv(*core.job()).passed()
    edit(core.toml, "[0.5, 1]", "[30, 40]")
    assert h264dv(*core.job()).buckets == ["wrong data"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [("ratio = [2, 1]", "give the least ratio first"), ("ratio = [0, 1]", "clocks.far.ratio")],
)
def test_a_bad_ratio_is_refused(h264dv, core, keys, cause):
    edit(core.toml, '"far_rst"', f'"far_rst", {keys}')
    assert cause in h264dv(*core.job()).refusal


@needs_timing
def test_each_clock_is_timed_in_synthesis(h264dv, core):
    assert h264dv("synth", *core.options).passed()["fmax_mhz"] > 100


def test_bench_refuses_it(h264dv, core):
    edit(core.toml, "[clocks]", '[commands]\nbench = "random"\n[clocks]')
    assert "a core with one clock" in h264dv("bench", *core.options).refusal


def test_the_gates_of_a_further_clock_are_compared(core, tmp_path):
    def gates(name):
        jobs = plan_signoff(load_cores(["crossing"], None, [core.folder]), [1, 2], 600)
        return check_gates(jobs, tmp_path / name, 1, lambda _: None)

    edit(core.toml, '"verilator/batch", "verilator/pins", ', "")
    assert gates("sound").passed
    core.edit("{held, 1'b1", "{\n`ifdef SYNTHESIS\nheld | 8'd1\n`else\nheld\n`endif\n, 1'b1")
    assert gates("broken").detail.startswith("y_data[0] differs from the simulation's 0")
