"""Each format holds the vectors, for our reader and for readers that nobody here wrote."""

import json
import re
import sys
import tracemalloc
from contextlib import suppress

import pytest
import pywellen
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from h264dv.tester.manifest import Beat, read_beats, write_manifest
from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import Run
from h264model.errors import InputError
from support import EXAMPLE, SUFFIXES, edit, nightly, run, vectors_of

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
SEMI_ATE = """
import sys
from Semi_ATE.STIL.parsers.STILDumpCompiler import STILDumpCompiler
STILDumpCompiler(sys.argv[1], "dump", enable_trace=False).compile()
"""


def rewrite(path, runs):
    pattern = Pattern(path)
    pattern.manifest.cycles = sum(count for count, _ in runs)
    pattern.format.write(path, pattern.manifest, runs)
    write_manifest(pattern.manifest, [], pattern.manifest_path)


def test_all_formats_hold_the_same_vectors(patterns):
    first, *others = map(vectors_of, patterns.values())
    assert len(first) == Pattern(patterns["stil"]).manifest.cycles > 1000
    assert all(other == first for other in others)


def test_semi_ate_reads_our_stil(patterns, tmp_path):
    answer = run([sys.executable, "-c", SEMI_ATE, patterns["stil"]])
    assert (answer.status, "ERROR" in answer.out) == (0, False), answer.out
    (dump,) = (tmp_path / "dump").glob("*.pattern_block")
    text, ours = dump.read_text(), Pattern(patterns["stil"]).pinout.names
    names = re.findall(r'"(\w+)"', re.search("SIGNALS_ORDER.*", text)[0])
    vectors, turns = [], 1
    for states, commands in re.findall(r"^ *\d+\|.*?\|.*?\| *(\w+)\|(.*)", text, re.M):
        by_name = dict(zip(names, states, strict=True))
        vectors += ["".join(map(by_name.get, ours))] * (turns if "START_LOOP" in commands else 1)
        if counter := re.search(r"LOAD_LOOP_COUNTER=(\d+)", commands):
            turns = int(counter[1])
    assert vectors == vectors_of(patterns["avc"])


def test_pywellen_reads_our_vcd(patterns):
    wave, pinout = pywellen.Waveform(str(patterns["vcd"])), Pattern(patterns["vcd"]).pinout
    signals = {var.name: var.signal for var in wave.all_vars()}
    for cycle, states in enumerate(vectors_of(patterns["avc"])):
        strobe = 10_000 * cycle + 7500
        seen = "".join(str(signals[name].value_at(strobe)) for name in pinout.names)
        assert seen == "0" + states[1:].translate(str.maketrans("LHX", "01x"))
        assert str(signals["clk"].value_at(strobe + 400)) == "1"


def test_the_agilent_file_keeps_the_rules_of_the_generator(patterns):
    *lines, after_last = patterns["agilent"].read_bytes().decode().split("\r\n")
    assert (lines[0], after_last) == ("ASCII     000000", "")
    labels = [re.fullmatch(r"LABEL '(\w{1,6})',(\d+)", line) for line in lines[3:9]]
    assert sum(int(label[2]) for label in labels) == 13  # all inputs but the clock
    assert lines[9:12] == ["VECT", "*M", "1 1 00 0 0 0"]
    assert all(re.fullmatch(r"([0-9A-F]+ ){5}[0-9A-F]+", line) for line in lines[11:])


@pytest.mark.parametrize("name", SUFFIXES)
@settings(seeded, max_examples=15)
@given(
    runs=st.lists(
        st.builds(
            Run,
            st.sampled_from([1, 1, 2, 32, 33, 70]),
            st.from_regex("1[01]{13}H[LHX]{14}", fullmatch=True),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_what_is_written_is_read_back(patterns, name, runs):
    rewrite(patterns[name], runs)
    assert vectors_of(patterns[name]) == [states for count, states in runs for _ in range(count)]


@pytest.mark.parametrize("name", ["stil", "wgl", "avc", "atp"])
def test_repeats_are_compressed_within_their_limit(patterns, name):
    rewrite(patterns[name], [Run(200_000, states := vectors_of(patterns[name])[6])])
    text = patterns[name].read_text()
    assert len(text) < 5000
    assert max(map(int, re.findall(r"(?:Loop |repeat |\nR)(\d+)", text))) == 65535
    assert vectors_of(patterns[name]) == [states] * 200_000


@pytest.mark.parametrize("name", SUFFIXES)
@nightly
def test_memory_does_not_grow_with_the_pattern(patterns, name):
    pattern, two = Pattern(patterns[name]), vectors_of(patterns[name])[5:7]

    def peak(cycles):
        pattern.manifest.cycles = cycles
        tracemalloc.start()
        runs = (Run(1, two[n % 2]) for n in range(cycles))
        pattern.format.write(pattern.path, pattern.manifest, runs)
        # Long texts fill the reader's buffer in both runs.
        beats = (Beat(n, "sums", f"sum {n:0200}", 0) for n in range(cycles))
        write_manifest(pattern.manifest, beats, pattern.manifest_path)
        assert sum(1 for _ in Pattern(pattern.path).runs()) == cycles
        assert sum(1 for _ in read_beats(pattern.manifest_path)) == cycles
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    larger = min(peak(3000), peak(3000))  # the first may pay for caches that fill once
    assert larger - peak(2000) < 50_000  # kept, the vectors would take over 130,000


@pytest.mark.parametrize("name", ["stil", "wgl", "avc", "atp", "agilent"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(patterns, name, encoding):
    before = vectors_of(path := patterns[name])
    path.write_text(path.read_text().replace("\n", "\n\n"), encoding, newline="\r\n")
    manifest = Pattern(path).manifest_path
    manifest.write_text(json.dumps(json.loads(manifest.read_text()), sort_keys=True), "utf-8-sig")
    assert vectors_of(path) == before


@pytest.mark.parametrize(
    ("name", "before", "loop"),
    [
        ("stil", "W wft;\n", 'a: Ann {* ; *} Loop 2 { V{c_=%s;} /* } */ V{"rst"=0;} }\n'),
        ("wgl", "sum_vld)\n", "loop 2 {a; b} vector(+,wft):=[%s]; vector(+, wft) := [%s]; end\n"),
        ("avc", "sum_vld;\n", "SQPG LBGN 2; R1 wft %s note; # R9;\nR1 wft %s; SQPG LEND;\n"),
    ],
)
def test_comments_and_loops_that_an_engineer_adds(patterns, name, before, loop):
    old = vectors_of(path := patterns[name])
    pair = [old[0], f"10{old[0][2:]}"]
    if name == "stil":
        loop = loop % "111000XXX;idata_=00000000;sum_=XXXXXXXXXXXX"
    else:
        loop = loop % tuple(" ".join(states) for states in pair)
    edit(path, before, before + loop)
    assert vectors_of(path) == 2 * pair + old


@pytest.mark.parametrize("name", SUFFIXES)
def test_a_file_cut_short_is_refused(h264dv, patterns, name):
    lines = (path := patterns[name]).read_text().splitlines(keepends=True)
    path.write_text("".join(lines[: len(lines) // 2]))
    assert re.search(
        "ends before|fewer vectors", h264dv("vectors", "replay", path, *EXAMPLE).refusal
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("stil", "L/H/X", "H/L/X", "a change to the timing"),
        ("wgl", "Q'edge", "X", "a change to the timing"),
        ("stil", "idata_=00000000", "idata_=0000000", "has 7 states for 8 pins"),
        ("stil", "W wft;", "W wft; Call setup;", "'Call setup;', which replay does not know"),
        ("avc", "R1 wft 1 1", "R1 wft 1 Z", "the state 'Z' on the input rst"),
        ("avc", " enable ", " enabled ", "this file has no pin 'enable'"),
        ("atp", "repeat 4", "repeat 999999999999", "past the limit of 1,000,000,000 vectors"),
        ("agilent", "1 1 00", "1 1 FX", "'FX', which is no hex number of 8 bits"),
        ("agilent", "1 1 00", "1 2 00", "'2', which is no hex number of 1 bits"),
        ("agilent", "1 1 00", "1 00", "has 5 values for 6 labels"),
        ("agilent", "*M", "", "no *M"),
        ("stil", '"sum_3" Out', '"sum_3" In', "a change to the timing or the pins"),
        ("stil", "PatList { packet_sum_random; }", "PatList { }", "a change to the timing"),
        ("stil", "XHL;", "Xhl;", "the state 'h' on the output in_ready"),
        (
            "stil",
            "W wft;",
            "W wft; Loop 99999999 { V{c_=101101XHL;idata_=00000000;sum_=\\r12 X;} V{} }",
            "past the limit of 10,000,000 vectors",
        ),
        ("wgl", "    sum_3 := output[0ns:X, 7.5ns:Q'edge];", "", "a change to the timing"),
        ("avc", "R1 wft 1 0", "SQPG STOP; R1 wft 1 0", "comes after the pattern's end"),
        ("atp", "\n> wft", "\nhalt > wft", "comes after the pattern's end"),
        ("agilent", "MODE FULL", "MODE HALF", "which replay does not know"),
        ("vcd", "#17800", "#15000", "a change to the timing"),
        ("vcd", "#17800", "#99999999999999999", "past the limit"),
        ("vcd", "$var wire 1 !", "$vir wire 1 !", "not VCD"),
    ],
)
def test_a_damaged_file_gets_one_line(h264dv, patterns, name, old, new, cause):
    (path := patterns[name]).write_text(path.read_text().replace(old, new, 1))
    line = h264dv("vectors", "replay", path, *EXAMPLE).refusal
    assert line.startswith(f"h264dv: {path}: ")
    assert cause in line


def test_a_pattern_that_compares_nothing_is_refused(h264dv, patterns):
    rewrite(path := patterns["avc"], [Run(50, vectors_of(path)[0])])
    assert "compares no output" in h264dv("vectors", "replay", path, *EXAMPLE).refusal


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: path.unlink(), "is not beside it"),
        (lambda path: path.write_text(path.read_text()[:200]), "not a manifest"),
        (lambda path: edit(path, '"format": 1', '"format": 2'), "format 2; this h264dv reads 1"),
        (lambda path: edit(path, '"SumBits": 12},\n"rtl', '"SumBits": 9},\n"rtl'), "its port sum"),
        (lambda path: edit(path, '"core": "packet_sum"', '"core": "x"'), "no core named 'x'"),
    ],
)
def test_a_bad_manifest_gets_one_line(h264dv, patterns, damage, cause):
    damage(Pattern(patterns["stil"]).manifest_path)
    assert cause in h264dv("vectors", "replay", patterns["stil"], *EXAMPLE).refusal


@pytest.mark.parametrize("name", SUFFIXES)
@settings(seeded, max_examples=40)
@given(place=st.floats(0, 1), cut=st.integers(0, 9), junk=st.binary(max_size=4))
def test_any_damage_is_read_or_refused(patterns, name, place, cut, junk):
    runs = [Run(1 + n % 3, f"10{n:012b}HLX" + "L" * 12) for n in range(9)]
    rewrite(path := patterns[name], runs)
    at = int(place * len(data := path.read_bytes()))
    path.write_bytes(data[:at] + junk + data[at + cut :])
    with suppress(InputError):
        for _, (_, states) in zip(range(1000), Pattern(path).runs(), strict=False):
            assert re.fullmatch("[01]{14}[LHX]{15}", states)
