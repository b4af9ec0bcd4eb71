"""What comes from a SystemRDL map: the manual's tables, a C header and pyuvm's model."""

import runpy
import shutil
from pathlib import Path

import pytest

from support import ROOT, edit, needs, run
from tiny_cores import TinyCore


@pytest.fixture
def timer(tmp_path):
    return TinyCore("timer", tmp_path)


def test_the_tables_and_names_in_the_tree_are_those_of_the_declarations():
    texts = runpy.run_path(ROOT / "scripts/write_tables.py")["wanted_texts"]()
    stale = [path.name for path, text in texts.items() if path.read_text() != text]
    assert not stale, "run scripts/write_tables.py"
    assert "| 0x00 | `CONTROL` |" in texts[ROOT / "docs/me.md"]


@needs("a C compiler", shutil.which("cc"))
def test_a_c_compiler_finds_the_map_in_the_header(h264dv, timer, tmp_path):
    h264dv("registers", "--core", "fastme", "-o", "out").passed()
    header, table = map(Path, h264dv("registers", *timer.options, "-o", "out").passed()["files"])
    assert "| 0x00 | `PERIOD` | 7:0 | RW | 9 | clocks \\| less one |" in table.read_text()
    checks = "offsetof(timer_t, STATUS) == 8 && TIMER__STATUS__VERSION_bm == 0xff00"
    includes = "".join(f'#include "{each}"\n' for each in Path("out").glob("*.h"))
    Path("use.c").write_text(f'#include <stddef.h>\n{includes}_Static_assert({checks}, "map");\n')
    compiled = run(["cc", "-fsyntax-only", "-Wall", "-Werror", "use.c"])
    assert (header.name, compiled.status) == ("timer_control.h", 0), compiled.err


def test_a_mirror_that_differs_fails_the_job(h264dv, timer):
    timer.stimulus("""
        from pyuvm import uvm_check_e
        model = self.register_model("control")
        await model.SCRATCH.write(5)
        await model.SCRATCH.mirror(uvm_check_e.UVM_CHECK)
    """)
    h264dv(*timer.job(), "--test", "random").passed()
    timer.edit("<= s_wdata[3:0]", "<= s_wdata[4:1]")
    assert h264dv(*timer.job(), "--test", "random").buckets == ["logged error"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("@ 0xC", "@ 0x10", "SCRATCH at 0x10 is beyond the bus's address"),
        ("@ 0xC", "@ 0x8", "timer.rdl:9: "),
        ("woclr;", "woclear;", "timer.rdl:5: "),
        ("addrmap timer {", "", "timer.rdl:"),
        ("reg { donttest;", "reg { donttest; regwidth = 64;", "timer.rdl"),
    ],
)
def test_a_bad_map_is_refused(h264dv, timer, old, new, cause):
    edit(timer.folder / "timer.rdl", old, new)
    assert cause in h264dv(*timer.job()).refusal


def test_a_core_without_a_map_is_refused(h264dv):
    assert "no bus has `registers`" in h264dv("registers", "--core", "sad", "-o", "out").refusal


def test_a_map_as_windows_saves_it_gives_the_same_files(h264dv, timer):
    def files():
        report = h264dv("registers", *timer.options, "-o", "out").passed()
        return [Path(each).read_text() for each in report["files"]]

    clean, source = files(), timer.folder / "timer.rdl"
    source.write_text(source.read_text(), "utf-8-sig", newline="\r\n")
    assert files() == clean
    source.write_text(source.read_text(), "utf-16")
    assert "save the file as UTF-8" in h264dv(*timer.job()).refusal
