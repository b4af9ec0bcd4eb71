"""Ways in which cocotb, pyuvm and cocotb-bus let a broken run pass. Each must fail here."""

import pytest

from h264dv.exchange import Outcome
from h264dv.flow.sim.judge import judge
from h264dv.flow.sim.simulators import SIMULATION_LOG
from support import PROGRAM, append, edit, run, slow


@pytest.mark.parametrize("logger", ["self.logger", "self.env.agent.driver.logger"])
def test_a_logged_error_fails(h264dv, core, logger):
    core.override(
        "async def stimulus(self):",
        f"    {logger}.error('only logged')",
        "    await super().stimulus()",
    )
    answer = h264dv("regress", *core.job())
    assert answer.buckets == ["logged error"]
    assert "only logged" in answer.first_failure


def test_a_test_without_an_objection_fails(h264dv, core):
    core.override("async def run_phase(self):", "    await self.stimulus()")
    assert h264dv("regress", *core.job()).buckets == ["no objection"]


def test_a_filter_that_matches_nothing_is_refused(h264dv, core):
    assert "no test named 'rnadom'" in h264dv("regress", *core.job(test="rnadom")).refusal


def test_filters_that_exclude_each_other_are_refused(h264dv):
    answer = h264dv("regress", "--core", "sad", "--test", "video", "--sim", "icarus")
    assert "nothing would run" in answer.refusal


def test_a_planned_test_that_the_bench_lacks_fails(h264dv, core):
    edit(core.bench, "class Random(", "class Renamed(")
    assert h264dv("regress", *core.job()).buckets == ["no such test"]


def test_a_failure_reaches_the_exit_status_outside_pytest(core, monkeypatch):
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    edit(core.rtl, "sum <= total_d", "sum <= total_q")
    assert run([*PROGRAM, "regress", *core.job(), "--json"]).buckets == ["wrong data"]


def test_256_failures_do_not_wrap_to_a_pass(core):
    # The quickest way to fail a job: the source ends before the compiler does.
    core.add_rtl('`ifdef __ICARUS__\n`include "missing.svh"\n`endif')
    answer = run([*PROGRAM, "regress", *core.job(), "--seeds", 256, "--json"])
    assert (answer.json["failed"], answer.status) == (256, 1)


@pytest.mark.parametrize("on", ["icarus/pins", "verilator/batch"])
@slow
def test_a_changed_parameter_rebuilds(h264dv, core, on):
    core.add_rtl('always @(posedge clk) if (SumBits == 13) $fatal(1, "thirteen");')
    h264dv("regress", *core.job(on)).passed()
    edit(core.toml, "SumBits = 12", "SumBits = 13")
    answer = h264dv("regress", *core.job(on))
    assert answer.buckets == ["error in the HDL"]
    assert "thirteen" in answer.first_failure


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("core.toml", "FIRST_TOTAL = 0", "FIRST_TOTAL = 1"),
        ("include/packet_sum.svh", "`endif", "`undef FIRST_TOTAL\n`define FIRST_TOTAL 1\n`endif"),
    ],
)
def test_a_changed_define_or_header_rebuilds(h264dv, core, file, old, new):
    h264dv("regress", *core.job()).passed()
    edit(core.folder / file, old, new)
    assert h264dv("regress", *core.job()).buckets == ["wrong data"]


@pytest.mark.parametrize("place", ['"a sum"', '""'])
def test_expected_output_left_over_fails(h264dv, core, place):
    edit(core.bench, 'f"the sum of {len(self.samples)} samples"', place)
    core.override("async def drain(self):", "    pass", "def latency(self):", "    return 0")
    assert h264dv("regress", *core.job()).buckets == ["missing output"]


def test_comparing_nothing_fails(h264dv, core):
    core.override("async def stimulus(self):", "    await self.wait(10)")
    assert h264dv("regress", *core.job()).buckets == ["nothing compared"]


@pytest.mark.parametrize("on", ["icarus/pins", "icarus/batch"])
def test_x_on_valid_is_not_idle(h264dv, core, on):
    edit(core.rtl, "sum_vld <= 1'b0;", "sum_vld <= 1'bx;")
    edit(core.rtl, "enable && (!sum_vld || sum_rdy)", "enable")
    assert h264dv("regress", *core.job(on)).buckets == ["X on valid"]


def test_a_bench_cannot_swallow_a_failure(h264dv, core):
    core.override(
        "async def stimulus(self):",
        "    try:",
        "        self.fail('swallowed', 'caught by the bench')",
        "    except AssertionError:",
        "        await super().stimulus()",
    )
    assert h264dv("regress", *core.job()).buckets == ["swallowed"]


@pytest.mark.parametrize(
    ("statement", "bucket"),
    [
        ("1 / 0", "bench raised ZeroDivisionError"),
        ("self.reset()", "bench error"),
        ("assert False", "bench raised AssertionError"),
        ("import os; os._exit(0)", "no verdict"),
        ("import os; os.kill(os.getpid(), 9)", "simulator died"),
        ("import cocotb; cocotb.end_test()", "no verdict"),
        ("import pytest; pytest.skip()", "no verdict"),
    ],
)
def test_a_bench_that_stops_short_fails(h264dv, core, statement, bucket):
    core.override(
        "async def stimulus(self):",
        "    await super().stimulus()",
        "    await self.drain()",
        f"    {statement}",
    )
    assert h264dv("regress", *core.job()).buckets == [bucket]


def test_a_bench_that_does_not_import_fails(h264dv, core):
    append(core.bench, "import no_such_module")
    assert "no_such_module" in h264dv("regress", *core.job()).first_failure


def test_the_kit_alone_cannot_pass_a_job(tmp_path):
    (tmp_path / SIMULATION_LOG).touch()
    assert judge(tmp_path, Outcome(finished=True, compared=1), 0).bucket == "no verdict"


def test_a_name_that_selects_nothing_is_refused(h264dv, core, hdl):
    both = ["--cores", core.folder, "--core", "sad,packet_sum", "--test", "smoke"]
    assert "nothing would run for packet_sum" in h264dv("regress", *both).refusal
    assert "--hdl has no effect" in h264dv("regress", *core.job(), "--hdl", hdl).refusal
    edit(core.toml, "[[runs]]", '[[runs]]\ntests = ["random"]')
    assert "reset_in_packet is in no entry" in h264dv("regress", *core.job()).refusal
