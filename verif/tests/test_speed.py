"""`h264dv bench` measures what it says. No test here depends on how fast anything is."""

from cocotb_tools.runner import Verilator

from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.sim.simulators import Engine
from support import append, slow

pytestmark = slow


def test_all_three_ways_run_the_same_stimulus(h264dv, core):
    append(core.toml, '[commands]\nbench = "random"')
    # The bare harness has no Python to tell it of stalls, so its output differs.
    assert "did not put out" in h264dv("bench", *core.options).json["failure"]
    core.bench.write_text(core.bench.read_text().replace("Stalls.HEAVY", "Stalls.NONE"))
    report = h264dv("bench", *core.options).passed()
    assert 8 * 71 < report["cycles"] < 8 * 71 + 30
    assert min(report["stock"], report["batch"], report["bare"]) > 0


def test_stock_is_what_the_runner_of_cocotb_builds(core, tmp_path, monkeypatch):
    verilator, recorded = ensure_tool("verilator"), []
    monkeypatch.setenv("PATH", verilator.env()["PATH"])
    monkeypatch.setattr(Verilator, "_execute", lambda _, commands, cwd: recorded.extend(commands))
    Verilator().build(sources=[core.rtl], hdl_toplevel="top", build_dir=tmp_path / "stock")

    def speed_flags(commands):
        marks = ("-O", "OPT_", "--public", "--no-public", "--vpi", "--timing", "--x-", "--trace")
        return {str(word) for each in commands for word in each if str(word).startswith(marks)}

    ours = Engine("verilator", verilator, "pins", "stock").build_commands([])
    assert speed_flags(ours) == speed_flags(recorded) == {"--vpi", "--public-flat-rw"}
