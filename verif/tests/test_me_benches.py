"""The benches of the estimators pass the RTL as it is, and each of their checks catches a fault."""

import json
import re

import numpy as np
import pytest

from h264dv.benches.shared.estimators.frames import positions_in
from h264dv.benches.shared.estimators.registers import Register
from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.cores.design import elaborate
from h264model import motion
from support import ROOT, borrowed_bench, edit, moving_clip, nightly, slow

TINY = "Engines = 1, Lanes = 1, Columns = 6, Rows = 5"
BLIND_TO_DATA = """
from h264dv.benches.shared.estimators.base import EstimatorTest
from h264dv.benches.shared.estimators.stream_peer import check_packets
from h264dv.kit.beats import Stream

Stream.compared = ["last"]

class Smoke(EstimatorTest):
    stimulus = check_packets
"""


@pytest.mark.parametrize("simulator", ["icarus", "verilator"])
@pytest.mark.parametrize("name", ["ime", "fme", "me"])
@nightly
def test_smoke(h264dv, name, simulator):
    options = ["--core", name, "--sim", simulator, "--test", "smoke"]
    assert h264dv("regress", *options).passed()["results"][0]["compared"] >= 2 * 41


@pytest.mark.parametrize("name", ["fme", "me"])
def test_the_rtl_and_the_model_have_one_table(name):
    (core,) = load_cores([name])
    assert positions_in(elaborate(core, "default", {}).parameters["Positions"]) == motion.FIHQ


@pytest.fixture
def broken(h264dv, hdl, tmp_path):
    """Runs one test under Icarus, which needs no long build, with one edit of the RTL."""

    def run(name, test, module, right, wrong, transport="batch"):
        edit(next(hdl.glob(f"*/{module}.v")), right, wrong)
        job = borrowed_bench(tmp_path, name, "" if name == "fme" else TINY, f"icarus/{transport}")
        (bucket,) = h264dv("regress", *job, "--hdl", hdl, "--test", test).buckets
        return bucket

    return run


# the bucket, core, test, module, the right text, the wrong text
FAULTS = [
    ("wrong SAD", "ime", "smoke", "ime_feeder", "= 16 * 255", "= 16 * 255 - 1"),
    ("wrong vector", "ime", "ties", "sad_minimum", "position_i} <", "~position_i} <"),
    ("wrong predictor", "ime", "random", "ime_predictor", "(b < c) ? b", "(b < c) ? a"),
    ("wrong (SAD|vector)", "ime", "smoke", "me_loader", "8'hfe <<", "8'hfc <<"),
    ("too much traffic", "ime", "ties", "me_loader", "] + 8'd15", "] + 8'd16"),
    ("wrong register", "ime", "smoke", "me_frontend", "WordBytes = 8", "WordBytes = 4"),
    ("wrong register", "ime", "bus_error", "frame_fetch", "rresp[1]", "rresp[1] && m_axi_rlast"),
    ("wrong register", "ime", "register_map", "frame_registers", "q, busy}", "q, 1'b0}"),
    ("wrong register", "ime", "register_map", "frame_registers", "busy, done_i", "busy, start_o"),
    ("wrong register", "ime", "register_map", "frame_registers", "r_i, done_i", "r_i, start_o"),
    ("wrong register", "ime", "register_map", "frame_registers", "& ~strobed |", "& 0 |"),
    ("wrong register", "ime", "bad_settings", "frame_registers", "&& !legal_i", "&& 1'b0"),
    ("wrong register", "ime", "register_map", "frame_registers", "if (!rst_ni) settings_q",
        "if (!rst_ni && $time < 40) settings_q"),
    ("wrong register", "ime", "bus_error", "frame_registers", "q       <= 3'd0;",
        "q <= $time < 40 ? 3'd0 : flags_q & 3'd2;"),
    ("wrong .*|too much traffic", "ime", "kept_settings", "frame_registers",
        "if (!busy) settings_o <= settings_q;",
        "if (!busy && settings_o[127:0] !== settings_q[127:0]) settings_o <= settings_q;"),
    ("wrong (SATD|quarter.*)", "fme", "smoke", "luma_six_tap", "Rounding = 16", "Rounding = 15"),
    ("wrong (SATD|quarter.*)", "fme", "smoke", "fme_scheduler", "? Size16x8 :", "? Size16x16 :"),
    ("wrong cost", "fme", "smoke", "fme_mode_decision", "{14'd0, bits_q} * {11'd0, lambda_i}", "1"),
]  # fmt: skip


@pytest.mark.parametrize(("bucket", "name", "test", "module", "right", "wrong"), FAULTS)
@nightly
def test_a_fault_is_caught(broken, bucket, name, test, module, right, wrong):
    assert re.fullmatch(bucket, broken(name, test, module, right, wrong))


@slow
def test_a_pause_before_each_column_is_too_slow(broken):
    pause = "reg waited = 0;\n  always @(posedge clk_i) waited <= turning_q;\n"
    slower = "  wire may_turn   =", f"{pause}  wire may_turn = waited &&"
    assert broken("ime", "search_throughput", "ime_scan", *slower) == "too slow"


def test_the_monitor_of_cocotbext_axi_sees_a_wrong_beat_by_itself(h264dv, hdl, tmp_path):
    edit(hdl / "me/ime_feeder.v", "= 16 * 255", "= 16 * 255 - 1")
    job = borrowed_bench(tmp_path, "ime", TINY, "icarus/pins")
    edit(job[1], 'bench = "ime"', 'bench = "blind.py"')
    edit(job[1], 'registers = "', f'registers = "{ROOT}/verif/h264dv/benches/ime/')
    job[1].with_name("blind.py").write_text(BLIND_TO_DATA)
    assert h264dv("regress", *job, "--hdl", hdl, "--test", "smoke").buckets == ["wrong packets"]


BUS_FAULTS = {
    "burst of a wrong form": ("frame_fetch", "= 2'b01;", "= 2'b00;"),
    "burst across 4 KiB": ("frame_fetch", "{address, 3'd0}", "{address | 29'h1ff, 3'd0}"),
    "valid dropped while stalled": ("frame_registers", " && !s_axil_bready)", " && 1'b0)"),
    "data changed while stalled": ("frame_registers", "if (!s_axil_rvalid) begin", "begin"),
    "answer before the request": ("frame_registers", ": s_axil_arvalid;", ": 1'b1;"),
    "X on valid data": ("frame_fetch", "= 3'd3;", "= 3'bx;"),
    "hang": ("frame_registers", "!s_axil_rready : s_axil_arvalid", "!s_axil_rready : 1'b0"),
    "access refused": ("frame_registers", "writable ? Okay", "0 ? Okay"),
}


@pytest.mark.parametrize(
    ("bucket", "transport"),
    [*((bucket, "batch") for bucket in BUS_FAULTS), ("valid dropped while stalled", "pins")],
)
@slow
def test_a_broken_bus_lands_in_its_bucket(broken, bucket, transport):
    assert broken("ime", "register_map", *BUS_FAULTS[bucket], transport) == bucket


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('"m_axi_"', '"m_"', "no port m_araddr for buses.frames"),
        ("frames = {", "memory = {", "needs the buses control (axi_lite), frames (axi_read)"),
        ('kind = "axi_read"', 'kind = "axi_write"', "buses.frames: kind: give one of"),
    ],
)
def test_a_bad_bus_is_refused(h264dv, tmp_path, right, wrong, cause):
    job = borrowed_bench(tmp_path, "ime", TINY)
    edit(job[1], right, wrong)
    assert cause in h264dv("regress", *job).refusal


@slow
def test_the_dump_of_me_holds_the_motion_of_the_clip(h264dv, tmp_path):
    pictures = moving_clip(tmp_path / "a.y4m", 70, 53, frames=3, step=(3, -2))
    report = h264dv("estimate", "a.y4m", "--core", "me", "--lambda", 2, "--dump", "d").passed()
    lines = [json.loads(line) for line in (tmp_path / "d").read_text().splitlines()]

    assert report["macroblocks"] == len(lines) == 2 * 5 * 4
    assert report["search_range"] == [-36, 36, -24, 24]
    assert report["bytes_read"] == 2 * 72 * (53 + 43 + 53 + 48 + 32)
    for key in ("picture", "partitions_picture", "residual_picture"):
        assert (tmp_path / report[key]).read_bytes().startswith(b"\x89PNG")
    inner = lines[6]
    assert (inner["mb"], inner["mb_type"], inner["sub_mb_type"]) == ([1, 1], 0, [0, 0, 0, 0])
    assert inner["cost"] == 2 * 3
    assert {(*b["imv"], b["sad"], *b["mv"], b["satd"]) for b in inner["blocks"]} == {
        (3, -2, 0, 12, -8, 0)
    }
    # The PSNR again, from the dump alone.
    errors = 0.0
    for frame in (1, 2):
        blocks = [line["blocks"] for line in lines if line["frame"] == frame]
        vectors = np.reshape([[b["mv"] for b in each] for each in blocks], (4, 5, 41, 2))
        chosen = np.reshape([[b["chosen"] for b in each] for each in blocks], (4, 5, 41))
        prediction = motion.predict(motion.Reference(pictures[frame - 1]), vectors, chosen)
        errors += np.mean((prediction[:53, :70] - pictures[frame].astype(int)) ** 2) / 2
    assert report["psnr_y"] == pytest.approx(10 * np.log10(255**2 / errors), abs=0.01)


@pytest.mark.parametrize(
    ("size", "options", "cause"),
    [
        ((1921, 16), [], "1921x16 is past the limit of me, 1920x1088"),
        ((16, 1089), [], "16x1089 is past the limit of me, 1920x1088"),
        ((16, 16), ["--lambda", 256], "--lambda 256: past the limit of me, 255"),
    ],
)
def test_what_me_cannot_take_is_refused(h264dv, tmp_path, size, options, cause):
    moving_clip(tmp_path / "a.y4m", *size, frames=2)
    assert cause in h264dv("estimate", "a.y4m", "--core", "me", *options).refusal


def test_the_manual_lists_every_register():
    page = (ROOT / "docs/me.md").read_text()
    assert all(f"| 0x{register:02X} | `{register.name}` |" in page for register in Register)
