"""A failure and its trace point to the cause."""

import re
from pathlib import Path

import pytest
import pywellen

from support import append, target
from tiny_cores import TinyCore

BOTH = ["icarus/pins", "verilator/batch"]
WRONG_AT_200 = "8'd3;", "8'd3 + (a_data == 200);"
LABELLED = """
from h264dv.kit import Field, Layout

class Bytes(Bytes):
    def layout_at(self, stream, index):
        return Layout(Field("low", 4), Field("high", 4))

    def locate(self, stream, index):
        return f"frame {self.values[0]}, block {index}"
"""


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


class Trace:
    def __init__(self, answer):
        self.view = Path(answer.json["view"]).read_text()
        waves = pywellen.Waveform(answer.json["trace"])
        self.signals = {v.full_name.removeprefix("h264dv_top."): v for v in waves.all_vars()}
        self.marker = int(re.search(r"^\*\S+ (-?\d+)", self.view, re.M)[1])
        self.times = [time for time, _ in self.signals["clk"].signal]
        assert {
            name[11:] for name in re.findall(r"(?m)^[^[].*?(h264dv_top[\w.]+)", self.view)
        } <= set(self.signals)

    def at(self, name, clocks=0):
        return self.signals[name].signal.value_at(self.marker + 10_000 * clocks)

    def model(self, name, clocks=0, stream="y"):
        return self.at(f"h264dv_{stream}_model.{name}", clocks)

    def text(self, name, clocks=0):
        value = self.model(name, clocks)
        return (int(value, 2) if isinstance(value, str) else value).to_bytes(120).decode().strip()


def traced(h264dv, core, on, *options):
    return h264dv("waves", *core.options, *target(on), "--seed", 1, *options)


@pytest.mark.parametrize("on", BOTH)
def test_the_trace_of_a_long_job_has_the_model_beside_the_wrong_beat(h264dv, plus, on, build_dir):
    plus.edit(*WRONG_AT_200)
    append(plus.bench, LABELLED)
    plus.stimulus("""
        await self.play([Bytes([1] * 50)])
        await self.reset()
        await self.play(Bytes([n, n + 1]) for n in range(1, 240, 2))
    """)
    answer = traced(h264dv, plus, on, "--before", 100)
    trace = Trace(answer)
    assert (
        answer.json["trace"]
        == f"{build_dir}/traces/plus.default.{on.replace('/', '.')}.random/waves.fst"
    )
    assert trace.marker - trace.times[0] == 100 * 10_000
    assert (trace.at("dut.y_data"), trace.model("expected_data")) == (204, 203)
    assert [trace.model("mismatch", clocks) for clocks in (-1, 0, 1)] == [0, 1, 0]
    assert trace.text("label") == "frame 199, block 1"
    assert trace.text("expected_fields") == "low 11, high 12"
    assert trace.text("actual_fields") == "low 12, high 12"
    assert "expected low" in trace.view
    offered = [clocks for clocks in range(-99, 0) if trace.at("dut.y_valid", clocks)]
    assert len(offered) > 10
    assert all(trace.at("dut.y_data", n) == trace.model("expected_data", n) for n in offered)


def test_a_tap_has_its_own_flag(h264dv, tmp_path):
    stages = TinyCore("stages", tmp_path)
    stages.edit("#(2, 0)", "#(2, 1)")
    trace = Trace(traced(h264dv, stages, "icarus/batch"))
    assert [trace.model("mismatch", 0, name) for name in ("added", "doubled")] == [0, 1]


def test_the_marker_of_a_hang_is_on_the_last_beat(h264dv, plus):
    plus.edit(
        "y_valid = full", "y_valid = full && y_data != 13", "|| y_ready", "|| y_valid && y_ready"
    )
    plus.stimulus("await self.play([Bytes(list(range(1, 20)))])")
    trace = Trace(traced(h264dv, plus, "icarus/batch"))
    assert [trace.at(f"dut.a_{name}") for name in ("valid", "ready", "data")] == [1, 1, 10]
    assert trace.model("expected_data", 5) == 13
    assert trace.text("label", 5) == "beat 9 of a transaction on y"


@pytest.mark.parametrize(
    ("on", "check"),
    [
        ("icarus/pins", 'always @(posedge clk) if (a_valid && a_data == 200) $error("no");'),
        ("verilator/batch", "assert property (@(posedge clk) a_valid |-> a_data != 200);"),
    ],
)
def test_the_marker_is_on_the_assertion_and_not_on_what_follows(h264dv, plus, on, check):
    plus.edit(*WRONG_AT_200)
    plus.add_rtl(check)
    plus.stimulus("await self.play([Bytes(list(range(190, 210)))])")
    answer = traced(h264dv, plus, on)
    trace = Trace(answer)
    assert "plus.v:" in answer.json["failure"]
    assert trace.signals["dut.a_data"].signal.value_at(trace.marker - 1) == 200
    assert trace.at("clk") == 1
    last_changes = (list(trace.signals[name].signal)[-1][0] for name in ("clk", "reset"))
    assert max(last_changes) > trace.marker + 300_000


@pytest.mark.parametrize("body", ["a_valid |=> full", "!(rst && 0)"])
def test_icarus_says_that_it_lacks_concurrent_assertions(h264dv, plus, body):
    plus.add_rtl(f"assert property (@(posedge clk) {body});")
    assert re.search(r"plus.v:\d+: Icarus lacks concurrent", h264dv(*plus.job()).first_failure)


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("assert len(self.block(3).values) == await self.two()", r"assert 3 == 2.*bench.py:\d+"),
        ("import helper; helper.check(7)", r"assert 7 < 5.*helper.py:2\)"),
        ("{}['key']", r"KeyError: 'key' \(.*bench.py:\d+\)"),
    ],
)
def test_a_bare_assert_tells_its_place_and_values(h264dv, plus, line, told):
    (plus.folder / "helper.py").write_text("def check(value):\n    assert value < 5\n")
    append(plus.bench, "async def two(self):\n    return 2\nRandom.two = two")
    plus.stimulus(f"await self.wait(30)\n{line}")
    assert re.search(rf"{told}.*, at 3\d0 ns$", h264dv(*plus.job()).first_failure)
