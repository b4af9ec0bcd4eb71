"""A user's plain cocotb tests run in the regression, with its seeds, coverage, report and waves."""

from pathlib import Path

import pytest
import pywellen

from support import append, edit, slow, target
from tiny_cores import TinyCore

TESTS = """
import random
import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge
from cocotb_coverage.coverage import CoverPoint

@CoverPoint("mine.odd", xf=lambda value: value % 2, bins=[0, 1, 2])
def sample(value):
    pass

@cocotb.test()
async def adds(dut):
    cocotb.start_soon(Clock(dut.clk, 4, "ns").start())
    dut.rst.value, dut.a_valid.value, dut.y_ready.value = 1, 0, 1
    await ClockCycles(dut.clk, 4, rising=False)
    dut.rst.value, dut.a_valid.value = 0, 1
    for value in (random.randrange(250) for _ in range(30)):
        dut.a_data.value = value
        await FallingEdge(dut.clk)
        sample(value)
        assert dut.y_data.value == value + 3, f"wrong sum of {value}"
"""
ALONE = """
top = "plus"
bench = "plain.py"
sources = ["plus.v"]
ports = { clock = "clk", reset = "rst" }
"""


@pytest.fixture
def core(tmp_path):
    core = TinyCore("plus", tmp_path)
    core.plain = core.folder / "plain.py"
    core.plain.write_text(TESTS)
    edit(core.toml, "sources =", 'cocotb_tests = ["plain.py"]\nsources =')
    edit(core.toml, '["random"]', '["random", "adds"]')
    return core


def regress(h264dv, core, *more, seed=1):
    return h264dv("regress", *core.options, "--sim", "icarus", "--seed", seed, *more)


def test_it_runs_beside_the_kits_tests_and_adds_its_coverage(h264dv, core, build_dir):
    report = regress(h264dv, core).passed()
    assert [each["test"] for each in report["results"]].count("adds") == 1
    assert "mine.odd: 2" in (build_dir / "regress/holes.txt").read_text()
    assert "mine.odd: 1" not in (build_dir / "regress/holes.txt").read_text()
    assert "adds" in (build_dir / "regress/junit.xml").read_text()


@slow
def test_it_needs_no_map_of_ports_and_no_testplan(h264dv, core):
    core.toml.write_text(ALONE)
    report = h264dv("regress", *core.options).passed()
    assert {each["job"].split(".")[2] for each in report["results"]} == {"icarus", "verilator"}
    assert report["cores"]["plus"]["coverage"]["line"]["percent"] == 100


def test_its_failure_comes_again_with_the_seed_and_in_the_waves(h264dv, core):
    core.edit("8'd3", "8'd4")
    first, again, other = (regress(h264dv, core, "--test", "adds", seed=n) for n in (1, 1, 2))
    assert "wrong sum of" in first.first_failure
    assert first.first_failure == again.first_failure != other.first_failure

    answer = h264dv("waves", *core.options, *target("icarus/pins"), "--test", "adds", "--seed", 1)
    assert answer.json["failure"] == first.json["results"][0]["failure"]
    assert "h264dv_top.dut.y_data" in Path(answer.json["view"]).read_text()
    names = {each.full_name for each in pywellen.Waveform(answer.json["trace"]).all_vars()}
    assert "h264dv_top.dut.y_data" in names


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("@cocotb.test()", "@cocotb.test(skip=True)"),
        ("@cocotb.test()", "@cocotb.test(expect_fail=True)"),
        ("import random", "import no_such_module"),
        ("        sample(value)", "        cocotb.log.error('bad')"),
        ("        sample(value)", "        __import__('os')._exit(0)"),
        ('    cocotb.start_soon(Clock(dut.clk, 4, "ns").start())\n', ""),
    ],
    ids=["skipped", "no failure", "no import", "logged error", "exit", "no clock"],
)
def test_no_odd_ending_passes(h264dv, core, old, new):
    edit(core.plain, old, new)
    assert len(regress(h264dv, core, "--test", "adds").buckets) == 1


def test_each_set_of_parameters_must_pass(h264dv, core):
    edit(core.plain, "async def adds(dut)", "@cocotb.parametrize(n=[3, 3])\nasync def adds(dut, n)")
    edit(core.plain, "value + 3", "value + n")
    regress(h264dv, core, "--test", "adds").passed()
    edit(core.plain, "[3, 3]", "[3, 4, 3]")
    assert "wrong sum of" in regress(h264dv, core, "--test", "adds").first_failure


def test_a_file_that_is_no_python_is_refused(h264dv, core):
    append(core.plain, "def (")
    assert "plain.py: invalid syntax" in regress(h264dv, core).refusal


def test_it_gives_no_tester_pattern(h264dv, core):
    answer = h264dv("vectors", "export", *core.options, "--test", "adds", "-o", "out")
    assert "adds is a plain cocotb test" in answer.refusal
