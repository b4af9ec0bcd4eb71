"""coverage.info keeps the rules that lcov 2 checks: `_checkConsistency` in its lcovutil.pm."""

import shutil
from collections import Counter, defaultdict

from hypothesis import given, settings
from hypothesis import strategies as st

from h264dv.flow.coverage.code import CodeCoverage, place_of
from h264dv.report.lcov import tracefile
from support import nightly, run, target


def refused_lines(text):
    """As lcov does, it adds up the sections of a file first."""
    lines, branches = Counter(), defaultdict(int)
    for record in text.splitlines():
        tag, _, fields = record.partition(":")
        if tag == "SF":
            file = fields
        elif tag == "DA":
            line, hits = map(int, fields.split(","))
            lines[file, line] += hits
        elif tag == "BRDA":
            line, _, _, taken = fields.split(",")
            branches[file, int(line)] += 0 if taken == "-" else int(taken)
    return [at for at, hits in branches.items() if at not in lines or bool(hits) != bool(lines[at])]


def coverage(*points, file="/a.v"):
    """Each point is (line, column, kind, what, span, hits), as in Verilator's coverage.dat."""
    counts = Counter()
    for line, column, kind, what, span, hits in points:
        fields = {"f": file, "l": line, "n": column, "page": f"v_{kind}/a", "o": what, "S": span}
        name = "C '" + "".join(f"\x01{key}\x02{value}" for key, value in fields.items())
        counts[place_of(name)] += hits
    return CodeCoverage(counts)


def choice(line, column, then, otherwise, span=None):
    span = str(line) if span is None else span
    return [
        (line, column, "branch", "if", span, then),
        (line, column + 1, "branch", "else", "", otherwise),
    ]


def test_a_line_ran_if_its_decision_was_made_and_each_hole_still_shows():
    code = coverage(
        *choice(1, 5, 0, 7, span="1-2"),
        *choice(2, 5, 0, 0),
        (3, 5, "line", "elsif", "3", 0),
        *choice(3, 20, 4, 3),
    )
    assert tracefile({"a": code}).split() == [
        *("TN:a", "SF:/a.v", "BRDA:1,0,0,0", "BRDA:1,0,1,7", "BRDA:2,0,0,-", "BRDA:2,0,1,-"),
        *("BRDA:3,0,0,-", "BRDA:3,1,0,4", "BRDA:3,1,1,3", "BRF:7", "BRH:3"),
        *("DA:1,7", "DA:2,0", "DA:3,7", "LF:3", "LH:2", "end_of_record"),
    ]


def test_a_branch_that_only_one_core_has_takes_no_hits_from_another():
    cores = {"a": coverage(*choice(1, 5, 0, 2)), "b": coverage(*choice(1, 9, 3, 0))}
    arms = [record for record in tracefile(cores).split() if record.startswith("BRDA")]
    assert arms == ["BRDA:1,0,0,0", "BRDA:1,0,1,2", "BRDA:1,1,0,3", "BRDA:1,1,1,0"]


def test_a_path_keeps_its_bytes():
    code = coverage(*choice(1, 5, 1, 1), file="/caf%FFFFFFE9.v")
    assert b"SF:/caf\xe9.v\n" in tracefile({"a": code}).encode("utf-8", "surrogateescape")


KINDS = [("branch", "if"), ("branch", "else"), ("line", "block"), ("line", "case")]
POINTS = st.builds(
    lambda line, column, kind, span, hits: (line, column, *kind, span, hits),
    st.integers(1, 3),
    st.integers(1, 4),
    st.sampled_from(KINDS),
    st.sampled_from(["", "1", "2", "1-3"]),
    st.integers(0, 1),
)


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(POINTS, max_size=6), st.lists(POINTS, max_size=6))
def test_any_two_cores_that_share_a_file_are_consistent(first, second):
    assert not refused_lines(tracefile({"a": coverage(*first), "b": coverage(*second)}))


@nightly
def test_a_run_of_two_cores_that_share_modules(h264dv, build_dir):
    cores = ["--core", "expgolomb", "--core", "cavld", "--test", "smoke", "--seed", 1]
    h264dv("regress", *cores, *target("verilator/batch")).passed()
    text = (info := build_dir / "regress/coverage.info").read_text()
    assert text.count("/vld_bitstream.v\n") == 1
    assert "BRDA:" in text
    assert not refused_lines(text)
    if shutil.which("genhtml"):
        done = run(["genhtml", "--branch-coverage", "-o", "lcov", info])
        assert (done.status, done.err) == (0, "")
