"""A verdict is about one text of all inputs, names it, and does not outlive a refusal."""

import json
import shutil
from datetime import UTC, datetime, timedelta

import pytest

from h264dv.flow.host.commits import commits_of
from h264dv.flow.signoff import evidence
from plus_core import Plus
from support import append, edit, run, slow


@pytest.fixture
def plus(tmp_path):
    plus = Plus(tmp_path / "plus")
    plus.write("step.vh", "`define STEP 3\n")
    plus.write("synthesis.vh", "")
    plus.write("rom.hex", "00\n")
    plus.write("model.py", "")
    edit(plus.rtl, "module plus", '`include "step.vh"\nmodule plus')
    plus.add_rtl('`ifdef SYNTHESIS\n`include "synthesis.vh"\n`endif')
    plus.bench.write_text(f"import model, os\n{plus.bench.read_text()}")
    plus.set(data=["*.hex"])
    return plus


def during_the_job(plus, command):
    append(plus.bench, f"        os.system({f'cd {plus.folder}; {command}'!r})")


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("echo >> step.vh", "step.vh"),
        ("echo >> synthesis.vh", "synthesis.vh"),
        ("echo 01 > rom.hex", "rom.hex"),
        ("echo >> model.py", "model.py"),
        ("cp -p plus.v was; echo >> plus.v; cp -p was plus.v", "plus.v"),
        ("echo > more.v", "more.v"),
    ],
)
def test_an_edit_during_a_regression_leaves_no_verdict(h264dv, plus, build_dir, command, name):
    during_the_job(plus, command)
    answer = h264dv("regress", *plus.job())
    assert answer.status == 2
    assert f"{name}: changed during the run" in answer.json["error"]
    assert not list(build_dir.glob("runs/*/results.json"))


@slow
def test_an_edit_after_the_seeds_leaves_no_sign_off(h264dv, plus, build_dir, monkeypatch):
    def campaigns(*_):
        append(plus.folder / "step.vh", "// saved")
        return {}

    monkeypatch.setattr(evidence, "_campaigns", campaigns)
    answer = h264dv("signoff", *plus.options, "--seeds", 1)
    assert "step.vh: changed during the run" in answer.json["error"]
    assert answer.status == 2
    assert not list(build_dir.glob("runs/*/signoff.json"))


def test_what_a_bench_makes_itself_is_no_input(h264dv, plus):
    made, compiled = plus.write("golden.txt", ""), plus.write("compiled", "")
    lines = [
        f"open({str(made)!r}).read()",
        f"open({str(made)!r}, 'a').write('more')",
        f"__import__('subprocess').run(['touch', {str(compiled)!r}])",
    ]
    append(plus.bench, "".join(f"        {line}\n" for line in lines))
    assert str(made) not in h264dv("regress", *plus.job()).passed()["inputs"]


def test_a_verdict_names_its_text_its_commit_and_its_date(h264dv, plus, build_dir, tmp_path):
    outside = h264dv("regress", *plus.job()).passed()
    assert outside["commit"] is None
    git = ["git", "-C", plus.folder, "-c", "user.name=x", "-c", "user.email=x@example.org"]
    for words in (["init"], ["add", "."], ["commit", "-m", "First"]):
        assert run([*git, *words]).status == 0
    head = run([*git, "rev-parse", "HEAD"]).out.strip()

    record = h264dv("regress", *plus.job()).passed()
    assert json.loads((build_dir / "regress/results.json").read_text()) == record
    assert (record["inputs_hash"], record["commit"]) == (outside["inputs_hash"], head)
    assert record["repositories"][0] == {
        "folder": str(plus.folder),
        "commit": head,
        "modified": False,
    }
    assert not commits_of(
        [plus.folder / ".." / plus.folder.name / "rom.hex", plus.folder / "model.py"]
    )[0].modified
    assert datetime.now(UTC) - datetime.fromisoformat(record["date"]) < timedelta(hours=1)
    page = (build_dir / "regress/report.html").read_text()
    assert all(record[key] in page for key in ("inputs_hash", "commit", "date"))

    plus.options[1] = shutil.copytree(plus.folder, tmp_path / "moved/plus")
    hashes = [h264dv("regress", *plus.job()).passed()["inputs_hash"]]
    assert hashes == [record["inputs_hash"]]
    for name in ("rom.hex", "model.py"):
        append(plus.options[1] / name, "")
        edited = h264dv("regress", *plus.job()).passed()
        assert edited["inputs_hash"] not in hashes
        assert edited["repositories"][0]["modified"]
        hashes.append(edited["inputs_hash"])


@pytest.mark.parametrize("words", [[], ["--no-such-flag"], ["--resume"]])
def test_a_pass_does_not_outlive_a_refusal(h264dv, plus, build_dir, words):
    h264dv("regress", *plus.job()).passed()
    good = plus.rtl.read_text()
    append(plus.rtl, "module (")
    assert h264dv("regress", *(words or plus.job())).refusal
    assert not list((build_dir / "regress").glob("*"))
    plus.rtl.write_text(good)
    assert "1 finished jobs are kept" in h264dv("regress", "--resume").err
    assert (build_dir / "regress/junit.xml").exists()


def test_ignored_outputs_are_shown(h264dv, core, build_dir):
    record = h264dv("regress", *core.job()).passed()
    assert record["cores"]["packet_sum"]["ignored_outputs"] == ["busy"]
    assert "looks at: <code>busy</code>" in (build_dir / "regress/report.html").read_text()


def test_a_request_is_met_or_refused(h264dv, plus, tmp_path):
    assert "goes with --streams" in h264dv("regress", *plus.job(), "--pictures", 2).refusal
    (tmp_path / "clip.264").write_bytes(b"\0\0\0\1\x67\x42")
    narrowed = ["--core", "vld", "--sim", "icarus", "--streams", tmp_path / "clip.264"]
    assert "no chosen job would decode it" in h264dv("regress", *narrowed).refusal

    edit(plus.rtl, "module plus (", 'module plus #(parameter Width = 1, Mode = "a") (')
    append(plus.toml, "[configs]\nnarrow = {}\nwide = { Width = 9 }")
    export = ["vectors", "export", *plus.options, "-o", tmp_path / "out", "--config"]
    assert "no config named 'vast'" in h264dv(*export, "vast").refusal
    (pattern,) = h264dv(*export, "wide", "--param", "Mode=b").passed()["patterns"]
    manifest = json.loads((tmp_path / f"{pattern['file']}.json").read_text())
    assert manifest["overrides"] == {"Width": 9, "Mode": '"b"'}
