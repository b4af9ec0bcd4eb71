"""What export writes, what it refuses, and what replay makes of it."""

import json
import re
from pathlib import Path

import pytest
import pywellen

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.cores.design import elaborate
from h264dv.tester.pattern import Pattern, find_patterns
from h264dv.tester.pins import Run, pinout_of
from h264dv.tester.profile import PROFILES_DIR, read_profile
from h264model.stimulus.x264 import x264_baseline
from h264model.video import sample_clip
from support import EXAMPLE, ROOT, SUFFIXES, edit, moving_clip, slow, vectors_of

OURS = load_cores()
EXPORT = ["vectors", "export", *EXAMPLE, "--core", "packet_sum", "-o", "out"]


def profile(folder, *changes):
    (path := folder / "my tester.toml").write_text((PROFILES_DIR / "generic-ate.toml").read_text())
    for old, new in changes:
        edit(path, old, new)
    return ["--profile", path]


def test_the_same_inputs_give_the_same_bytes(h264dv, patterns, tmp_path):
    for name in ("vcd", "agilent"):
        h264dv(*EXPORT, "--format", name).passed()
    again = {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()}
    assert len(again) == 5
    assert again == {name: (patterns["vcd"].parent / name).read_bytes() for name in again}


def test_the_masks_and_the_manifest(patterns):
    manifest = json.loads(Pattern(patterns["stil"]).manifest_path.read_text())
    names = [name for port in manifest["pins"] for name in port["names"]]
    vectors = [dict(zip(names, each, strict=True)) for each in vectors_of(patterns["stil"])]
    assert [vector["rst"] for vector in vectors[:5]] == list("11110")
    for vector in vectors:
        assert vector["busy"] == "X"  # the bench ignores it
        assert (vector["in_ready"] == "X") == (vector["sum_vld"] == "X") == (vector["rst"] == "1")
        assert (vector["sum_3"] != "X") == (vector["sum_vld"] == "H")
    taken = [
        n for n, each in enumerate(vectors) if (each["sum_vld"], each["sum_rdy"]) == ("H", "1")
    ]
    assert [cycle for cycle, *_ in manifest["transactions"]] == taken
    assert manifest["transactions"][4][1:3] == ["sums", "the sum of 64 samples"]
    compared = sum(state in "LH" for vector in vectors for state in vector.values())
    assert manifest["outputs_compared"] == pytest.approx(compared / 15 / len(vectors), abs=1e-4)
    assert (manifest["format"], manifest["core"], manifest["test"]) == (1, "packet_sum", "random")
    assert (manifest["parameters"], manifest["seed"]) == ({"SumBits": 12}, 1)
    assert manifest["cycles"] == len(vectors)


@pytest.mark.parametrize("name", SUFFIXES)
def test_one_flipped_bit_fails_with_its_cycle_and_pin(h264dv, patterns, name):
    path, replay = patterns[name], ["vectors", "replay", patterns[name], *EXAMPLE]
    assert h264dv(*replay).passed()["warnings"] == []
    pattern, vectors = Pattern(path), vectors_of(path)
    pin = pattern.pinout.index["sum_5"]
    cycle = max(n for n, states in enumerate(vectors) if states[pin] == "H")
    vectors[cycle] = f"{vectors[cycle][:pin]}L{vectors[cycle][pin + 1 :]}"
    pattern.format.write(path, pattern.manifest, (Run(1, states) for states in vectors))
    answer = h264dv(*replay)
    assert (answer.status, answer.json["failing_cycles"]) == (1, 1)
    assert answer.json["failure"] == f"cycle {cycle}, pin sum_5: expected L, got H"


def test_an_edited_pattern_replays_on_request(h264dv, patterns):
    replay = ["vectors", "replay", patterns["atp"], *EXAMPLE, "--edited"]
    edit(patterns["atp"], "import", "// checked\nimport")
    answer = h264dv(*replay, "--sim", "icarus")
    assert answer.passed()["warnings"] == [f"{patterns['atp']} was edited after its export"]
    assert "Warning: " in answer.err
    edit(patterns["atp"], "repeat 4 > wft 1 1", "repeat 3 > wft 1 1")
    (warning,) = h264dv(*replay).passed()["warnings"]
    assert warning.endswith("it has 1,892 vectors, not 1,893")


def test_other_rtl_is_named_and_an_x_fails(h264dv, patterns, core):
    replay = ["vectors", "replay", patterns["stil"], "--cores", core.folder, "--sim", "icarus"]
    core.add_rtl("// only a comment")
    assert h264dv(*replay).passed()["warnings"] == []
    edit(core.rtl, "sum <= total_d", "sum <= {1'bx, total_d[SumBits-2:0]}")
    answer = h264dv(*replay)
    assert answer.json["warnings"] == [f"{patterns['stil']} was exported from other RTL"]
    assert (answer.status, answer.json["pin"], answer.json["got"]) == (1, "sum_11", "X")
    core.add_rtl("initial #100 $finish;")
    assert "the simulation failed" in h264dv(*replay).json["failure"]


def test_a_failing_test_gives_no_pattern(h264dv, core, tmp_path):
    edit(core.rtl, "sum <= total_d", "sum <= total_q")
    answer = h264dv("vectors", "export", *core.options, "-o", "out")
    assert (answer.status, answer.json["patterns"]) == (1, [])
    assert not (tmp_path / "out").exists()


def test_an_output_that_depends_on_power_up_gives_no_pattern(h264dv, core, tmp_path):
    # The sums stay right, so the test passes; but when the core is ready is left to chance.
    edit(core.rtl, "  logic               take;", "  logic take; logic [15:0] luck;")
    edit(core.rtl, "enable && (", "enable && luck[0] && (")
    core.add_rtl("always_ff @(posedge clk) luck <= {!luck[0], luck[15:1]};")
    answer = h264dv("vectors", "export", *core.options, "-o", "out")
    assert answer.status == 1
    assert "depends on the state at power-up" in answer.json["failures"][0]
    assert not (tmp_path / "out").exists()


def test_an_x_that_only_icarus_sees_gives_no_pattern(h264dv, core):
    edit(core.rtl, "  logic               take;", "  logic take, unset;")
    edit(core.rtl, "enable && (", "enable && (unset || !unset) && (")
    answer = h264dv("vectors", "export", *core.options)
    assert answer.status == 1
    assert answer.json["failures"][0].endswith("pin in_ready: expected H, got X")


def test_a_profile_names_pins_and_sets_times(h264dv, tmp_path):
    options = profile(tmp_path, ("timing =", 'pins = { in_data = "DIN", clk = "CK" }\ntiming ='))
    (written,) = h264dv(*EXPORT, *options, "--period", 20).passed()["patterns"]
    text = (tmp_path / written["file"]).read_text()
    assert "\"CK\" { 01 { '5.6ns' D; '15.6ns' D/U; } }" in text
    assert '"DIN_7" In;' in text
    assert "in_data" not in text
    h264dv("vectors", "replay", "out", *EXAMPLE).passed()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("512", "28", "packet_sum needs 29 channels, and the tester has 28"),
        ("16777216", "1000", "1,893 vectors that cannot be split, and the tester's depth is 1,000"),
        ("2.5", "12", "a period of 10 ns, but the shortest is 12 ns"),
        ("strobe = 7.5", "strobe = 9.8", "timing: the times must be drive < strobe < clock_rise"),
        ("channels =", "chanels =", "chanels: unknown key"),
        ("timing =", 'pins = { rst = "clk" }\ntiming =', "clk is the name of two pins"),
        ("timing =", 'pins = { rst = "a;b" }\ntiming =', "pins.rst"),
    ],
)
def test_what_does_not_fit_is_refused_with_the_numbers(h264dv, tmp_path, old, new, cause):
    assert cause in h264dv(*EXPORT, *profile(tmp_path, (old, new))).refusal
    assert not (tmp_path / "out").exists()


@slow
def test_a_long_clip_is_split_into_patterns_that_stand_alone(h264dv, tmp_path):
    moving_clip(tmp_path / "내 영상.y4m", 32, 48, frames=2)
    options = ["--core", "sad", "--video", "내 영상.y4m", *profile(tmp_path, ("16777216", "40000"))]
    written = h264dv("vectors", "export", *options, "-o", "out").passed()["patterns"]
    assert [each["cycles"] // 9285 for each in written] == [4, 2]
    last = Pattern(tmp_path / written[1]["file"])
    assert (last.manifest.part, last.manifest.input["name"]) == ((2, 2), "내 영상.y4m")
    assert [states[1] for states in vectors_of(last.path)[:5]] == list("00001")
    beats = json.loads(last.manifest_path.read_text())["transactions"]
    assert (len(beats), beats[0][2]) == (82, "frame 1, macroblock (0,2), block 16x16 at (0,0)")
    assert vectors_of(last.path)[beats[-1][0]][last.pinout.index["m_axis_tlast"]] == "H"
    h264dv("vectors", "replay", last.path).passed()


@slow
def test_a_stream_becomes_a_pattern_for_one_agilent_card(h264dv, tmp_path):
    (tmp_path / "a.264").write_bytes(x264_baseline(sample_clip("bikes"), 30, 2, (48, 32)))
    options = ["--stream", "a.264", "--format", "agilent", "--profile", "agilent-16522a-1"]
    (written,) = h264dv("vectors", "export", *options, "-o", "out").passed()["patterns"]
    assert (written["core"], written["file"]) == ("vld", "out/vld_a.txt")
    assert "a.264, NAL unit 3, macroblock 5" in (tmp_path / "out/vld_a.txt.json").read_text()


@slow
def test_the_waveform_opens_at_the_cycle(h264dv, patterns):
    report = h264dv("vectors", "replay", patterns["wgl"], *EXAMPLE, "--waves", 500).passed()
    assert re.search(r"^\*-?[\d.]+ 5000000 ", Path(report["view"]).read_text(), re.M)
    (cycle,) = (v for v in pywellen.Waveform(report["trace"]).all_vars() if v.name == "cycle")
    assert cycle.signal.value_at(5_000_000) == 500


@pytest.mark.parametrize("core", OURS, ids=lambda core: core.name)
def test_each_core_fits_the_shipped_testers(core):
    pinout = pinout_of(elaborate(core, "default", {}), {}, core.name)
    assert len(pinout.pins) <= read_profile("generic-ate").channels
    fits_the_cards = pinout.inputs - 1 <= read_profile("agilent-16522a-5").channels
    assert fits_the_cards == (core.name not in ("deblock", "mc", "transform"))  # as the manual says
    assert all(re.fullmatch(r"[A-Z]\w{0,5}", label) for label in pinout.labels)
    assert sum(span.stop - span.start for span in pinout.labels.values()) == len(pinout.pins)


@pytest.mark.parametrize("core", OURS, ids=lambda core: core.name)
@slow
def test_the_signed_off_set_holds_on_the_current_rtl(h264dv, core):
    shipped = find_patterns([ROOT / "vectors"], [core.name])
    listed = sorted((each.test, each.seed, each.effort) for each in core.spec.vectors)
    assert sorted((p.manifest.test, p.manifest.seed, p.manifest.effort) for p in shipped) == listed
    assert not any(pattern.warnings() for pattern in shipped)
    report = h264dv("vectors", "replay", ROOT / "vectors", "--core", core.name).passed()
    assert [each["cycles"] for each in report["patterns"]] == [p.manifest.cycles for p in shipped]
