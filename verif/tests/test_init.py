"""`h264dv init` guesses a core's interfaces from its ports, and its bench never passes unedited."""

import re
import tomllib
from pathlib import Path

import pytest

from h264dv.flow.cores.catalog import load_cores
from support import ROOT, edit, target
from tiny_cores import CORES, NAMES

MINE = ["--cores", "mine", "--core", "mine"]
NO_MODEL = re.compile(r' *self.fail\("no model".*\n')


def init(h264dv, text, *more):
    Path("top.v").write_text(text)
    return h264dv("init", "top.v", "-o", "mine", *more)


def kinds_in(folder):
    specs = load_cores([folder.name], None, [folder])[0].spec.interfaces.values()
    return sorted(spec.folder() for spec in specs if spec.section != "taps")


@pytest.mark.parametrize("name", NAMES)
def test_it_finds_the_kinds_of_each_small_core(h264dv, name):
    h264dv("init", CORES / name / f"{name}.v", "-o", "mine").passed()
    assert kinds_in(Path("mine")) == kinds_in(CORES / name)
    (bucket,) = h264dv("regress", *MINE, *target("icarus/pins"), "--seed", 1).buckets
    assert not re.match("bench|kit|build|compile", bucket)


def test_a_core_that_passes_its_input_on_needs_one_line_deleted(h264dv):
    h264dv("init", CORES / "slice/slice.v", "-o", "mine").passed()
    job = ["regress", *MINE, *target("icarus/pins")]
    assert h264dv(*job).buckets == ["no model"]
    bench = Path("mine/bench.py")
    bench.write_text(NO_MODEL.sub("", bench.read_text()))
    h264dv(*job).passed()


def test_it_finds_the_modules_below_the_top(h264dv):
    h264dv("init", ROOT / "hdl/fastme/fastme.v", "-o", "mine").passed()
    ours, mine = load_cores(["fastme", "mine"], None, [Path("mine")])
    assert {each.name for each in mine.sources} == {each.name for each in ours.sources}


@pytest.mark.parametrize(
    ("clock", "reset", "key"),
    [("clk", "rst", "reset"), ("aclk", "aresetn", "reset_n"), ("clk_i", "rst_ni", "reset_n")],
)
def test_it_knows_a_resets_polarity_by_its_name(h264dv, clock, reset, key):
    init(h264dv, f"module top (input {clock}, {reset}, output q); endmodule").passed()
    ports = tomllib.loads(Path("mine/core.toml").read_text())["ports"]
    assert ports == {"clock": clock, key: reset}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "top.v: no module in it"),
        ("module a (input clk); endmodule module b; endmodule", "with --top; there are: a, b"),
        ("module top (input a, output b); endmodule", "no input of top has `clk`"),
        ("module top (input clk, output q); other u (q); endmodule", "other"),
        ("module top (input clk, output q) endmodule", "top.v:1"),
    ],
)
def test_bad_rtl_is_refused_and_nothing_is_written(h264dv, text, cause):
    assert cause in init(h264dv, text).refusal
    assert not Path("mine").exists()


def test_it_overwrites_nothing(h264dv):
    text = "module top (input clk, output q); endmodule"
    init(h264dv, text).passed()
    Path("mine/core.toml").unlink()
    edit(Path("mine/bench.py"), "A first bench", "My bench")
    assert "bench.py: exists" in init(h264dv, text).refusal
    assert "My bench" in Path("mine/bench.py").read_text()
