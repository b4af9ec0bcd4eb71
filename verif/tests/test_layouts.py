"""Users' RTL as they lay it out: lists, globs, tables, encodings and odd paths."""

import itertools
import json
import shutil
from pathlib import Path

import pytest

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.cores.design import elaborate
from h264model.errors import InputError
from plus_core import Plus
from support import append, edit, slow


@pytest.fixture
def plus(tmp_path):
    return Plus(tmp_path / "project/plus")


def loaded(plus):
    (core,) = load_cores(["plus"], None, [plus.folder])
    return core


@slow
def test_every_habit_at_once_passes_under_both_simulators(h264dv, tmp_path, build_dir):
    """Each term of the step comes in another way, and the model knows only their sum."""
    plus = Plus(tmp_path / 'a "b" $HOME `c`/plus')
    plus.write("../tables/step.hex", "10\n")
    plus.write("inc/step.vh", "/* non signé*/\n`define STEP 8'd7 /* à */\n", "latin-1")
    plus.write("../outer.vh", "`define OUTER 8'd0\n", "utf-8-sig")
    plus.write("k.sv", "package k; localparam logic [7:0] Less = 8'd23; endpackage\n")
    plus.write("waivers.vlt", '`verilator_config\nlint_off -rule UNUSEDSIGNAL -file "plus.v"\n')
    listing = "// as others take it\n+incdir+inc +define+BIAS=1+ON\nwaivers.vlt\nplus.v\n"
    plus.write("plus.f", f"{listing}k.sv\n".replace("\n", "\r\n"), "utf-8-sig")
    plus.set(sources=["plus.f"], data=["../tables/*.hex"])
    plus.set(parameters='{ Mode = "very fast" }')
    edit(
        plus.rtl,
        "module plus",
        '`include "step.vh"\n`include "../outer.vh"\n`resetall\nmodule plus',
    )
    edit(plus.rtl, "module plus (", 'module plus #(parameter Mode = "slow") (')
    plus.add_rtl('reg [7:0] rom[0:0];\ninitial $readmemh("../tables/step.hex", rom);')
    plus.add_rtl("wire spare = a_data[0];")
    mode = "(Mode == \"very fast\" ? 8'd2 : 8'd0)"
    edit(plus.rtl, "8'd3", f"`STEP + `BIAS + `OUTER + rom[0] + {mode} - k::Less")
    plus.rtl.write_text(f"/* résumé*/\n{plus.rtl.read_text().replace('<=', '<= #1')}", "latin-1")

    record = h264dv("regress", *plus.options).passed()
    assert {result["sim"] for result in record["results"]} == {"icarus", "verilator"}
    assert f"SF:{plus.rtl}\n" in (build_dir / "regress/coverage.info").read_text()
    h264dv("lint", *plus.options).passed()
    plus.write("waivers.vlt", "`verilator_config\n")
    assert str(plus.rtl) in h264dv("lint", *plus.options).json["complaints"][0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_list_as_windows_saves_it(plus, encoding):
    plus.write("plus.f", "// 합계\r\nplus.v\r\n", encoding)
    plus.set(sources=["plus.f"])
    assert loaded(plus).sources == [plus.rtl]


@pytest.mark.parametrize("data", ["plus.v".encode("utf-16")[:-1], b"plus.v\0\0\0"])
def test_a_list_that_is_no_text_is_refused(plus, data):
    plus.write("plus.f", "").write_bytes(data)
    plus.set(sources=["plus.f"])
    with pytest.raises(InputError, match=r"plus\.f: not UTF-8"):
        loaded(plus)


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ("module spare; endmodule", "module spare(); endmodule", "spare is defined here and in"),
        ("package p; endpackage", "package p;  endpackage", "p is defined here and in"),
        ("`define STEP 3", "`define STEP 4", "defines the macro STEP, and so does"),
        ("`ifndef G\n`define G\n`endif", "`ifndef G\n`define G\n\n`endif", "the macro G"),
    ],
)
def test_a_backup_beside_an_edit_is_refused(h264dv, plus, first, second, cause):
    files = plus.write("part.orig.v", f"{first}\n"), plus.write("part.v", f"{second}\n")
    line = h264dv("regress", *plus.job()).refusal
    assert cause in line
    assert all(str(file) in line for file in files)


def test_a_header_that_two_folders_have_is_refused(h264dv, plus):
    plus.set(sources=["**/*.v"])
    files = plus.write("a/step.vh", "`define STEP 4\n"), plus.write("step.vh", "`define STEP 3\n")
    plus.write("a/other.v", "module other; endmodule\n")
    edit(plus.rtl, "module plus", '`include "step.vh"\nmodule plus')
    line = h264dv("regress", *plus.job()).refusal
    assert all(str(file) in line for file in files)
    plus.set(includes=["."])
    assert loaded(plus).headers == [files[1]]


PARTS = [
    "`define ONE 8'd1\n`define WIDE\n",
    "package inner; localparam logic [7:0] One = `ONE; endpackage\n",
    "package outer; localparam logic [7:0] Two = inner::One + 8'd1; endpackage\n",
    "`default_nettype none\nmodule strict; endmodule\n",
    "module step (output [7:0] by);\nassign implicit = 1'b1;\n"
    "`ifdef WIDE\nassign by = outer::Two + implicit;\n`endif\nendmodule\n",
]


def test_any_order_that_a_glob_gives_compiles(h264dv, plus):
    plus.set(sources=["*.sv", "plus.v"])
    plus.add_rtl("wire [7:0] by;\nstep u_step (by);")
    edit(plus.rtl, "8'd3", "by")
    edit(plus.rtl, "module plus", "`default_nettype wire\nmodule plus")
    for order in itertools.permutations(PARTS):
        for name, text in zip("abcde", order, strict=True):
            plus.write(f"{name}.sv", text)
        texts = [source.read_text() for source in loaded(plus).sources[:-1]]
        assert texts == [*PARTS[:3], PARTS[4], PARTS[3]]
    h264dv("regress", *plus.job()).passed()


def test_a_glob_leaves_out_fragments_and_what_we_generate(plus, monkeypatch):
    plus.set(sources=["**/*.v"])
    fragment = plus.write("body.v", "wire spare;\nassign spare = 1'b0;\n")
    plus.add_rtl('`include "body.v"')
    monkeypatch.setenv("H264DV_BUILD_DIR", str(plus.folder / "build"))
    plus.write("build/cache/faults/plus.v", plus.rtl.read_text())
    core = loaded(plus)
    assert (core.sources, core.headers) == ([plus.rtl], [fragment])


def test_a_list_names_other_lists_libraries_and_variables(plus, monkeypatch):
    monkeypatch.setenv("CELLS", str(plus.folder / "cells"))
    used = plus.write("cells/used.v", "module used; inner u_inner (); endmodule\n")
    inner = plus.write("cells/inner.v", "module inner; endmodule\n")
    plus.write("cells/unused.v", "not Verilog")
    spaced = plus.write("sub/my part.v", "module part; used u_used (); endmodule\n")
    plus.write("sub/sub.f", '"my part.v" # why\n/* gone.v\n*/ -y ${CELLS} +libext+.v -sv\n')
    plus.write("top.f", '-F sub\\sub.f\n-DA -D B=2 +define+C=\\"a+b\\"\n-I sub\nplus.v\n')
    plus.set(sources=["top.f"], defines="{ B = 5 }")
    core = loaded(plus)
    assert core.sources == [spaced, plus.rtl, used, inner]
    assert core.defines == ["A", "B=5", 'C="a+b"']


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("plus.v\ngone.v", "top.f:2: gone.v: not found"),
        ("$NOT_SET/plus.v", "$NOT_SET is not set"),
        ("plus.v -pvalue+Step=4", "-pvalue+Step=4: not an option"),
        ("plus.v +define+1=2", "not the name of a macro"),
        ("plus.v -f", "its value is missing"),
        ("-f top.f", "names no HDL file"),
        ("-f sub/sub.f", "could be"),
    ],
)
def test_a_wrong_list_gets_one_line(h264dv, plus, text, cause):
    plus.write("top.f", text)
    plus.write("sub/sub.f", "plus.v")
    shutil.copy(plus.rtl, plus.folder / "sub")
    plus.set(sources=["top.f"])
    assert cause in h264dv("regress", *plus.job()).refusal


@pytest.mark.parametrize(
    ("default", "given", "value"),
    [
        ('"slow"', "FAST", '"FAST"'),
        ('"slow"', '"FAST"', '"FAST"'),
        ('"slow"', "10", '"10"'),
        ('"slow"', "a\\b.hex", '"a\\\\b.hex"'),
        ("4", "2 * 5", "2 * 5"),
    ],
)
def test_a_string_is_text_only_for_a_parameter_that_holds_text(plus, default, given, value):
    edit(plus.rtl, "module plus (", f"module plus #(parameter Mode = {default}) (")
    plus.set(parameters=f"{{ Mode = {json.dumps(given)} }}")
    assert elaborate(loaded(plus), "default", {}).overrides == {"Mode": value}


def test_nothing_writes_to_a_data_file(h264dv, plus, tmp_path):
    names = ["pins.txt", "reads.txt", "vectors.txt", "results.xml", "order.json", "trace.txt"]
    files = [plus.write(name, "mine\n") for name in names]
    plus.set(data=["*.txt", "*.xml", "*.json"])
    plus.add_rtl('integer trace;\ninitial trace = $fopen("trace.txt", "w");')
    h264dv("regress", *plus.job()).passed()
    h264dv("vectors", "export", *plus.options, "-o", tmp_path / "out").passed()
    assert {file.read_text() for file in files} == {"mine\n"}
    plus.add_rtl('reg [7:0] rom[0:0];\ninitial $readmemh("order.json", rom);')
    assert "order.json: a job has a file of this name" in h264dv("regress", *plus.job()).refusal


def test_two_tables_of_one_name_are_known_only_by_their_paths(plus):
    new, old = plus.write("new/rom.hex", "03\n"), plus.write("old/rom.hex", "04\n")
    plus.set(data=["*/rom.hex"])
    assert loaded(plus).data == {Path("new/rom.hex"): new, Path("old/rom.hex"): old}


def test_the_users_environment_changes_no_verdict(h264dv, plus, monkeypatch):
    settings = {"COVERAGE": "1", "GUI": "maybe", "PYTHONOPTIMIZE": "1", "UVM_VERBOSITY": "loud"}
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    h264dv("regress", *plus.job()).passed()
    append(plus.bench, "        assert not self.effort")
    assert h264dv("regress", *plus.job()).buckets == ["bench raised AssertionError"]
