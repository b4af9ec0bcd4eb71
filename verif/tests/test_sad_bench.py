"""The `sad` bench passes the RTL as it is, and each of its tests catches a fault."""

import re

import pytest

from support import edit, nightly, target

TIE_RULE = "{cost_i, position_i} < {cost_o, position_o}"


@pytest.mark.parametrize("simulator", ["icarus", "verilator"])
@pytest.mark.parametrize("config", ["serial_small", "parallel_small"])
@nightly
def test_smoke(h264dv, config, simulator):
    options = ["--core", "sad", "--config", config, "--sim", simulator, "--test", "smoke"]
    assert h264dv("regress", *options).passed()["results"][0]["compared"] == 2 * 41


# test, config, file, the right text, the wrong text, bucket
FAULTS = [
    ("extremes", "parallel", "combination", "[15+:15]};", "[15+:15]} & 16'h7fff;", "wrong SAD"),
    ("paper_table", "parallel", "4x4_parallel", " + {11'd0, negative[15]}", "", "wrong SAD"),
    ("paper_table", "serial", "4x4_serial", "(~unequal & borrow_q)", "16'd0", "wrong SAD"),
    ("smoke", "serial", "4x4_serial", "valid_i ? 4'd0 : sum[4:1]", "sum[4:1]", "X on valid data"),
    ("ties", "parallel", "minimum", TIE_RULE, "cost_i < cost_o", "wrong vector"),
    ("ties", "parallel", "minimum", TIE_RULE, "cost_i <= cost_o", "wrong vector"),
    (
        "corners",
        "parallel",
        "",
        ".valid_i    (combined_valid)",
        ".valid_i(combined_valid && !last_candidate)",
        "wrong SAD",
    ),
    (
        "every_position",
        "parallel",
        "",
        ".valid_i    (combined_valid)",
        ".valid_i(combined_valid && {y, x} != 6)",
        "wrong SAD",
    ),
    (
        "own_winners",
        "parallel",
        "minima",
        "position[block_i]",
        "position[block_i == 7 ? 0 : block_i]",
        "wrong vector",
    ),
    ("random", "parallel", "results", "last_o <= last_block", "last_o <= 1'b0", "wrong last"),
    ("slow_streams", "parallel", "controller", " && !minima_busy_q;", ";", "wrong SAD"),
    (
        "slow_streams",
        "parallel",
        "results",
        "!valid_o || ready_i",
        "1'b1",
        "data changed while stalled",
    ),
    ("resets", "parallel", "macroblock", "!rst_ni || done_i", "$time < 40 || done_i", "wrong SAD"),
    ("throughput", "serial", "", "!= 0 ? 9 : 1", "!= 0 ? 14 : 1", "too slow"),
    (
        "video_detail",
        "parallel",
        "window_ram",
        "read_place < along",
        "read_place <= along",
        "wrong SAD",
    ),
]


@pytest.mark.parametrize(("test", "config", "module", "right", "wrong", "bucket"), FAULTS)
@nightly
def test_a_fault_is_caught(h264dv, hdl, test, config, module, right, wrong, bucket):
    edit(hdl / "sad" / f"sad{module and '_'}{module}.v", right, wrong)
    options = ["--hdl", hdl, "--core", "sad", "--config", f"{config}_small", "--seed", 1]
    assert h264dv("regress", *options, *target("icarus/pins"), "--test", test).buckets == [bucket]


def test_a_mismatch_is_told_in_the_terms_of_the_core(h264dv, hdl):
    edit(hdl / "sad/sad_results.v", "Range[7:0], sad_i}", "Range[7:0], sad_i + (block_o == 6)}")
    options = ["--hdl", hdl, "--core", "sad", "--config", "parallel_small", "--sim", "icarus"]
    told = re.fullmatch(
        r"frame 1, macroblock \(0,0\), block 8x8 at \(8,0\): "
        r"expected SAD (\d+) at vector (\S+), got SAD (\d+) at vector \2, at \d+ ns",
        h264dv("regress", *options, "--test", "video_detail").first_failure,
    )
    assert int(told[3]) == int(told[1]) + 1


@pytest.mark.parametrize(
    ("setting", "cause"),
    [("Range=0", "from_1_to_64"), ("Range=65", "from_1_to_64"), ("Serial=2", "0_or_1")],
)
def test_a_parameter_out_of_range_stops_elaboration(h264dv, setting, cause):
    assert cause in h264dv("bench", "--core", "sad", "--param", setting).refusal
