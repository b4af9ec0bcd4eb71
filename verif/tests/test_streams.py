"""Streams: null bytes, masks, the order of scoring, other handshakes, and fields in the waves."""

from pathlib import Path

import pytest

from support import append, edit, target
from tiny_cores import ICARUS, TinyCore

FREE_BIT = """
class Random(Random):
    def wanted(self, beats):
        return beats.ignoring(data=1, user=1 << 69)
"""


@pytest.fixture
def slice_core(tmp_path):
    return TinyCore("slice", tmp_path)


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


@pytest.mark.parametrize("on", ICARUS)
def test_a_null_byte_may_be_unknown(h264dv, slice_core, on):
    slice_core.edit("<= s_tdata;", "<= {s_tkeep[3] ? s_tdata[31:24] : 8'hxx, s_tdata[23:0]};")
    h264dv(*slice_core.job(on)).passed()


@pytest.mark.parametrize("on", ICARUS)
def test_a_mask_frees_its_bits_and_no_other(h264dv, slice_core, on):
    append(slice_core.bench, FREE_BIT)
    slice_core.edit("<= s_tdata;", "<= s_tdata ^ 1;", "<= s_tuser;", "<= s_tuser[68:0];")
    h264dv(*slice_core.job(on)).passed()
    slice_core.edit("s_tdata ^ 1;", "s_tdata ^ 3;")
    assert h264dv(*slice_core.job(on)).buckets == ["wrong data"]


def test_a_tester_does_not_compare_masked_bits(h264dv, slice_core, tmp_path):
    append(slice_core.bench, FREE_BIT)
    h264dv("vectors", "export", *slice_core.options, "-o", tmp_path / "out").passed()
    replay = ["vectors", "replay", tmp_path / "out", *slice_core.options, "--sim", "icarus"]
    slice_core.edit("<= s_tdata;", "<= s_tdata ^ 1;")
    h264dv(*replay).passed()
    slice_core.edit("s_tdata ^ 1;", "s_tdata ^ 2;")
    assert h264dv(*replay).status == 1


def test_packets_may_overtake_by_the_key_of_their_first_beat(h264dv, slice_core):
    slice_core.stimulus("""
        first, second = self.packet(9), self.packet(10)
        first.wanted, second.wanted = second.wanted, first.wanted
        await self.play([first, second])
    """)
    assert h264dv(*slice_core.job()).status == 1
    edit(slice_core.toml, 'prefix = "m_t"', 'prefix = "m_t", order_packets_by = "id"')
    assert h264dv(*slice_core.job()).passed()["results"][0]["compared"] == 6


@pytest.mark.parametrize("on", ICARUS)
def test_a_fifo_has_its_own_names_and_polarity(h264dv, plus, on):
    plus.rtl.write_text("""
module plus (input clk, rst, push, pop, input [7:0] din, output reg [7:0] dout,
             output reg full, output empty);
  reg [7:0] kept;
  assign empty = !full;
  always @(posedge clk) begin
    if (push) {kept, full} <= {din + 8'd3, 1'b1};
    if (pop) {dout, full} <= {kept, 1'b0};
    if (rst) full <= 0;
  end
endmodule""")
    edit(
        plus.toml, 'prefix = "a_"', 'data = "din", valid = "push", ready_n = "full", strobe = true'
    )
    read = 'data = "dout", valid_n = "empty", ready = "pop", strobe = true, data_lag = 1'
    edit(plus.toml, 'prefix = "y_"', read)
    h264dv(*plus.job(on)).passed()
    edit(plus.toml, ", data_lag = 1", "")
    assert h264dv(*plus.job(on)).status == 1


@pytest.mark.parametrize("on", ICARUS)
def test_a_stream_needs_no_ready(h264dv, plus, on):
    plus.rtl.write_text("""
module plus (input clk, rst, a_valid, input [7:0] a_data, output reg [7:0] y_data,
             output reg y_valid);
  always @(posedge clk) {y_valid, y_data} <= {a_valid && !rst, a_data + 8'd3};
endmodule""")
    h264dv(*plus.job(on)).passed()
    plus.edit("8'd3", "8'd2")
    assert h264dv(*plus.job(on)).buckets == ["wrong data"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('order_by = "tag"', "no signal tag to order by; there are: data, keep"),
        ('order_by = "id[3:0]"', "id has no bits 3:0 to order by"),
        ('order_by = "id", order_packets_by = "id"', "not both"),
        ('valid = "m_tvalid", valid_n = "m_tvalid"', "give valid or valid_n, not both"),
        ('clock = "other"', "other"),
        ('keep = "m_tid", id = "m_tkeep"', "one bit for each byte of the data"),
    ],
)
def test_a_bad_entry_is_refused(h264dv, slice_core, keys, cause):
    edit(slice_core.toml, 'prefix = "m_t"', f'prefix = "m_t", {keys}')
    assert cause in h264dv(*slice_core.job()).refusal


def test_a_signal_that_the_stream_lacks_is_the_benchs_error(h264dv, plus):
    plus.stimulus("""
        block = self.block(3)
        beats = block.inputs()["a"].having(user=1)
        block.inputs = lambda: {"a": beats}
        await self.play([block])
    """)
    answer = h264dv(*plus.job())
    assert answer.buckets == ["bench error"]
    assert "it has no user" in answer.first_failure


def test_the_waves_show_the_fields_of_a_layout(h264dv, tmp_path):
    stages = TinyCore("stages", tmp_path)
    report = h264dv("waves", *stages.options, *target("icarus/batch")).passed()
    lines = Path(report["view"]).read_text().splitlines()
    fields = [line.split(" (")[:2] for line in lines if line.startswith("#{")]
    for signal in ("a_data", "y_data", "u_add.y_data"):
        assert ["#{sample}", f"8)h264dv_top.dut.{signal}[15:0]"] in fields
        assert ["#{stages done}", f"0)h264dv_top.dut.{signal}[15:0]"] in fields


def test_a_tap_that_a_users_copy_lacks_is_a_hole(h264dv, tmp_path):
    stages = TinyCore("stages", tmp_path)
    stages.edit("u_double", "u_twice")
    assert "has no signal u_double.y_data" in h264dv(*stages.job()).refusal
    edit(stages.toml, '"stages.v"', '"$HDL/stages.v"')
    answer = h264dv(*stages.job(), "--hdl", stages.folder)
    scopes = answer.passed()["cores"]["stages"]["coverage"]["functional"]["by_scope"]
    assert scopes["kit.taps"] == 50
