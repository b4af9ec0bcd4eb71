"""Export passes no pattern that a good chip could fail, and loses nothing of the user's."""

import pytest

from h264dv.tester.pattern import Pattern
from step_core import StepCore
from support import edit, slow

# One state in 2^32 shows at the pins, and only after 6,000 clocks.
LATE_AND_RARE = """
    reg [31:0] spare; reg [15:0] clocks;
    always @(posedge clk_i) begin
      clocks <= rst_ni ? clocks + (clocks != 9999) : 0;
      spare  <= spare;
    end
    assign step = clocks > 6000 && spare == 32'h12345678 ? 2 : 1;"""


def export(h264dv, core, *options):
    return h264dv("vectors", "export", *core.options, "-o", "out", *options)


def test_a_rare_state_at_power_up_that_shows_late_gives_no_pattern(h264dv, tmp_path):
    answer = export(h264dv, StepCore(tmp_path, LATE_AND_RARE), "--effort", 20)
    assert answer.status == 1
    assert "depends on the state at power-up: cycle 60" in answer.json["failures"][0]
    assert not (tmp_path / "out").exists()


def test_no_data_file_is_written_through(h264dv, tmp_path):
    core = StepCore(tmp_path)
    edit(core.toml, '"*.hex"', '"*.txt", "*.json*", "*.log", "*.csv"')
    names = ["pins.txt", "vectors.txt", "meanings.jsonl", "failures.csv", "notes.log"]
    for name in names:
        (core.folder / name).write_text("mine")
    export(h264dv, core).passed()
    h264dv("vectors", "replay", "out", "--cores", core.folder).passed()
    assert [(core.folder / name).read_text() for name in names] == ["mine"] * len(names)


def test_only_an_earlier_export_is_replaced(h264dv, tmp_path):
    core = StepCore(tmp_path)
    (tmp_path / "out").mkdir()
    (mine := tmp_path / "out/tiny_random.txt").write_text("mine")
    assert "is no earlier export" in export(h264dv, core, "--format", "agilent").refusal
    assert mine.read_text() == "mine"


def test_a_name_never_stands_for_two_designs(h264dv, tmp_path):
    core = StepCore(tmp_path)
    for name in ("stil", "atp"):
        export(h264dv, core, "--format", name).passed()
    assert len(list((tmp_path / "out").iterdir())) == 4
    export(h264dv, core, "--param", "Wide=1").passed()
    assert sorted(file.name for file in (tmp_path / "out").iterdir()) == [
        "tiny_random.stil",
        "tiny_random.stil.json",
    ]
    assert Pattern(tmp_path / "out/tiny_random.stil").manifest.parameters["Wide"] == 1


SWITCHED = "\n`ifdef SYNTHESIS\nassign step = 8'd1;\n`else\nassign step = 1;\n`endif\n"
TABLE = """reg [7:0] steps[0:255]; initial $readmemh("steps.hex", steps);
    assign step = steps[a_data];"""


@pytest.mark.parametrize(
    ("logic", "file", "old", "new"),
    [(SWITCHED, "tiny.v", "8'd1", "8'd2"), (TABLE, "steps.hex", "01", "02")],
    ids=["ifdef", "table"],
)
@slow
def test_the_netlist_follows_what_only_yosys_reads(
    h264dv, tmp_path, small_library, logic, file, old, new
):
    core = StepCore(tmp_path, logic)
    export(h264dv, core).passed()
    replay = ["vectors", "replay", "out", "--cores", core.folder, "--netlist", *small_library]
    h264dv(*replay).passed()
    (core.folder / file).write_text((core.folder / file).read_text().replace(old, new))
    assert h264dv(*replay).status == 1
