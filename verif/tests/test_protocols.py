"""The kit's peers keep the rules and use the freedoms, and a waiver lifts one rule."""

import shutil

import pytest

from h264dv.flow.sim import harness
from h264dv.kit.interfaces.spec import all_rules
from support import append, edit, nightly
from tiny_cores import EVERYWHERE, ICARUS, TinyCore


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


@pytest.fixture
def fetcher(tmp_path):
    return TinyCore("fetcher", tmp_path)


@pytest.mark.parametrize("on", EVERYWHERE)
def test_a_core_that_trusts_an_early_ready_fails_on_any_seed(h264dv, plus, on):
    plus.edit("reg full;", "reg full, promised;", "|| y_ready;", "|| y_ready || promised;")
    plus.add_rtl("always @(posedge clk) promised <= !rst && y_ready && !full;")
    answer = h264dv(*plus.job(on), "--seeds", 3)
    assert (answer.status, answer.json["failed"]) == (1, 3)


# Written apart from the kit's checkers, as a user's assertions would be.
WATCHER = """
module watcher #(parameter Width = 1) (input clk, rst, valid, ready, input [Width-1:0] data);
  reg was_rst = 0, was_valid = 0, was_ready = 0, waited = 0;
  reg [Width-1:0] before_q;
  wire withdrawn  = !rst && !was_rst && was_ready && !was_valid && !ready;
  wire early      = !rst && was_ready && !was_valid && valid && ready;
  wire late       = waited && ready;
  reg  low_in_rst = 0, high_in_rst = 0, ran = 0;
  wire junk       = !rst && was_valid && !valid && data !== before_q;
  always @(posedge clk) begin
    {was_rst, was_valid, was_ready, before_q} <= {rst, valid, ready, data};
    waited <= !rst && valid && !ready;
    if (!rst) ran <= 1;
    if (rst && ran) {low_in_rst, high_in_rst} <= {low_in_rst || !ready, high_in_rst || ready};
  end
endmodule

module guard #(parameter Width = 1) (input clk, rst, valid, ready, input [Width-1:0] data);
  watcher #(Width) w (clk, rst, valid, ready, data);
  always @(posedge clk) begin
    if ((rst || w.was_rst) && valid !== 0) $error("%m: valid in reset");
    if (!rst && w.waited && (!valid || data !== w.before_q)) $error("%m: not held");
  end
endmodule
"""
READY = ["withdrawn", "early", "late", "low_in_rst", "high_in_rst"]


def _expect_probes(h264dv, core, on, probes):
    append(core.rtl, WATCHER)
    append(core.toml, "[probes]\n" + "".join(f'"{probe}" = "{probe}"\n' for probe in probes))
    answer = h264dv(*core.job(on))
    scopes = answer.passed()["cores"][core.name]["coverage"]["functional"]["by_scope"]
    assert scopes["kit.probes"] == 100, answer.err


@pytest.mark.parametrize("on", EVERYWHERE)
def test_the_peers_of_streams_keep_the_rules_and_use_the_freedoms(h264dv, plus, on):
    plus.add_rtl("guard #(8) a (clk, rst, a_valid, a_ready, a_data);")
    plus.add_rtl("watcher #(8) y (clk, rst, y_valid, y_ready, y_data);")
    plus.stimulus("""
        self.set_stalls(Stalls.HEAVY)
        for _ in range(8):
            await self.play([self.block(50)])
            await self.wait(60)
            await self.reset()
    """)
    _expect_probes(h264dv, plus, on, ["a.w.junk", *(f"y.{name}" for name in READY)])


@pytest.mark.parametrize(
    "on", [*ICARUS, "verilator/batch", pytest.param("verilator/pins", marks=nightly)]
)
def test_the_peers_of_buses_keep_the_rules_and_use_the_freedoms(h264dv, fetcher, on):
    edit(fetcher.toml, "reset_cycles = 1", "reset_cycles = 16")
    fetcher.add_rtl("""
  guard #(4) aw (clk, rst, s_awvalid, s_awready, s_awaddr);
  guard #(36) w (clk, rst, s_wvalid, s_wready, {s_wstrb, s_wdata});
  guard #(4) ar (clk, rst, s_arvalid, s_arready, s_araddr);
  guard #(11) data (clk, rst, m_rvalid, m_rready, {m_rlast, m_rresp, m_rdata});
  watcher b (clk, rst, s_bvalid, s_bready, 1'b0);
  watcher r (clk, rst, s_rvalid, s_rready, 1'b0);
  watcher ask (clk, rst, m_arvalid, m_arready, 1'b0);
  integer aw_lead = 0, w_lead = 0;
  always @(posedge clk) aw_lead <= s_awvalid && !s_wvalid ? aw_lead + 1 : 0;
  always @(posedge clk) w_lead <= s_wvalid && !s_awvalid ? w_lead + 1 : 0;
  wire aw_far_ahead = aw_lead > 12, w_far_ahead = w_lead > 12;
  wire read_beside_write = s_arvalid && s_awvalid && s_wvalid;
  wire second_write = s_bvalid && s_awvalid && s_wvalid, second_read = s_rvalid && s_arvalid;
""")
    fetcher.stimulus("""
        from cocotb.triggers import gather
        await super().stimulus()
        control = self.registers("control")
        for number in range(25):
            await gather(self.fetch(number), control.write(4, 7), control.read(4), control.read(4))
            await self.fetch(number)
        await self.drain()
        await self.reset()
    """)
    probes = ["aw_far_ahead", "w_far_ahead", "read_beside_write", "second_write", "second_read"]
    probes += [f"{channel}.w.junk" for channel in ("aw", "w", "ar", "data")]
    probes += [f"{channel}.{name}" for channel in ("b", "r", "ask") for name in READY]
    _expect_probes(h264dv, fetcher, on, probes)


def test_a_peer_that_breaks_a_rule_is_blamed_and_not_the_core(h264dv, plus, tmp_path, monkeypatch):
    folder = shutil.copytree(harness.HARNESS_DIR, tmp_path / "harness")
    edit(folder / "h264dv_offer.v", "= peer_valid && live && !paused", "= peer_valid && !paused")
    monkeypatch.setattr(harness, "HARNESS_DIR", folder)
    answer = h264dv(*plus.job("icarus/pins"))
    assert answer.buckets == ["kit error"]
    assert "stream a: the kit's own peer broke a rule: valid in reset" in answer.first_failure


@pytest.mark.parametrize("on", ICARUS)
def test_without_stalls_a_beat_moves_in_every_clock(h264dv, plus, on):
    plus.stimulus("""
        self.set_stalls(Stalls.NONE)
        await self.play([self.block(50), self.block(50)])
        await self.drain()
        assert self.busy_cycles() == 101
    """)
    h264dv(*plus.job(on)).passed()


LATE_RESET = (
    *("if (rst) full", "if (rst_q) full"),
    *("reg full;", "reg full = 0, rst_q = 0; always @(posedge clk) rst_q <= rst;"),
)
BLINKING = (
    *("reg full;", "reg full, blink = 0; always @(posedge clk) blink <= !blink;"),
    *("= full;", "= full && blink;", "|| y_ready;", "|| (y_ready && blink);"),
)
REMEMBERS_USE = (
    *("reg full;", "reg full, used = 0, late = 0;"),
    *("8'd3;", "8'd3 + late; if (full) used <= 1; if (rst) late <= used;"),
)
# the rule, the core, then each right text and its wrong one
WAIVABLE = [
    ("valid_in_reset", "plus", *LATE_RESET),
    ("valid_before_ready", "plus", "= full;", "= full && y_ready;"),
    ("valid_held", "plus", *BLINKING),
    ("no_exokay", "fetcher", "s_bresp   = 2'd0", "s_bresp = 2'd1"),
    ("known_payload", "fetcher", "s_rresp   = 2'd0", "s_rresp = 2'b0x"),
    ("reset_clears", "plus", *REMEMBERS_USE),
]


@pytest.mark.parametrize("case", WAIVABLE, ids=lambda case: case[0])
def test_a_waived_rule_does_not_fire(h264dv, tmp_path, case):
    rule, name, *texts = case
    core = TinyCore(name, tmp_path)
    core.edit(*texts)
    assert h264dv(*core.job()).buckets == [all_rules()[rule]]
    core.waive(rule)
    for on in ICARUS:
        h264dv(*core.job(on)).passed()


def test_the_reports_show_a_waiver_with_its_reason(h264dv, plus, build_dir):
    plus.waive("valid_held", 'ports = ["y"]')
    waivers = [{"rule": "valid_held", "ports": ["y"], "reason": "why"}]
    answer = h264dv(*plus.job())
    assert answer.passed()["cores"]["plus"]["protocol_waivers"] == waivers
    assert "waived valid_held on y: why" in answer.err
    assert "valid_held on y</code>: why" in (build_dir / "regress/report.html").read_text()


def test_a_waiver_holds_for_its_rule_and_its_ports_alone(h264dv, plus):
    plus.edit(*LATE_RESET)
    plus.waive("valid_held")
    plus.waive("valid_in_reset", 'ports = ["a"]')
    assert h264dv(*plus.job()).buckets == ["valid in reset"]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('rule = "valid_helt"\nreason = "why"', "no rule named 'valid_helt'; there are: valid_in"),
        ('rule = "valid_held"\nreason = " "', "protocol_waivers.0.reason"),
        ('rule = "valid_held"', "protocol_waivers.0.reason"),
        ('rule = "valid_held"\nreason = "why"\nports = ["z"]', "no interface named 'z'"),
    ],
)
def test_a_bad_waiver_is_refused(h264dv, plus, entry, cause):
    append(plus.toml, f"[[protocol_waivers]]\n{entry}")
    assert cause in h264dv(*plus.job()).refusal
