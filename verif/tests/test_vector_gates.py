"""Patterns on the netlist: untimed, with delays, and with faults."""

import json
import re
from pathlib import Path

import pytest

from support import EXAMPLE, ROOT, edit, needs_timing, nightly, slow

pytestmark = slow


@pytest.mark.parametrize("simulator", [[], ["--sim", "icarus"]], ids=["built in", "icarus"])
def test_the_netlist_passes_and_that_of_broken_rtl_fails(
    h264dv, patterns, core, simulator, small_library
):
    replay = ["vectors", "replay", patterns["avc"], "--cores", core.folder]
    simulator = [*simulator, *small_library]
    h264dv(*replay, "--netlist", *simulator).passed()
    edit(core.rtl, "sum <= total_d", "sum <= total_d | SumBits'(in_data > 200)")
    edit(core.rtl, "posedge clk", "posedge clk or posedge rst")  # other registers, too
    edit(core.rtl, "    end\n    if", "end end always_ff @(posedge clk) begin if")
    on_rtl = h264dv(*replay, "--sim", "icarus", "--log", "rtl.csv")
    on_gates = h264dv(*replay, "--netlist", *simulator, "--log", "gates.csv")
    assert (on_rtl.status, on_gates.status) == (1, 1)
    assert Path("rtl.csv").read_text() == Path("gates.csv").read_text()


@needs_timing
@pytest.mark.parametrize(
    ("name", "options"), [pytest.param("sad", ["--param", "Range=1"], marks=nightly), ("vld", [])]
)
@nightly
def test_with_delays_it_passes_at_the_reported_rate_and_not_far_above(h264dv, name, options):
    h264dv("vectors", "export", "--core", name, "--test", "smoke", *options, "-o", "out").passed()
    h264dv("vectors", "replay", "out", "--netlist").passed()
    too_fast = h264dv("vectors", "replay", "out", "--sdf", "--period", 1.5)
    assert (too_fast.status, too_fast.json["failing_cycles"] > 0) == (1, True)
    shortest = too_fast.json["shortest_period_ns"]
    assert 3 < shortest < 9
    assert (
        h264dv("vectors", "replay", "out", "--sdf", "--period", shortest).passed()["cycles"] > 500
    )


def test_the_grade_says_what_single_replays_say(h264dv, patterns, small_library):
    grade = ["vectors", "grade", patterns["stil"], *EXAMPLE, *small_library]
    whole = h264dv(*grade, "--faults", 10**6).passed()
    assert whole["sampled"] == whole["faults"] > 1000
    assert whole["interval"] == [round(whole["coverage"], 1)] * 2
    assert whole["undetected"] == {"packet_sum": whole["faults"] - whole["detected"]}
    undetected = [
        line.split()[1] for line in Path(whole["undetected_file"]).read_text().splitlines()
    ]

    replay = [
        "vectors",
        "replay",
        patterns["stil"],
        *EXAMPLE,
        *small_library,
        "--seed",
        1,
        "--stuck",
    ]
    for fault in undetected[::25]:
        h264dv(*replay, fault).passed()
    opposites = (fault[:-1] + "10"[int(fault[-1])] for fault in undetected)
    for fault in [each for each in opposites if each not in undetected][:3]:
        assert h264dv(*replay, fault).status == 1
    assert "write CELL/PIN=0" in h264dv(*replay, "nothing/A=1").refusal

    sample = h264dv(*grade, "--faults", 200, "--at-least", 100)
    low, high = sample.json["interval"]
    assert (sample.status, sample.json["sampled"]) == (1, 200)
    assert low < whole["coverage"] < high < low + 10


def test_a_pattern_that_fails_without_a_fault_is_not_graded(h264dv, patterns, core, small_library):
    edit(core.rtl, "sum <= total_d", "sum <= total_q")
    answer = h264dv("vectors", "grade", patterns["stil"], "--cores", core.folder, *small_library)
    assert (answer.status, "fails with no fault" in answer.json["failure"]) == (1, True)


@nightly
def test_a_fault_in_the_netlist_is_explained_down_to_the_coefficient(h264dv, small_library):
    pattern = ROOT / "vectors/vld_random_streams.stil"
    replay = ["vectors", "replay", pattern, *small_library, "--stuck"]
    netlist = re.search(r"as in (.*)", h264dv(*replay, "?").json["error"])
    # The register behind bit 50 of a record: part of the QP, or of a row's fourth level.
    cell = re.search(r"(\w+) \(\n[^;]*\.Q\(m_axis_tdata\[50\]\)", Path(netlist[1]).read_text())
    chip = h264dv(*replay, f"{cell[1]}/Q=0", "--log", "chip.csv")
    assert (chip.status, chip.json["pin"]) == (1, "m_axis_tdata_50")

    answer = h264dv("vectors", "explain", pattern, "chip.csv", "--most", 1000)
    texts = [each["transaction"] for each in answer.json["failures"]]
    in_rows = [text for text in texts if " block " in text]
    assert answer.status == 1
    assert all(
        re.search(r"macroblock \d+, \w+ block \d+, coefficient (3|7|11|15)$", t) for t in in_rows
    )
    assert all(text.endswith(", QP") for text in texts if text not in in_rows)
    assert 0 < len(in_rows) < len(texts)
    beats = json.loads(pattern.with_suffix(".stil.json").read_text())["transactions"]
    first = next(beat for beat in beats if beat[0] >= chip.json["cycle"])
    assert texts[0].startswith(first[2])
    assert answer.json["waves"].endswith(f"{pattern} --waves {chip.json['cycle']}")
