"""What a regression tells its user, and how it stops."""

import json
import shlex
import shutil
import signal
import subprocess
from functools import partial
from html.parser import HTMLParser
from xml.etree import ElementTree

import psutil
import pytest

import farm
from farm import is_gone
from support import PROGRAM, ROOT, UserCore, append, edit, run, slow, target

wait_for = partial(farm.wait_for, seconds=120)

RARE_FAULT = ("sum <= total_d", "sum <= total_d ^ SumBits'(in_data > 200)")


def test_failures_share_a_bucket_and_its_command_replays_exactly(h264dv, tmp_path):
    core = UserCore(tmp_path / "내 코어's $(dir)")
    edit(core.rtl, *RARE_FAULT)
    answer = h264dv("regress", *core.options, "--sim", "icarus", "--test", "random", "--seeds", 2)
    (bucket,) = answer.json["buckets"]
    assert (answer.json["jobs"], answer.json["failed"], bucket["jobs"]) == (4, 4, 4)
    assert bucket["replay"] in answer.err
    again = run([*shlex.split(bucket["replay"]), "--json"])
    assert (again.json["jobs"], again.first_failure) == (1, bucket["first"])


def test_the_seed_is_fresh_and_printed(h264dv, core):
    answers = [h264dv("regress", *core.job()[:-2]) for _ in range(2)]
    assert answers[0].json["seed"] != answers[1].json["seed"]
    assert all(f"seed {answer.json['seed']}" in answer.err for answer in answers)


@slow
def test_the_simulators_agree_to_the_clock(h264dv, core):
    results = h264dv("regress", *core.options, "--seed", 7).passed()["results"]
    assert len(results) == 8
    assert len({(each["test"], each["transport"], each["cycles"]) for each in results}) == 4


def test_a_build_is_cached_by_content_not_by_date(h264dv, core, build_dir):
    (build_dir / "cache").unlink()
    h264dv("regress", *core.job()).passed()
    built = {path: path.stat().st_mtime_ns for path in build_dir.glob("cache/*[0-9a-f]")}
    core.rtl.touch()
    h264dv("regress", *core.job(test="reset_in_packet")).passed()
    assert len(built) == 1
    assert {path: path.stat().st_mtime_ns for path in build_dir.glob("cache/*[0-9a-f]")} == built


def test_the_nightly_level_adds_runs(h264dv, core):
    append(core.toml, '[[runs]]\nlevel = "nightly"\non = ["icarus/pins"]\neffort = 3')
    reports = [h264dv("regress", *core.job(), *level) for level in ([], ["--level", "nightly"])]
    assert [each.passed()["results"][0]["compared"] for each in reports] == [40, 120]


def test_coverage_is_merged_and_holes_are_named(h264dv, core, build_dir):
    core.add_rtl("logic never;\nalways @(posedge clk) if (!enable) never <= !never;")
    append(core.toml, '[[waivers]]\nkind = "toggle"\nholes = ".*: enable .*"\nreason = "Tied."')
    append(core.toml, '[[waivers]]\nkind = "line"\nholes = "stale"\nreason = "Gone."')
    append(core.bench, "class Forgotten(Random): ...")
    line = core.rtl.read_text().splitlines().index("logic never;") + 2
    report = h264dv("regress", *core.options, *target("verilator/batch")).passed()
    report = report["cores"]["packet_sum"]

    # Each test hits what the other misses.
    scopes = report["coverage"]["functional"]["by_scope"]
    assert scopes == {"kit.handshake": 100, "kit.reset": 25, "packet_sum.total": 100}
    assert (report["coverage"]["toggle"]["waived"], report["unused_waivers"]) == (2, ["stale"])
    assert report["unplanned_tests"] == ["forgotten"]
    holes = (build_dir / "regress/holes.txt").read_text()
    assert "functional kit.reset: while idle" in holes
    assert "toggle packet_sum: never 0->1" in holes
    assert f"branch packet_sum: packet_sum.sv:{line}:" in holes
    lcov = build_dir / "regress/coverage.info"
    assert f"SF:{core.rtl}\n" in lcov.read_text()
    assert f"BRDA:{line},0,0,0\n" in lcov.read_text()
    if shutil.which("genhtml"):
        assert run(["genhtml", "--branch-coverage", "-o", "lcov", lcov]).status == 0
    floor = run([PROGRAM[0], ROOT / "ci/coverage_floor.py", build_dir / "regress/results.json"])
    assert floor.status == 1
    assert all(word in floor.err for word in ("branch coverage", "forgotten", "stale"))


def test_a_failing_job_adds_no_coverage(h264dv, core):
    core.override("async def drain(self):", "    await super().drain()", "    self.fail('x', 'y')")
    report = h264dv("regress", *core.job("verilator/batch")).json["cores"]["packet_sum"]
    assert [kind["hit"] for kind in report["coverage"].values()] == [0, 0, 0, 0]
    assert list(report["testplan"].values()) == ["failed", "not run"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_users_text_stays_text_in_every_report(h264dv, core, build_dir):
    text = "<script>[bold]{{ 1 }}&amp;</script>"
    edit(core.toml, "A reset drops", text)
    core.add_rtl(f"// source {text}")
    core.override("async def stimulus(self):", f"    self.fail('odd', '{text}\\x1b')")
    answer = h264dv("regress", *core.options, *target("verilator/batch"))
    assert text in answer.err
    page = Page(build_dir / "regress/report.html")
    assert "script" not in page.tags
    assert f"{text} half a packet" in page.text
    assert f"// source {text}" in page.text
    junit = ElementTree.parse(build_dir / "regress/junit.xml").getroot()
    assert (junit.get("tests"), junit.get("failures")) == ("2", "1")
    assert junit.find(".//failure").get("message").startswith(text)


def test_the_report_holds_its_pictures(h264dv, build_dir):
    options = ["--config", "parallel_small", "--sim", "icarus", "--test", "video_detail"]
    report = h264dv("regress", *options).passed()
    links = Page(build_dir / "regress/report.html").links
    job = report["results"][0]["job"]
    own = {"#core-1", f"#job-{job}", f"jobs/{job}/simulation.log"}
    assert {link.partition(",")[0] for link in links} == {*own, "data:image/png;base64"}
    assert json.loads((build_dir / "regress/results.json").read_text()) == report
    assert report["format"] == 1


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_a_regression_leaves_no_simulator(core, build_dir, stop):
    core.override(
        "async def stimulus(self):",
        "    open('started', 'w').close()",
        "    await self.wait(10**9)",
    )
    command = [*PROGRAM, "regress", *core.job(), "--seeds", 9, "--jobs", 2]
    flow = psutil.Popen(
        list(map(str, command)),
        stderr=subprocess.PIPE,
        # A shell without job control starts its children deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_for(lambda: len(list(build_dir.glob("regress/jobs/*/started"))) == 2)
        simulators = flow.children(recursive=True)
        flow.send_signal(stop)
        _, err = flow.communicate(timeout=60)
    finally:
        if not is_gone(flow):
            flow.terminate()
    assert len(simulators) == 2
    if stop == signal.SIGKILL:  # they notice by themselves
        wait_for(lambda: all(map(is_gone, simulators)))
    else:
        assert (flow.returncode, err) == (130, b"h264dv: interrupted\n")
        assert all(map(is_gone, simulators))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--core", "sda"], "no core named 'sda'; there are: "),
        (["--sim", "questa"], "no simulator named 'questa'"),
        (["--seed", "-1"], "no whole number"),
        (["--seeds", "0"], "no whole number"),
        (["--test", ""], "is empty"),
        (["--hdl", "nowhere"], "nowhere: not a folder"),
        (["--hdl", "."], "not found, but"),
        (["--cores", "."], "no core.toml"),
        (["--bogus"], "unrecognized"),
    ],
)
def test_bad_usage_gets_one_line(h264dv, options, cause):
    assert cause in h264dv("regress", *options).refusal
