"""Each checker of the kit fails when the RTL is broken, on both transports."""

import pytest

from support import edit, slow
from tiny_cores import EVERYWHERE, ICARUS

FAULTS = {
    "wrong data": ("sum <= total_d", "sum <= total_d ^ SumBits'(in_data > 200)"),
    "valid dropped while stalled": (" || (sum_vld && !sum_rdy)", ""),
    "data changed while stalled": ("sum <= total_d;", "sum <= total_d; else sum <= ~sum;"),
    "X on valid data": ("sum <= total_d", "sum <= {1'bx, total_d[SumBits-2:0]}"),
    "X on ready": ("enable && (", "1'bx && ("),
    "hang": ("enable && (", "total_q < 1000 && ("),
}


@pytest.mark.parametrize("on", ICARUS)
@pytest.mark.parametrize("bucket", FAULTS)
def test_a_fault_lands_in_its_bucket(h264dv, core, bucket, on):
    edit(core.rtl, *FAULTS[bucket])
    assert h264dv("regress", *core.job(on)).buckets == [bucket]


def mix_a_rams_zeros_into_the_sum(core):
    edit(core.toml, '["packet_sum.sv"]', '["packet_sum.sv", "$HDL/common/ram_1r1w.v"]')
    edit(core.rtl, "sum <= total_d", "sum <= total_d ^ zeros")
    edit(core.rtl, "  logic               take;", "  logic take; logic [SumBits-1:0] zeros;")


@pytest.mark.parametrize(
    ("on", "bucket"), [("icarus/pins", "X on valid data"), ("verilator/batch", "wrong data")]
)
def test_a_read_of_the_address_that_is_being_written_is_unknown(h264dv, core, on, bucket):
    mix_a_rams_zeros_into_the_sum(core)
    core.add_rtl("ram_1r1w #(SumBits, 2) u_ram (clk, 1'b1, 1'b0, '0, 1'b1, 1'b0, zeros);")
    assert h264dv("regress", *core.job(on)).buckets == [bucket]


@pytest.mark.parametrize("depth", [3, 4])
def test_a_write_past_the_last_word_spoils_another(h264dv, core, depth):
    mix_a_rams_zeros_into_the_sum(core)
    # The first clock clears word 1; the others read it, and write word 3.
    core.add_rtl("logic late = 0; always @(posedge clk) late <= 1;")
    core.add_rtl(
        f"ram_1r1w #(SumBits, {depth}) ram (clk, '1, {{late, 1'b1}}, '0, late, 2'd1, zeros);"
    )
    answer = h264dv("regress", *core.job("icarus/pins"))
    assert answer.passed() if depth == 4 else answer.buckets == ["X on valid data"]


@pytest.mark.parametrize("bucket", ["wrong data", "valid dropped while stalled", "hang"])
@slow
def test_the_fast_build_fails_where_the_traced_one_does(h264dv, core, bucket):
    edit(core.rtl, *FAULTS[bucket])
    edit(core.toml, "[[runs]]", "[[runs]]\ncode_coverage = false")
    fast = h264dv("regress", *core.job("verilator/batch"))
    assert fast.buckets == [bucket]
    assert h264dv("waves", *core.job("verilator/batch")).json["failure"] == fast.first_failure


@pytest.mark.parametrize("on", ICARUS)
@pytest.mark.parametrize("stalls", ["Stalls.NONE", "Stalls(1.0, 100)"])
def test_output_after_the_last_expected_fails(h264dv, core, stalls, on):
    edit(core.bench, "Stalls.HEAVY", stalls)
    edit(core.rtl, "sum_vld <= (take", "sum_vld <= (quiet == 8 && packets == 40) || (take")
    edit(core.rtl, "  logic               take;", "  logic take; int quiet = 0, packets = 0;")
    core.add_rtl("always @(posedge clk) quiet <= sum_vld ? 0 : quiet + 1;")
    core.add_rtl("always @(posedge clk) if (sum_vld && sum_rdy) packets <= packets + 1;")
    assert h264dv("regress", *core.job(on)).buckets == ["unexpected output"]


@pytest.mark.parametrize("on", ICARUS)
def test_reading_data_without_valid_fails(h264dv, core, on):
    edit(core.rtl, "sum <= total_d;", "sum <= total_d + SumBits'(before_q) - SumBits'(taken_q);")
    edit(core.rtl, "  logic               take;", "  logic take; logic [7:0] before_q, taken_q;")
    core.add_rtl("always @(posedge clk) before_q <= rst ? 0 : in_ready ? in_data : before_q;")
    core.add_rtl("always @(posedge clk) taken_q <= rst ? 0 : take ? in_data : taken_q;")
    assert h264dv("regress", *core.job(on)).buckets in (["wrong data"], ["X on valid data"])


@pytest.mark.parametrize("on", ICARUS)
def test_state_that_survives_a_reset_fails(h264dv, core, on):
    edit(core.rtl, "      total_q <= `FIRST_TOTAL;\n", "")
    edit(core.rtl, "total_q, total_d;", "total_q = 0, total_d;")
    assert h264dv("regress", *core.job(on)).buckets == ["state outlives a reset"]
    assert h264dv("regress", *core.job(on, "reset_in_packet")).buckets == ["wrong data"]


def test_verilator_powers_up_at_random(h264dv, core):
    edit(core.rtl, "      total_q <= `FIRST_TOTAL;\n", "")
    assert h264dv("regress", *core.job("verilator/batch")).buckets == ["wrong data"]


@pytest.mark.parametrize("on", ["icarus/pins", "verilator/batch"])
@pytest.mark.parametrize(
    ("task", "bucket"),
    [
        ('begin $write("so "); $error("no"); end', "error in the HDL"),
        ("unique case (enable) 1'b0: ; endcase", "error in the HDL"),
        ('begin reg [7:0] rom[2]; $readmemh("no.hex", rom); $display(rom[0]); end', "missing file"),
        ("$finish", "ended early"),
    ],
)
def test_a_system_task_in_the_rtl_fails(h264dv, core, task, bucket, on):
    core.add_rtl(f"always @(posedge clk) if (!rst && total_q > 2000) {task};")
    edit(core.toml, "[[runs]]", "[[runs]]\ncode_coverage = false")
    assert h264dv("regress", *core.job(on)).buckets == [bucket]


def test_a_simulator_stuck_in_one_instant_is_stopped(h264dv, core):
    core.add_rtl("bit spin; always @(posedge clk) while (!rst) spin = !spin;")
    assert h264dv("regress", *core.job(), "--timeout", 2).buckets == ["out of time"]


@pytest.mark.parametrize("on", EVERYWHERE)
@slow
def test_the_unbroken_core_passes_with_stalls_on_every_stream(h264dv, core, on):
    report = h264dv("regress", *core.job(on)).passed()
    assert report["results"][0]["compared"] == 40
    assert report["cores"]["packet_sum"]["coverage"]["functional"]["by_scope"] == {
        "kit.handshake": 100,
        "kit.reset": 0,
        "packet_sum.total": 100,
    }
