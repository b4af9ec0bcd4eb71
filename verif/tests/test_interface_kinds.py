"""Each core in cores/ goes through the whole flow, and fails on each bug in its bugs.toml.

A bug has the `rule` that it breaks or else its `bucket`, and what the message `says`. Its `rtl`,
`bench` and `toml` are edits: each right text, then its wrong one.
"""

import re
import tomllib
from pathlib import Path

import pytest
import pywellen

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.signoff import checklist
from h264dv.kit.interfaces.spec import all_rules, kinds
from support import ROOT, edit, nightly, slow, target
from tiny_cores import CORES, ICARUS, NAMES, TinyCore, edit_all

BUGS = [
    (name, bug)
    for name in NAMES
    for bug in tomllib.loads((CORES / name / "bugs.toml").read_text())["bugs"]
]


@pytest.fixture(params=NAMES)
def core(request, tmp_path):
    return TinyCore(request.param, tmp_path)


def spec_of(folder):
    return load_cores([folder.name], None, [folder])[0].spec


def bucket_of(bug):
    return all_rules()[bug["rule"]] if "rule" in bug else bug["bucket"]


def _cases():
    """The links are the same under both transports, so these take turns."""
    for number, (name, bug) in enumerate(BUGS):
        for turn, on in enumerate(ICARUS):
            marks = [] if (number + turn) % 2 else [nightly]
            yield pytest.param(name, bug, on, marks=marks, id=f"{name}-{bucket_of(bug)}-{on}")


def test_each_kind_has_a_core_and_a_page():
    specs = (spec for name in NAMES for spec in spec_of(CORES / name).interfaces.values())
    assert set(map(type, specs)) == set(kinds())
    assert all((ROOT / f"docs/interfaces/{kind.folder()}.md").exists() for kind in kinds())


def test_each_rule_has_a_bug_and_a_row_in_the_manual():
    assert {bug["rule"] for _, bug in BUGS if "rule" in bug} == set(all_rules())
    pages = [ROOT / "docs/protocols.md", *(ROOT / "docs/interfaces").glob("*.md")]
    text = "".join(page.read_text() for page in pages)
    tables = "".join(re.findall(r"(?m)^\| rule \| demands \| bucket \|\n((?:\|.*\n)+)", text))
    assert dict(re.findall(r"(?m)^\| `(\w+)` \|.*\| ([^|]+) \|$", tables)) == all_rules()


@pytest.mark.parametrize("on", [*ICARUS, pytest.param("verilator/pins", marks=nightly)])
def test_a_sound_core_passes(h264dv, core, on):
    """The sign-off below runs `verilator/batch`."""
    results = h264dv(*core.job(on)).passed()["results"]
    assert all(each["compared"] for each in results)


@pytest.mark.parametrize(("name", "bug", "on"), list(_cases()))
def test_a_bug_is_named(h264dv, tmp_path, name, bug, on):
    core = TinyCore(name, tmp_path)
    for part in ("rtl", "bench", "toml"):
        edit_all(getattr(core, part), bug.get(part, []))
    if "waived" in bug:
        core.waive(bug["waived"])
    answer = h264dv(*core.job(on), "--test", bug.get("test", "random"))
    assert answer.buckets == [bucket_of(bug)]
    assert bug["says"] in answer.first_failure
    assert ("(rule " in answer.first_failure) == ("rule" in bug)


@slow
def test_the_waves_show_each_interface(h264dv, core):
    report = h264dv("waves", *core.options, *target("icarus/batch"), "--test", "random").passed()
    view, trace = Path(report["view"]).read_text(), pywellen.Waveform(report["trace"])
    for name, spec in spec_of(core.folder).interfaces.items():
        assert f"-{spec.noun} {name}\n" in view
    assert set(re.findall(r"h264dv_top[\w.]+", view)) <= {v.full_name for v in trace.all_vars()}


@pytest.mark.parametrize(
    "core",
    [pytest.param(name, marks=slow if name == "plus" else nightly) for name in NAMES],
    indirect=True,
)
def test_a_sign_off_kills_mutants_and_replays_the_gates(h264dv, core, monkeypatch):
    monkeypatch.setattr(checklist, "SEEDS", 1)
    targets = '"verilator/batch", "verilator/pins", "icarus/batch", "icarus/pins"'
    edit(core.toml, targets, '"verilator/batch"')
    answer = h264dv("signoff", *core.options, "--seeds", 1, "--jobs", 1, "--faults", 6)
    items = {each["name"]: each for each in answer.json["cores"][core.name]["checklist"]}
    assert items["jobs"]["passed"], answer.err
    assert items["gates"]["passed"], answer.err
    assert answer.json["mutation"] >= 50


@slow
def test_a_pattern_passes_on_the_gates_or_is_refused(h264dv, core, tmp_path):
    answer = h264dv("vectors", "export", *core.options, "-o", tmp_path / "out")
    if spec_of(core.folder).clocks:
        assert "has several clocks, and a tester pattern has one" in answer.refusal
        return
    answer.passed()
    h264dv("vectors", "replay", tmp_path / "out", *core.options, "--sim", "icarus").passed()
    h264dv("vectors", "grade", tmp_path / "out", *core.options, "--at-least", 50).passed()
