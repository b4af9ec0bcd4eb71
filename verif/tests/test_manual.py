"""The tutorial gives what it prints, and the manual's links lead somewhere."""

import re
from pathlib import Path

from support import ROOT, edit, slow

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *(ROOT / "docs").rglob("*.md")]


@slow
def test_the_tutorial(h264dv):
    page = (ROOT / "docs/adding-a-core.md").read_text()
    rtl, mended = re.findall(r"(?s)```verilog\n(.*?)```", page)
    (model,) = re.findall(r"(?s)```python\n(.*?)```", page)
    steps = iter(re.findall(r"(?s)```\n\$ h264dv (.*?)\n(.*?)```", page))

    def follow(status):
        command, printed = next(steps)
        answer = h264dv(*command.split())
        assert answer.status == status, answer.err
        assert set(printed.splitlines()) <= set(answer.err.splitlines())

    Path("brighten.v").write_text(rtl)
    follow(0)
    bench = Path("brighten/bench.py")
    text = re.sub(r"(?s)def model.*?\n    }\n", model, bench.read_text())
    bench.write_text("".join(text.splitlines(keepends=True)[:-1]))
    follow(1)
    follow(1)
    edit(Path("brighten.v"), "    if (in_ready) out_data <= in_data + 8'd64;\n", mended)
    follow(0)


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_each_link_has_its_page_and_its_heading():
    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / file if file else page
            if not path.exists() or (anchor and anchor not in anchors(path)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert not broken
