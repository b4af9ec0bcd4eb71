"""coverage.ucis.xml says what results.json says."""

import json
import sys

from ucis.report.coverage_report_builder import CoverageReportBuilder
from ucis.xml.xml_factory import XmlFactory

from support import append, edit

ODD_NAMES = ['<a href="x">&amp;</a>', "]]> <!--", "007", "칩\n\t 7 ", "bell \a", r"bell \u0007"]
WAIVERS = """
[[waivers]]
kind = "functional"
holes = "packet_sum.total: (fits|waived)|packet_sum.spare: .*"
reason = "A waiver does not hide a bin that was hit."
"""


def covergroup(build_dir):
    with (build_dir / "regress/coverage.ucis.xml").open("rb") as file:
        database = XmlFactory.read(file)  # checks it against the schema too
    (group,) = CoverageReportBuilder.build(database).covergroups
    return group


def counts(bins):
    return {each.name: each.count for each in bins}


def test_pyucis_reads_back_the_bins_the_counts_and_the_percentage(h264dv, core, build_dir):
    more = f'["fits", "wraps", "waived", *{ODD_NAMES!a}])'
    edit(core.bench, '["fits", "wraps"])', f'{more}\n        Coverpoint("packet_sum.spare", "a")')
    append(core.toml, WAIVERS)
    h264dv("regress", *core.job(), "--seeds", 2).passed()
    record = json.loads((build_dir / "regress/results.json").read_text())
    ours, group = record["cores"]["packet_sum"]["coverage"]["functional"], covergroup(build_dir)
    points = {point.name: point for point in group.coverpoints}

    total = points["packet_sum.total"]
    holes = [*ODD_NAMES[:4], r"bell \u0007", r"bell \u005cu0007"]
    assert counts(total.bins) == {"fits": 64, "wraps": 16} | dict.fromkeys(holes, 0)
    assert counts(total.ignore_bins) == {"waived": 0}
    hits = [each.count for point in points.values() for each in point.bins]
    waived = sum(len(point.ignore_bins) for point in points.values())
    assert (sum(map(bool, hits)), hits.count(0), waived) == (ours["hit"], ours["holes"], 2)
    assert waived == ours["waived"]
    assert group.name == "packet_sum"
    assert 0 < ours["percent"] <= round(group.coverage, 9) < ours["percent"] + 0.1 < 100
    assert ours["by_scope"] == {
        name: int(10 * point.coverage) / 10 if point.bins else None
        for name, point in points.items()
    }


def test_a_failed_run_shows_no_coverage(h264dv, core, build_dir):
    edit(core.bench, "total = sum(self.samples)", "total = 1 + sum(self.samples)")
    assert h264dv("regress", *core.job()).buckets
    assert covergroup(build_dir).coverage == 0
    assert 'testStatus="false"' in (build_dir / "regress/coverage.ucis.xml").read_text()


def test_without_pyucis_the_file_is_left_out(h264dv, core, build_dir, monkeypatch):
    monkeypatch.setitem(sys.modules, "ucis", None)
    h264dv("regress", *core.job()).passed()
    assert not (build_dir / "regress/coverage.ucis.xml").exists()
