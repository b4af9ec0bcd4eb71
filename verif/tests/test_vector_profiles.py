"""A profile's timing, and the names that it and the ports give to pins."""

import re
import sys
from types import SimpleNamespace

import pytest
import pywellen

from h264dv.kit.interfaces.wiring import Connection, Port
from h264dv.tester.formats import FORMATS
from h264dv.tester.manifest import file_hash, write_manifest
from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import Run, pinout_of
from h264dv.tester.profile import read_profile, shipped_profiles
from h264model.errors import InputError
from support import EXAMPLE, SUFFIXES, run, vectors_of
from test_vector_formats import SEMI_ATE

EXPORT = ["vectors", "export", *EXAMPLE, "--core", "packet_sum", "-o", "out"]
STORED = """format = 1
channels = 512
depth = 16777216
timing = { period = 10, drive = 0, clock_fall = 4.5, strobe = 9.3, clock_rise = 9.7 }
"""


def margin(period, drive, rise):
    """The smaller of set-up and hold, as a share of the period."""
    return min(rise - drive, period + drive - rise) / period


@pytest.mark.parametrize("name", shipped_profiles())
def test_inputs_have_a_fifth_of_any_period_on_each_side_of_the_edge(name):
    shortest = read_profile(name).shortest_period
    for period in (None, shortest, shortest + 0.0007, 10.001, 33.333, 999_999):
        timing = read_profile(name, period).timing
        assert margin(timing.period, timing.drive, timing.clock_rise) >= 0.2


def test_the_files_have_that_margin(patterns):
    for name in SUFFIXES:
        timing = Pattern(patterns[name]).manifest.timing
        assert margin(timing.period, timing.drive, timing.clock_rise) >= 0.2
    for name, form in {
        "stil": r"""Period '(.*?)ns'.*?'([\d.]+)ns' D/U.*?"rst" \{ 01 \{ '(.*?)ns'""",
        "wgl": r"period (.*?)ns.*?([\d.]+)ns:S.*?rst := input\[(.*?)ns:S",
    }.items():
        period, rise, drive = map(float, re.search(form, patterns[name].read_text(), re.S).groups())
        assert margin(period, drive, rise) >= 0.2
    signals = {var.name: var.signal for var in pywellen.Waveform(str(patterns["vcd"])).all_vars()}
    edge = next(t for t in range(40_000, 50_000, 100) if str(signals["clk"].value_at(t)) == "0")
    edge = next(t for t in range(edge, 50_000, 100) if str(signals["clk"].value_at(t)) == "1")
    for time in (edge - 10_000, edge):  # the reset ends between these edges
        assert signals["rst"].value_at(time - 2000) == signals["rst"].value_at(time + 2000)


def test_a_stored_profile_and_its_pattern_keep_their_timing(h264dv, tmp_path):
    (tmp_path / "mine.toml").write_text(STORED)
    (written,) = h264dv(*EXPORT, "--profile", "mine.toml").passed()["patterns"]
    assert "{ '4.5ns' D; '9.7ns' D/U; }" in (tmp_path / written["file"]).read_text()
    assert h264dv("vectors", "replay", "out", *EXAMPLE).passed()["warnings"] == []


def test_a_misspelt_port_is_refused_and_another_cores_is_not(h264dv, tmp_path):
    for port in ("in_dta", "IN_DATA", "in_data_3"):
        (tmp_path / "mine.toml").write_text(f'{STORED}pins = {{ {port} = "D", clk = "CK" }}')
        assert f"{port} is no port of" in h264dv(*EXPORT, "--profile", "mine.toml").refusal
    (tmp_path / "mine.toml").write_text(f'{STORED}pins = {{ clk_i = "CK" }}')
    assert "(perhaps clk)" in h264dv(*EXPORT, "--profile", "mine.toml").refusal
    assert not (tmp_path / "out").exists()
    (tmp_path / "mine.toml").write_text(f'{STORED}pins = {{ clk_i = "CK", clk = "CK" }}')
    (written,) = h264dv(*EXPORT, "--profile", "mine.toml").passed()["patterns"]
    assert Pattern(tmp_path / written["file"]).pinout.names[0] == "CK"


INPUTS = {"clk": 1, "s_axis_0_tdata": 8, "d": 2, "d_1": 1, "D": 8, "a$b": 1, "a_b": 1, "_": 9}
INPUTS |= dict.fromkeys(["end", "Signal", "V", "Loop", "Ann", "halt", "FORMAT", "wft", "c_"], 1)
OUTPUTS = {"m_axis_0_tdata": 8, "pattern": 1, "In": 1, "state": 8, "result": 1, "q": 1, "Q": 1}


def odd_pinout(keywords=(), renamed=None):
    ports = {name: Port(name in INPUTS, width) for name, width in (INPUTS | OUTPUTS).items()}
    connections = dict.fromkeys(ports, Connection(""))
    design = SimpleNamespace(ports=ports, connections=connections)
    return pinout_of(design, renamed or {}, "odd", keywords)


def write_odd(source, core):
    """Returns the vectors that it wrote in the place of this pattern's."""
    pattern = Pattern(source)
    pinout = odd_pinout(pattern.format.keywords)
    changes = {"name": core, "pins": pinout.ports, "cycles": 6}
    manifest = type(pattern.manifest)(**pattern.manifest.model_dump() | changes)
    pairs = ("1L", "0H")
    runs = [Run(3, "1" + a * (pinout.inputs - 1) + b * pinout.outputs) for a, b in pairs]
    pattern.format.write(source, manifest, runs)
    manifest.sha256 = list(map(file_hash, pattern.format.files(source)))
    write_manifest(manifest, [], pattern.manifest_path)
    return [states for count, states in runs for _ in range(count)]


def test_pins_keep_their_ports_names_where_they_can():
    names = {port.port: port.names[-1] for port in odd_pinout(FORMATS["atp"].keywords).ports}
    changed = {port: name for port, name in names.items() if name not in (port, f"{port}_0")}
    assert changed == {"d_1": "d_1_pin", "D": "D_pin_0", "a$b": "a_b_pin", "halt": "halt_pin"} | {
        "Q": "Q_pin"
    }
    assert "AB" in odd_pinout(renamed={"a$b": "AB"}).names
    with pytest.raises(InputError, match="repeat is a word of this format"):
        odd_pinout(FORMATS["atp"].keywords, {"d_1": "Repeat"})


@pytest.mark.parametrize("core", ["3d-코어_a", "last_drive", "Pattern_a"])
@pytest.mark.parametrize("name", SUFFIXES)
def test_any_names_make_a_valid_file(patterns, name, core):
    vectors = write_odd(path := patterns[name], core)
    assert vectors_of(path) == vectors
    text, names = path.read_text(), Pattern(path).pinout.names
    assert len({each.lower() for each in names}) == len(names)
    if name == "stil":
        answer = run([sys.executable, "-c", SEMI_ATE, path])
        assert (answer.status, "ERROR" in answer.out) == (0, False), answer.out
    elif name == "vcd":
        assert [var.name for var in pywellen.Waveform(str(path)).all_vars()] == names
    elif name == "wgl":
        bare = re.findall(r"^ *(?:waveform |pattern )?(\w+)(?: :| \(|$)", text, re.M)
        assert not {"Signal", "FORMAT", "In", "Loop", "pattern", "last_drive"} & set(bare)
        assert not any(each.startswith("_") for each in bare)
        assert '"end" : input;' in text
    elif name == "agilent":
        assert all(re.fullmatch(r"[A-Z]\w{0,5}", each) for each in re.findall("'(.*)'", text))
    else:
        assert ("halt" if name == "atp" else "FORMAT") not in names


def test_a_capture_of_ports_with_odd_names(h264dv, patterns, tmp_path):
    write_odd(patterns["avc"], "odd")
    (tmp_path / "log.csv").write_text("cycle,state,result,pattern,q,Q,a$b\n0,01,1,0,0,1,1\n")
    failures = h264dv("vectors", "explain", patterns["avc"], "log.csv").json["failures"]
    assert [each["pins"] for each in failures] == [["state_0"], ["result"], ["Q_pin"]]
