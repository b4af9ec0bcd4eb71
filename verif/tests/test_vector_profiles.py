"""A profile's timing, and the names that it and the ports give to pins."""

import re

import pytest
import pywellen

from h264dv.tester.pattern import Pattern
from h264dv.tester.profile import read_profile, shipped_profiles
from support import EXAMPLE, SUFFIXES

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
