"""The kit's own resets find what a bench never tries, and leave a sound core and bench alone."""

import pytest

from support import append, edit, nightly, slow
from tiny_cores import EVERYWHERE, ICARUS, TinyCore


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


@pytest.fixture
def fetcher(tmp_path):
    return TinyCore("fetcher", tmp_path)


def without_stalls(core):
    edit(core.bench, "Stalls.HEAVY", "Stalls.NONE")


def keep_a_stalled_beat(plus):
    """Its first value hides the bug at power-up."""
    plus.edit("reg full;", "reg full = 0;", "if (rst) full", "if (rst && a_ready) full")


@pytest.mark.parametrize("on", EVERYWHERE)
def test_a_stalled_valid_that_survives_a_reset_fails(h264dv, plus, on):
    keep_a_stalled_beat(plus)
    without_stalls(plus)
    assert h264dv(*plus.job(on)).buckets == ["valid in reset"]


def test_it_fails_in_a_test_that_resets_before_any_output(h264dv, plus):
    keep_a_stalled_beat(plus)
    plus.stimulus("""
        await self.play([self.block(9)])
        await self.reset()
        await self.play([self.block(9)])
    """)
    assert h264dv(*plus.job()).buckets == ["valid in reset"]


@pytest.mark.parametrize("on", ICARUS)
@pytest.mark.parametrize(
    ("channel", "register", "ready"),
    [("B", "written", "s_bready"), ("R", "read", "s_rready"), ("AR", "asking", "m_arready")],
)
def test_so_does_that_of_a_bus(h264dv, fetcher, channel, register, ready, on):
    fetcher.edit("asking, written, read;", "asking = 0, written = 0, read = 0;")
    fetcher.edit("    if (write) m", f"if ({register} && !{ready}) {register} <= 1; if (write) m")
    without_stalls(fetcher)
    answer = h264dv(*fetcher.job(on))
    assert answer.buckets == ["valid in reset"]
    assert f"channel {channel}:" in answer.first_failure


def test_so_does_that_of_an_output_which_waits_for_another(h264dv, plus):
    """A sum of all, which comes only after the last byte has left."""
    plus.edit("y_ready\n", "y_ready, z_ready, output z_data, output reg z_valid = 0\n")
    plus.add_rtl("""
  assign z_data = 1;
  always @(posedge clk) z_valid <= z_valid ? !z_ready : !rst && full && y_ready && y_data == 3;
""")
    edit(plus.toml, "[streams]", '[streams]\nz = { direction = "out", prefix = "z_" }')
    plus.stimulus("""
        block = Bytes([9] * 99 + [0])
        expected = block.expected() | {"z": Beats.from_ints([1], 1)}
        block.expected = lambda: expected
        await self.play([block])
    """)
    answer = h264dv(*plus.job())
    assert answer.buckets == ["valid in reset"]
    assert "stream z" in answer.first_failure


@pytest.mark.parametrize("on", [*ICARUS, pytest.param("verilator/batch", marks=nightly)])
def test_a_beat_that_hides_during_the_reset_and_comes_after_it_fails(h264dv, plus, on):
    keep_a_stalled_beat(plus)
    plus.edit("= full;", "= full && !rst && !rst_q;", "full = 0;", "full = 0, rst_q;")
    plus.edit("= !full || y_ready;", "= !full || (y_ready && !rst_q);")
    plus.add_rtl("always @(posedge clk) rst_q <= rst;")
    without_stalls(plus)
    assert h264dv(*plus.job(on)).buckets == ["state outlives a reset"]


def test_a_core_that_is_dead_after_a_reset_fails(h264dv, plus):
    plus.edit(
        "reg full;", "reg full, dead = 0;", "= !full || y_ready", "= (!full || y_ready) && !dead"
    )
    plus.add_rtl("always @(posedge clk) if (rst && full === 1) dead <= 1;")
    answer = h264dv(*plus.job())
    assert answer.buckets == ["state outlives a reset"]
    assert "beat 0 of stream y does not come" in answer.first_failure


def test_a_valid_that_waits_for_ready_fails_in_a_test_without_stalls(h264dv, plus):
    plus.edit("= full;", "= full && y_ready;")
    without_stalls(plus)
    assert h264dv(*plus.job()).buckets == ["valid waits for ready"]


@pytest.mark.parametrize("on", ICARUS)
@pytest.mark.parametrize("texts", [(" && !written &&", " &&"), ("= !read;", "= 1'b1;")])
def test_a_slave_that_loses_the_answer_to_a_second_request_fails(h264dv, fetcher, texts, on):
    fetcher.edit(*texts)
    answer = h264dv(*fetcher.job(on))
    assert answer.buckets == ["hang"]
    assert "overlapping accesses" in answer.first_failure


@pytest.mark.parametrize("on", ICARUS)
@pytest.mark.parametrize("reset_cycles", [1, 4])
@pytest.mark.parametrize(
    "texts",
    [
        ("posedge clk) begin", "posedge clk or posedge rst)", "    if (a_ready && a", "always @(posedge clk) begin if (a_ready && a"),  # noqa: E501
        ("reg full;", "reg full, rst_q; always @(posedge clk) rst_q <= rst;", "if (rst) full", "if (rst_q) full", "= full;", "= full && !rst_q;"),  # noqa: E501
    ],
    ids=["asynchronous", "registered"],
)  # fmt: skip
def test_any_kind_of_reset_passes(h264dv, plus, texts, reset_cycles, on):
    plus.edit(*texts)
    edit(plus.toml, '"rst"', f'"rst", reset_cycles = {reset_cycles}')
    h264dv(*plus.job(on)).passed()


@pytest.mark.parametrize("on", ICARUS)
def test_a_core_that_speaks_first_after_every_reset_passes(h264dv, plus, on):
    plus.edit(
        "reg full;", "reg full, fresh;", "= !full || y_ready", "= (!full || y_ready) && !fresh"
    )
    plus.edit("8'd3;", "8'd3; fresh <= rst; if (fresh && !rst) {full, y_data} <= 9'h1aa;")
    plus.stimulus("await self.play([Bytes([1, 2], expected=[0xAA, 4, 5])])")
    h264dv(*plus.job(on)).passed()


@pytest.mark.parametrize("on", ICARUS)
def test_a_core_whose_output_tells_the_time_passes(h264dv, plus, on):
    plus.edit("reg full;", "reg full; reg [7:0] now, first;", "a_data + 8'd3", "now / 16")
    plus.add_rtl("always @(posedge clk) now <= rst ? 0 : now + 1;")
    plus.stimulus("""
        self.set_stalls(Stalls.NONE)
        await self.wait(8)
        for time in range(6):
            await self.play([Bytes([0], expected=[time])])
            await self.wait(16)
    """)
    h264dv(*plus.job(on)).passed()


@pytest.mark.parametrize("on", ICARUS)
def test_the_bench_sees_nothing_of_them(h264dv, fetcher, on):
    fetcher.stimulus("""
        import cocotb

        async def poll():
            while True:
                await self.wait(50)
                assert self.memory("frames").bytes_read <= 48

        seen = []
        self.watch(lambda observed: seen.append(len(observed.beats)))
        self.watch(lambda _: sum(seen) <= 48 or self.fail("seen", "a beat of the kit's own"))
        cocotb.start_soon(poll())
        await super().stimulus()
        await self.drain()
        self.memory("frames").discard(0)
    """)
    h264dv(*fetcher.job(on)).passed()


@slow
def test_they_add_no_cycles_and_no_coverage(h264dv, plus):
    """A hole that they closed would leave its waiver with nothing to match."""
    plus.add_rtl("reg seen; always @(posedge clk) if (rst && full) begin\nseen <= 1;\nend")
    edit(plus.toml, "code_coverage = false", "")
    with_trials = h264dv(*plus.job("verilator/batch")).passed()
    append(plus.toml, '[[protocol_waivers]]\nrule = "reset_clears"\nports = ["a"]\nreason = "why"')
    without = h264dv(*plus.job("verilator/batch")).passed()
    assert with_trials["results"][0]["cycles"] == without["results"][0]["cycles"]
    coverage = with_trials["cores"]["plus"]["coverage"]
    assert coverage == without["cores"]["plus"]["coverage"]
    assert coverage["functional"]["by_scope"]["kit.reset"] == 0
    assert coverage["branch"]["percent"] < 100
