"""Choosing jobs, their order, additions from the command line, and shrinking."""

import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from h264dv.flow.cores.catalog import load_cores, our_names
from h264dv.flow.regress.shrinking import fewest
from h264dv.flow.sim.job import Selection, plan_jobs
from h264dv.ranges import as_ranges, from_ranges
from support import append, edit, target
from tiny_cores import TinyCore

ON = target("icarus/batch")


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


def replayed(h264dv, command):
    words = shlex.split(command)
    return h264dv(*words[words.index("regress") :])


def test_a_list_takes_patterns_and_leaves_the_last_run_alone(h264dv, core, build_dir):
    h264dv("regress", *core.job()).passed()
    listed = h264dv("regress", *core.options, *ON, "--test", "r*t", "--seed", 5, "--list").passed()
    assert listed["names"] == ["packet_sum.default.icarus.batch.reset_in_packet.5"]
    assert (build_dir / "regress/results.json").exists()
    (result,) = h264dv("regress", *core.options, "--job", *listed["names"]).passed()["results"]
    assert [result["job"]] == listed["names"]


def test_smoke_is_one_job_of_each_core_and_needs_no_compiler(h264dv):
    names = h264dv("regress", "--smoke", "--list").passed()["names"]
    assert [name.split(".")[0] for name in names] == our_names()
    assert all(".icarus.pins.smoke." in name for name in names)


def test_only_many_jobs_get_an_optimised_build():
    def optimised(seeds):
        jobs = plan_jobs(load_cores(["expgolomb"]), Selection(simulators=["verilator"]), seeds, 1)
        return {job.engine.runs_long for job in jobs}

    assert (optimised([1]), optimised(range(50))) == ({False}, {True})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--test", "x*"], "no test named 'x*'"),
        (["--param", "Nope=1"], "no parameter named 'Nope'"),
        (["--param", "SumBits"], "write NAME=VALUE"),
        (["--failed"], "no regression has run here yet"),
        (["--job", "a.b"], "no job named 'a.b'"),
        (["--keep", "3-2"], "no list of numbers"),
        (["--keep", "1-999999999"], "at most 1,000,000"),
        (["--source", "gone.v"], "gone.v: no such file"),
        (["--include", "gone"], "gone: not a folder"),
        (["--define", "1=2"], "write NAME, or NAME=VALUE"),
    ],
)
def test_a_bad_option_gets_one_line(h264dv, core, options, cause):
    assert cause in h264dv("regress", *core.options, *options).refusal


def test_failures_come_first_are_told_at_once_and_can_be_run_alone(h264dv, core):
    append(core.bench, "class ResetInPacket(ResetInPacket):\n    latency = None")
    options = ["regress", *core.options, *ON, "--jobs", 1, "--seeds", 2]
    whole = h264dv(*options)
    failed = [result["job"] for result in whole.json["results"] if not result["passed"]]
    assert whole.err.index(f"{failed[0]} fails: TypeError") < whole.err.index("features")
    assert [each["job"] for each in h264dv("regress", "--failed").json["results"]] == failed

    stopped = h264dv(*options, "--stop-first").json
    assert (stopped["jobs"], stopped["failed"], stopped["not_run"]) == (1, 1, 3)
    edit(core.bench, "latency = None", "pass")
    assert h264dv("regress", "--failed").passed()["jobs"] == 1
    assert "no job failed" in h264dv("regress", "--failed").refusal


def test_a_parameter_reaches_the_core_the_verdict_and_the_replay(h264dv, core):
    edit(core.rtl, "sum <= total_d", "sum <= total_d + (SumBits == 14)")
    answer = h264dv("regress", *core.job(), "--param", "SumBits=14")
    assert answer.json["limits"][-1] == "with SumBits=14"
    assert replayed(h264dv, answer.json["buckets"][0]["replay"]).buckets == answer.buckets


def test_a_users_macro_takes_the_place_of_our_ram(h264dv, hdl, tmp_path):
    (headers := tmp_path / "my headers").mkdir()
    (headers / "macro.vh").write_text("`ifdef BROKEN\ninitial $error(`BROKEN);\n`endif\n")
    macro = (hdl / "common/ram_1r1w.v").rename(tmp_path / "my macro.v")
    edit(macro, "endmodule", '`include "macro.vh"\nendmodule')
    options = ["regress", "--core", "vld", "--smoke", "--source", macro, "--include", headers]
    inputs = h264dv(*options).passed()["inputs"]
    assert str(macro) in inputs
    assert not any(name.endswith("ram_1r1w.v") for name in inputs)

    answer = h264dv(*options, "--define", 'BROKEN="mine"')
    assert answer.buckets == ["error in the HDL"]
    assert (
        replayed(h264dv, answer.json["buckets"][0]["replay"]).first_failure == answer.first_failure
    )
    assert h264dv("regress", "--failed").first_failure == answer.first_failure


def test_a_failure_shrinks_to_the_transactions_that_it_needs(h264dv, plus):
    plus.add_rtl("always @(posedge clk) if (a_valid && a_ready && a_data == 17) armed <= 1;")
    plus.edit("reg full;", "reg full, armed = 0;", "8'd3;", "8'd3 + (armed && a_data == 41);")
    plus.stimulus("await self.play(Bytes([value] * 3) for value in range(1, 60))")
    answer = h264dv(*plus.job(), "--shrink")
    shrunk = answer.json["buckets"][0]["shrunk"]
    assert "--keep 17,41 " in shrunk["replay"]
    assert shrunk["replay"] in answer.err
    assert replayed(h264dv, shrunk["replay"]).first_failure == shrunk["failure"]
    assert "transactions 41" in h264dv(*plus.job(), "--keep", 41).passed()["limits"][0]


def test_an_estimator_passes_with_frames_left_out(h264dv):
    options = ["regress", "--core", "fastme", "--smoke", "--seed", 1]
    (result,) = h264dv(*options, "--keep", 2).passed()["results"]
    assert 2 * 98 <= result["compared"] < 4 * 98


@settings(derandomize=True, deadline=None)
@given(st.sets(st.integers(1, 200), min_size=1, max_size=3))
def test_the_search_finds_just_what_is_needed(needed):
    assert fewest(tuple(range(1, 201)), needed.issubset) == tuple(sorted(needed))


@settings(derandomize=True, deadline=None)
@given(st.sets(st.integers(1, 30), min_size=1))
def test_ranges_come_back(numbers):
    assert from_ranges(as_ranges(sorted(numbers))) == tuple(sorted(numbers))
