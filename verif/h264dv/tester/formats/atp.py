"""Teradyne .atp, as the J750 reads it. The file holds no timing."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from h264dv.tester.formats import common
from h264dv.tester.formats.common import COUNT
from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Run

KEYWORDS = (
    *("import", "tset", "vector", "vm_vector", "start_label", "global", "subr", "opcode_mode"),
    *("digital_inst", "svm_only_file", "repeat", "halt", "end_module", "call", "return", "jump"),
)
_HEAD = re.compile(r"(?:vm_vector\s+\w+|vector)\s*\(\s*\$tset\s*,([^)]*)\)")
_ROW = re.compile(
    rf"(?:(?:start_label\s+)?\w+\s*:\s*+)?(?:repeat\s+{COUNT}|(halt|end_module))?\s*>\s*wft\s(.*)",
    re.S,
)


def write(path: Path, manifest: Manifest, runs: Iterable[Run]) -> None:
    with path.open("w", newline="\n") as file:
        file.write(f"// {common.title(manifest)}\nimport tset wft;\n")
        file.write(f"vector ($tset, {', '.join(manifest.pinout.names)})\n{{\n")
        label = common.identifier(manifest)
        file.write(f"start_label {label if label[0].isalpha() else f'p{label}'}_st:\n")
        cycle = 0
        for run in runs:
            cycle += run.count
            halts = cycle == manifest.cycles  # the last vector has no room for a repeat
            for count, states in common.repeats([Run(run.count - halts, run.states)]):
                file.write(f"{f'repeat {count} ' * (count > 1)}> wft {' '.join(states)} ;\n")
            if halts:
                file.write(f"halt > wft {' '.join(run.states)} ;\n}}\n")


def read(path: Path, manifest: Manifest) -> Iterator[Run]:
    columns, before = None, ""
    for each in (source := common.statements(path, ";{}", {"//": "\n", "/*": "*/"})):
        if not each.end:
            raise common.cut_short(path)
        if not columns and each.end == "{" and (head := _HEAD.fullmatch(each.text)):
            columns = common.Columns(manifest.pinout, re.findall(r"[^\s,]+", head[1]), each)
        elif columns and each.end == ";" and (row := _ROW.fullmatch(each.text)):
            states = "".join(row[3].split())
            if "-" in states and len(states) == len(before):
                states = "".join(b if s == "-" else s for s, b in zip(states, before, strict=True))
            yield Run(int(row[1] or 1), columns.states(before := states, each))
            if row[2]:
                common.expect_end(source)
                return
        elif columns or each.end != ";" or not re.match(r"import\s|\w+\s*=", each.text):
            raise each.error()
