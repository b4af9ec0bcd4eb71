"""Users' text stays text in every report, whatever characters it holds."""

import io
import json
import re
import unicodedata
from xml.etree import ElementTree

import pytest

from h264dv.cli.main import main
from h264dv.printable import printable, printable_line
from h264dv.report import terminal
from support import UserCore, append, edit

ODD = "a\x00\x07\x1b[2J\x9b\r\udce9\ud800\uffff\u202e[/bold]<script>]]>&칩\nPASSED: z"
SHOWN = r"a\u0000\u0007\u001b[2J\u009b\u000d\udce9\ud800\uffff\u202e[/bold]<script>]]>&칩"
IN_TOML = r"\u0000\u001b[2J\uffff<script>"


def assert_inert(text):
    found = {each for each in text if unicodedata.category(each) in ("Cc", "Cs", "Cf", "Cn")}
    assert found <= set("\n\t")


def reports(build_dir):
    """The text of each, once it has been found well-formed."""
    names = ["junit.xml", "coverage.ucis.xml", "report.html", "holes.txt", "results.json"]
    texts = {name: (build_dir / "regress" / name).read_bytes().decode() for name in names}
    for name, text in texts.items():
        assert_inert(text)
        if name.endswith(".xml"):
            ElementTree.fromstring(text)
    assert "<script>" not in texts["report.html"]
    json.loads(texts["results.json"], parse_constant=pytest.fail)
    return texts


def regress(capsys, core):
    status = main(["regress", *map(str, core.job())])
    out, err = capsys.readouterr()
    assert_inert(out + err)
    assert len(re.findall("(?m)^(PASSED|FAILED)", out)) == 1
    return status, out


@pytest.mark.parametrize(
    ("statement", "bucket"),
    [
        (f"fail({ODD!a}, {ODD!a})", SHOWN + r"\u000aPASSED: z"),
        (f"raise ValueError({ODD!a})", "bench raised ValueError"),
        (f"self.logger.error({ODD!a})", "logged error"),
        ("fail(numpy.int64(7), b'bytes', numpy.int64(10))", "7"),
    ],
    ids=["fail", "raise", "log", "no text"],
)
def test_a_failure(capsys, core, build_dir, statement, bucket):
    imports = "import numpy; fail = self.env.job.fail"
    core.override("async def drain(self):", f"    {imports}", f"    {statement}")
    status, out = regress(capsys, core)
    assert status == 1
    assert f"packet_sum: {bucket}, in 1 job" in out
    (failure,) = ElementTree.fromstring(reports(build_dir)["junit.xml"]).iter("failure")
    assert failure.get("type") == bucket


def test_bins_features_reasons_and_figures(capsys, core, build_dir):
    bins = f'["fits", "wraps", {ODD!a}])\n        Coverpoint("a." + {ODD!a}, [(1, 2), 3])'
    edit(core.bench, '["fits", "wraps"])', bins)
    append(core.toml, f'[[testplan]]\nfeature = "{IN_TOML}"\ntests = ["random"]')
    append(core.toml, f'[[waivers]]\nkind = "line"\nholes = "\\u001b"\nreason = "{IN_TOML}"')
    core.override(
        "async def drain(self):",
        "    import collections, numpy as np",
        "    await super().drain()",
        "    self.figures.update(nan=float('nan'), low=np.float32('-inf'), n=np.int64(3))",
        "    self.figures.update(grid=np.array([[0.5, np.nan]]), yes=np.bool_(1), z=1j, s={2, 1})",
        "    self.figures['by'] = collections.Counter([np.uint8(4), (0, 1)])",
        f"    self.figures[{ODD!a}] = {ODD!a}",
    )
    assert regress(capsys, core)[0] == 0
    texts = reports(build_dir)
    assert json.loads(texts["results.json"])["results"][0]["figures"] == {
        **{"nan": None, "low": None, "n": 3, "grid": [[0.5, None]], "yes": True, "z": "1j"},
        **{"s": [1, 2], "by": {"4": 1, "(0, 1)": 1}, ODD: ODD},
    }
    holes = texts["holes.txt"].splitlines()
    assert all(hole.startswith("packet_sum functional ") for hole in holes)
    assert rf"packet_sum functional packet_sum.total: {SHOWN}\u000aPASSED: z" in holes
    assert texts["report.html"].count(r"\u0000\u001b[2J\uffff&lt;script&gt;") == 2


def test_a_message_of_the_rtl_in_an_odd_folder_and_its_resumption(capsys, tmp_path, build_dir):
    core = UserCore(tmp_path / "a\x1b[2J[red]<script>")
    core.add_rtl(r'initial $error("\033[2J\351<script>");')
    status, out = regress(capsys, core)
    assert status == 1
    assert r"a\u001b[2J[red]<script>" in out
    assert r"\u001b[2J" in reports(build_dir)["junit.xml"]
    assert main(["regress", "--resume"]) == 1
    assert_inert(capsys.readouterr().out)


def test_a_refusal(h264dv):
    assert_inert(h264dv("regress", "--cores", "no\x1b[2J\udce9such").refusal)


def test_tables_and_verdicts():
    out = terminal.console(stderr=False)
    out.file, out.width = io.StringIO(), 500
    for each in (ODD, terminal.table([ODD], [[ODD]]), terminal.verdict(False, ODD)):
        out.print(each)
    assert out.file.getvalue().count(SHOWN) == 4


def test_every_character_fits_xml_and_its_escape_matches_it_in_a_waiver():
    every = "".join(map(chr, range(0x10000)))
    element = ElementTree.Element("a", b=printable(every))
    assert ElementTree.fromstring(ElementTree.tostring(element)).get("b") == printable(every)
    assert len(printable_line(every).splitlines()) == 1
    assert re.fullmatch(printable_line("\x1b\n\udce9"), "\x1b\n\udce9")
