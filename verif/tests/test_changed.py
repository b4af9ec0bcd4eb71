"""`--changed` skips a job only where nothing that it read has changed."""

import json
import os
import shutil
from pathlib import Path

import pytest

from farm import findings, use_cached_build
from support import PROGRAM, ROOT, append, edit, run, slow, target
from tiny_cores import TinyCore


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


def changed(h264dv, *options):
    return h264dv("regress", *options, "--changed")


def test_only_the_edited_core_runs_again_on_the_last_seed(h264dv, plus, core):
    options = [*plus.options, *core.options, *target("icarus/batch")]
    first = changed(h264dv, *options).passed()
    assert (first["jobs"], first["skipped"]) == (3, 0)
    again = changed(h264dv, *options).passed()
    assert (again["seed"], again["skipped"]) == (first["seed"], 3)
    assert (again["cores"], again["results"]) == (first["cores"], first["results"])

    plus.edit("8'd3", "8'd4")
    for _ in range(2):  # a failure is never skipped
        broken = changed(h264dv, *options)
        assert (broken.buckets, broken.json["skipped"]) == (["wrong data"], 2)
    assert changed(h264dv, *options, "--seed", first["seed"] + 1).json["skipped"] == 0


def test_a_narrow_run_between_two_wide_ones_costs_no_pass(h264dv, core):
    wide = [*core.options, *target("icarus/batch")]
    changed(h264dv, *wide).passed()
    assert changed(h264dv, *wide, "--test", "random").passed()["skipped"] == 1
    assert changed(h264dv, *wide).passed()["skipped"] == 2


def test_skipped_jobs_keep_their_code_coverage_when_their_run_is_gone(h264dv, core):
    use_cached_build(core)
    options = [*core.options, *target("verilator/batch")]
    part = changed(h264dv, *options, "--test", "random", "--seed", 1).passed()
    joined = changed(h264dv, *options).passed()
    shutil.rmtree(part["folder"])
    last = changed(h264dv, *options).passed()
    whole = h264dv("regress", *options, "--seed", 1).passed()
    assert (joined["skipped"], last["skipped"]) == (1, 2)
    assert last["cores"] == whole["cores"]
    assert findings(Path(last["folder"]))[1:] == findings(Path(whole["folder"]))[1:]


LOOKS_AROUND = """
import os, pathlib
try:
    import overrides
except ImportError:
    pass
os.environ.get("MY_MODE")
pathlib.Path(__file__).with_name("skip_me").exists()
"""


def test_what_a_bench_found_missing_or_asked_of_the_environment_counts(h264dv, plus, monkeypatch):
    append(plus.bench, LOOKS_AROUND)
    options = [*plus.options, *target("icarus/batch")]
    changed(h264dv, *options).passed()
    monkeypatch.setenv("NOT_MINE", "1")
    assert changed(h264dv, *options).json["skipped"] == 1
    for change in (
        (plus.folder / "overrides.py").touch,
        (plus.folder / "skip_me").touch,
        lambda: monkeypatch.setenv("MY_MODE", "secret"),
    ):
        change()
        record = changed(h264dv, *options).passed()
        assert record["skipped"] == 0
    assert "secret" not in Path(record["folder"], "state/jobs.jsonl").read_text()


def test_an_older_pass_does_not_make_up_for_a_failure(h264dv, plus, tmp_path):
    unseen = f"import os\nassert not os.system('test ! -e {tmp_path}/flag')"
    append(plus.bench, unseen)
    h264dv(*plus.job()).passed()
    (tmp_path / "flag").touch()
    assert h264dv(*plus.job()).status == 1
    assert h264dv(*plus.job(), "--changed").status == 1


@slow
def test_an_edit_of_our_own_files_reruns_just_their_readers(tmp_path):
    for part in ("verif/h264dv", "models/h264model", "hdl"):
        shutil.copytree(ROOT / part, tmp_path / part)
    env = os.environ | {"PYTHONPATH": f"{tmp_path}/verif:{tmp_path}/models"}
    options = ["--core", "expgolomb,ime", "--smoke", "--changed", "--json"]

    def rerun_after(file):
        append(tmp_path / file, "")
        record = run([*PROGRAM, "regress", *options], env=env).passed()
        lines = Path(record["folder"], "state/jobs.jsonl").read_text().splitlines()
        return sorted(json.loads(line)["job"].split(".")[0] for line in lines[record["skipped"] :])

    assert rerun_after("hdl/me/ime.v") == ["expgolomb", "ime"]
    edit(tmp_path / "verif/h264dv/report/html.py", "_PICTURES = 2", "_PICTURES = 1")
    assert rerun_after("models/h264model/motion/fast.py") == []
    assert rerun_after("models/h264model/motion/integer.py") == ["ime"]
    append(tmp_path / "verif/h264dv/benches/sad/tests.py", "")
    assert rerun_after("verif/h264dv/benches/shared/decoder_base.py") == ["expgolomb"]
    assert rerun_after("verif/h264dv/kit/stalls.py") == ["expgolomb", "ime"]
