"""Ranges, crosses, transitions, the RTL's covers and machines, and the merge of runs."""

import html
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from farm import use_cached_build
from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.cores.design import elaborate
from h264dv.flow.coverage.ranking import Contribution, ranked
from support import append, edit
from tiny_cores import TinyCore

POINTS = """
from h264dv.kit import Coverpoint, Cross, Transitions
bins = {"zero": 0, "small": range(1, 8), "large": range(8, 16), "odd one": {99}, "wild": 100}
size = Coverpoint("p.size", bins, ignored=["odd one"], illegal=["wild"])
kind = Coverpoint("p.kind", ["I", "P"], at_least=3)
is_zero = lambda size, kind: size == "zero"
both = Cross("p.both", size, kind, ignored=is_zero, illegal=[("large", "I")])
order = Transitions("p.order", ["IP", "PP", "IPI"], illegal=["II"])
"""
COVERS = """
`ifndef __ICARUS__
seen: cover property (@(posedge clk) a_valid && a_data == 7);
unseen: cover property (@(posedge clk) a_valid && a_data == 255);
`endif
"""
MACHINE = """
localparam [1:0] StIdle = 0, StBusy = 1, StHeld = 2, StNever = 3, Status = 0;
reg [1:0] state_q, state_d;
wire is_held = state_q == StHeld;
always @* begin
  state_d = state_q;
  case (state_q)
    StIdle: if (a_valid) state_d = StBusy;
    StBusy: state_d = !full ? StIdle : y_ready ? StBusy : StHeld;
    default: if (is_held && y_ready) state_d = a_valid && a_data == 255 ? StNever : StBusy;
  endcase
end
always @(posedge clk) state_q <= rst ? StIdle : state_d;
"""


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


def bins_of(record):
    """From the report: the hits of each bin, and the job that it links to."""
    page = Path(record["folder"], "report.html").read_text()
    row = r'<td>([^<]*)</td><td class="number">([\d,]+)</td><td>(?:<a href="#([^"]*)")?'
    found = {
        html.unescape(name): (int(n.replace(",", "")), job)
        for name, n, job in re.findall(row, page)
    }
    assert all(f'id="{job}"' in page for _, job in found.values() if job)
    return found


def holes_of(record, *points):
    lines = Path(record["folder"], "holes.txt").read_text().splitlines()
    return [line.split(" ", 2)[2] for line in lines if line.split()[2].startswith(points)]


def test_hits_are_counted_and_add_up_over_the_jobs(h264dv, plus):
    plus.stimulus(f"""{POINTS}
both.sample([0, 3, 3, 9, 99], ["P", "I", "I", "P", "P"])
order.sample(["I", "P"])
order.sample("I")
await super().stimulus()
""")
    once = h264dv(*plus.job()).passed()
    assert holes_of(once, "p.") == ["p.both: (small, P)", "p.kind: I", "p.order: P to P"]
    twice = h264dv(*plus.job(), "--seeds", 2).passed()
    assert holes_of(twice, "p.kind") == []
    found = bins_of(twice)
    assert found["(small, I)"] == (4, "job-plus.default.icarus.batch.random.1")
    assert [found[name][0] for name in ("zero", "small", "P", "I to P to I")] == [2, 4, 6, 2]
    assert not {"odd one", "wild", "(zero, P)", "(large, I)", "I to I"} & found.keys()


@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("size.sample(100)", "p.size: wild"),
        ("both.hit([('large', 'I')])", "p.both: (large, I)"),
        ("order.sample(['I', 'I'])", "p.order: I to I"),
    ],
)
def test_an_illegal_bin_fails_the_job_past_any_except(h264dv, plus, call, name):
    plus.stimulus(f"{POINTS}\ntry:\n    {call}\nexcept Exception:\n    await super().stimulus()")
    answer = h264dv(*plus.job())
    assert answer.buckets == ["illegal bin"]
    assert answer.first_failure.startswith(name)


def with_machine(plus):
    plus.add_rtl(MACHINE)
    append(plus.toml, '[waves.states]\nstate_q = "St"\ngone_q = "St"')


def test_arcs_are_read_from_the_rtl(plus):
    with_machine(plus)
    (core,) = load_cores(["plus"], None, [plus.folder])
    machine = elaborate(core, "default", {}).machines["state_q"]
    arcs = [f"{machine.states[a]}>{machine.states[b]}" for a, b in machine.arcs]
    assert arcs == ["Idle>Busy", "Busy>Idle", "Busy>Held", "Held>Busy", "Held>Never"]


@pytest.mark.parametrize("on", ["icarus/pins", "verilator/batch"])
def test_states_arcs_crosses_and_covers_of_the_rtl(h264dv, plus, on):
    with_machine(plus)
    plus.add_rtl(COVERS)
    edit(plus.toml, "code_coverage = false", "")
    events = 'events = ["reset", "y stalled"], ignored = [".* in Never"]'
    append(plus.toml, f'[crosses]\nmine = {{ state = "state_q", {events} }}')
    plus.stimulus("""
        self.set_stalls(Stalls.HEAVY)
        await self.play([Bytes([7] * 200)])
        await self.drain()
        await self.wait(5)
        await self.reset()
    """)
    record = h264dv(*plus.job(on)).passed()
    assert holes_of(record, "kit.states", "kit.arcs", "cross.", "cover.") == [
        "cross.mine: reset in Busy",
        "cross.mine: reset in Held",
        "kit.arcs: state_q Held to Never",
        "kit.states: state_q Never",
        "kit.states: gone_q is missing",
        *["cover.plus: unseen"] * on.startswith("verilator"),
    ]
    found = bins_of(record)
    assert found["reset in Idle"][0] == 1
    assert found["state_q Held"][0] == found["state_q Busy to Held"][0] > 10
    assert on.startswith("icarus") or found["seen"][1]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('state = "x", events = ["reset"]', "crosses.c: no machine of waves.states named 'x'"),
        ('state = "state_q", events = ["b idle"]', "no event named 'b idle'; there are: reset, a"),
    ],
)
def test_a_bad_cross_is_refused(h264dv, plus, entry, cause):
    with_machine(plus)
    append(plus.toml, f"[crosses]\nc = {{ {entry} }}")
    assert cause in h264dv(*plus.job()).refusal


def test_merged_runs_have_the_coverage_of_one_run_of_all_their_jobs(h264dv, core, tmp_path):
    use_cached_build(core)
    tests = "random", "reset_in_packet", "random,reset_in_packet"
    *parts, whole = (
        h264dv("regress", *core.job("verilator/batch", each)).passed() for each in tests
    )
    shutil.rmtree(core.folder)
    moved = shutil.move(parts[0]["folder"], tmp_path / "from elsewhere")
    folders = [moved, parts[1]["folder"], whole["folder"]]
    merged = h264dv("coverage", "merge", *folders, "-o", "merged").passed()

    coverage = whole["cores"]["packet_sum"]["coverage"]
    assert merged["cores"]["packet_sum"]["coverage"] == coverage
    assert bins_of(merged) == bins_of(whole)
    for name in ("coverage.info", "holes.txt"):
        assert Path("merged", name).read_text() == Path(whole["folder"], name).read_text()
    first, second = (each["adds"] for each in merged["ranking"])
    assert first > second > 0
    assert first + second == sum(kind["hit"] for kind in coverage.values())

    assert "holds other files" in h264dv("coverage", "merge", moved, "-o", moved).refusal
    next(Path(moved).glob("jobs/*/coverage.counts")).write_text("x")
    assert "coverage.counts: missing or damaged" in h264dv("coverage", "merge", moved).refusal


def test_a_toggle_in_a_wide_signal_counts_for_its_own_bit_alone(h264dv, plus):
    plus.add_rtl("reg [99:0] wide;\nalways @(posedge clk) wide <= a_data[0] << 35;")
    edit(plus.toml, "code_coverage = false", "")
    holes = holes_of(h264dv(*plus.job("verilator/batch")).passed(), "plus:")
    edges = {f"plus: wide[{n}] {edge}" for n in range(100) for edge in ("0->1", "1->0")}
    assert edges - set(holes) == {"plus: wide[35] 0->1", "plus: wide[35] 1->0"}


def test_only_finished_runs_of_the_same_rtl_merge(h264dv, plus, tmp_path):
    def folder(core, *options):
        return h264dv(*core.job(), *options).json["folder"]

    first, copy = folder(plus), TinyCore("plus", tmp_path / "copy")
    append(copy.bench, "Random.latency = None")
    failed = h264dv("coverage", "merge", first, folder(copy))
    assert (failed.status, failed.json["jobs"]) == (1, 1)
    assert "macros differ" in h264dv("coverage", "merge", first, folder(plus, "--define=X")).refusal
    plus.add_rtl("wire more;")
    assert "plus.v differs" in h264dv("coverage", "merge", first, folder(plus)).refusal
    assert "no finished regression" in h264dv("coverage", "merge", tmp_path).refusal
    for text in ("{", "[]", '{"format": 2}', '{"cores": 1}'):
        Path(first, "state/summary.json").write_text(text)
        assert "summary.json" in h264dv("coverage", "merge", first).refusal


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sets(st.integers(0, 9)), max_size=8))
def test_each_rank_goes_to_the_job_that_adds_most(jobs):
    listed = [np.array(sorted(job), np.int32) for job in jobs]
    order = ranked([Contribution(each, np.ones_like(each), 1) for each in listed], [1] * 10)
    assert sorted(number for number, _ in order) == list(range(len(jobs)))
    covered = set()
    for number, adds in order:
        assert adds == len(jobs[number] - covered) == max(len(job - covered) for job in jobs)
        covered |= jobs[number]
