"""The benches of the decoder pass the RTL as it is, and each of their tests catches a fault."""

import re

import pytest

from h264dv.benches.shared.record_layouts import END, ERROR
from h264model.bitstream import Element
from h264model.bitstream.items import VLD_CAUSES
from support import ROOT, borrowed_bench, edit, nightly


@pytest.mark.parametrize("simulator", ["icarus", "verilator"])
@pytest.mark.parametrize("name", ["expgolomb", "cavld", "vld"])
@nightly
def test_smoke(h264dv, name, simulator):
    options = ["--core", name, "--config", "default", "--sim", simulator, "--test", "smoke"]
    assert h264dv("regress", *options).passed()["results"][0]["compared"] > 10


# core, test, module, the right text, the wrong text
FAULTS = [
    ("expgolomb", "every_length", "expgolomb", "field_i >> 1", "field_i[30:0] >> 1"),
    ("expgolomb", "errors", "barrel_shifter", "offset_q > stop", "offset_q >= stop"),
    ("expgolomb", "throughput", "nal", "!full_q || (used_up && !last_q)", "!full_q"),
    (
        "cavld",
        "every_code",
        "token_table",
        "under_2 = token(16, 2, 16)",
        "under_2 = token(16, 1, 16)",
    ),
    ("cavld", "every_code", "level", "4'd4 : 4'd6", "4'd4 : 4'd7"),
    ("cavld", "full_fifos", "cavld", ": room_i[RunFifo]", ": 1'b1"),
    ("cavld", "errors", "runs", "first > zeros_left_i", "1'b0"),
    ("cavld", "throughput", "cavld", "? room_i[BlockFifo]", "? !stepped_q"),
    ("vld", "random_streams", "nc", "{1'b0, b} + 5'd1", "{1'b0, b}"),
    ("vld", "random_streams", "records", "? 6'd52 :", "? 6'd51 :"),
    ("vld", "slice_groups", "box_out", "? GoDown : GoLeft", "? GoUp : GoRight"),
    ("vld", "framing", "nal", "escape_q <= byte_q == 8'd3", "escape_q <= byte_q <= 8'd3"),
    ("vld", "ranges", "ranges", "highest = 9;", "highest = 10;"),
    ("vld", "missing_tools", "headers", "transform_8x8 && is_high_o", "transform_8x8"),
    ("vld", "twin_maps", "headers", "erase_i || set_done_o", "erase_i || pps_done"),
    (
        "vld",
        "twin_maps",
        "sps",
        "load_id_i),\n      .read_data_o ({",
        "id_q),\n      .read_data_o ({",
    ),
    ("vld", "header_rules", "slice_header", "is_idr_q && !is_intra", "1'b0"),
    (
        "vld",
        "resets",
        "controller",
        "      state_q <= StErase;\n    end else",
        "      state_q <= $time < 40 ? StErase : StHeader;\n    end else",
    ),
]
TRIP_AN_ASSERTION = "full_fifos", "errors"


@pytest.mark.parametrize(("name", "test", "module", "right", "wrong"), FAULTS)
@nightly
def test_a_fault_is_caught(h264dv, hdl, tmp_path, name, test, module, right, wrong):
    edit(hdl / f"vld/vld_{module}.v", right, wrong)
    job = borrowed_bench(tmp_path, name)  # Icarus needs no long build
    answer = h264dv("regress", *job, "--hdl", hdl, "--test", test)
    (bucket,) = answer.buckets
    usual = (
        "error in the HDL" if test in TRIP_AN_ASSERTION and name == "cavld" else "wrong |X on |hang"
    )
    assert re.match("too slow" if test == "throughput" else usual, bucket)


@pytest.mark.parametrize("test", ["smoke", "resets"])
def test_a_stalled_valid_that_survives_a_reset_is_caught(h264dv, hdl, tmp_path, test):
    rtl = hdl / "vld/expgolomb.v"
    edit(rtl, "rst_ni && (s_axis_request_tready || (", "(rst_ni && s_axis_request_tready) || ((")
    edit(rtl, "output reg         m_axis_tvalid", "output reg m_axis_tvalid = 0")
    answer = h264dv("regress", *borrowed_bench(tmp_path, "expgolomb"), "--hdl", hdl, "--test", test)
    assert answer.buckets == ["valid in reset"]


def test_the_manual_lists_every_number_of_the_records():
    page = (ROOT / "docs/vld.md").read_text()
    listed = {(int(number), name) for number, name in re.findall(r"\b(\d+) `(\w+)`", page)}
    assert listed >= {(each.value, each.name) for each in [*Element, *VLD_CAUSES] if each < 128}
    assert f"| {ERROR} |" in page
    assert f"| {END} |" in page
