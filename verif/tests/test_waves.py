import re
from pathlib import Path

import pytest
import pywellen

from support import edit, slow, target


@pytest.mark.parametrize("on", ["icarus/pins", "verilator/pins"])
@slow
def test_the_view_opens_on_the_wrong_beat(h264dv, hdl, on):
    edit(
        hdl / "sad/sad_results.v",
        "Range[7:0], sad_i}",
        "Range[7:0], block_o == 9 ? 16'd7777 : sad_i}",
    )
    options = ["--hdl", hdl, "--config", "parallel_small", "--test", "smoke", *target(on)]
    answer = h264dv("waves", *options)
    assert answer.status == 1
    assert re.search(r"^gtkwave \S+waves.fst \S+waves.gtkw$", answer.err, re.M)
    view, trace = Path(answer.json["view"]).read_text(), pywellen.Waveform(answer.json["trace"])

    marker = int(re.search(r"^\*\S+ (\d+)", view, re.M)[1])
    assert answer.json["failure"].endswith(f"at {marker // 1000} ns")
    signals = {each.full_name: each for each in trace.all_vars()}
    assert signals["h264dv_top.dut.m_axis_tdata"].signal.value_at(marker) & 0xFFFF == 7777
    # GTKWave needs a page of trace after the marker.
    assert max(time for time, _ in signals["h264dv_top.reset"].signal) > marker + 300_000

    shown = re.findall(r"h264dv_top[\w.]+", view)
    assert len(shown) > 30
    assert set(shown) <= set(signals)
    assert "-stream result\n" in view
    states = Path(re.search(r"^\^1 (.*)", view, re.M)[1]).read_text()
    assert states == "0 Idle\n1 Prime\n2 Wait\n3 Search\n"


def test_the_failure_of_the_last_regression_is_traced(h264dv, core):
    edit(core.rtl, "sum <= total_d", "sum <= total_q")
    failed = h264dv("regress", *core.job()[:-2]).json["results"][0]
    traced = h264dv("waves", *core.options).json
    assert (traced["job"], traced["failure"]) == (failed["job"], failed["failure"])


def test_a_display_without_gtkwave_is_refused(h264dv, core, monkeypatch):
    monkeypatch.setenv("DISPLAY", ":99")
    monkeypatch.setattr("h264dv.flow.host.system_tools.which", lambda name: None)
    assert "apt-get install gtkwave" in h264dv("waves", *core.job()).refusal
    assert Path(h264dv("waves", *core.job(), "--no-open").passed()["trace"]).exists()
