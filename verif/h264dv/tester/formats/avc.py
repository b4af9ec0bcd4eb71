"""Advantest 93000 .avc, as SmarTest 7 reads it. The file holds no timing."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from h264dv.tester.formats import common
from h264dv.tester.formats.common import COUNT
from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Run

KEYWORDS = ("format", "sqpg")
_SHORTEST_REPEAT = 33
_ROW = re.compile(rf"R{COUNT}\s+wft\s+(.*)", re.S)


def write(path: Path, manifest: Manifest, runs: Iterable[Run]) -> None:
    with path.open("w", newline="\n") as file:
        file.write(f"# {common.title(manifest)}\nFORMAT {' '.join(manifest.pinout.names)};\n")
        for count, states in common.repeats(runs, _SHORTEST_REPEAT):
            file.write(f"R{count} wft {' '.join(states)};\n")
        file.write("SQPG STOP;\n")


def read(path: Path, manifest: Manifest) -> Iterator[Run]:
    columns, loops, pins = None, common.Loops(), len(manifest.pinout.pins)
    for each in (source := common.statements(path, ";", {"#": "\n"})):
        if not each.end:
            raise common.cut_short(path)
        if not columns and re.match(r"FORMAT\s", each.text):
            columns = common.Columns(manifest.pinout, each.text.split()[1:], each)
        elif columns and (row := _ROW.fullmatch(each.text)):
            words = row[2].split()
            has_comment = len(words) > pins and len(words[pins]) > 1
            states = columns.states("".join(words[:pins] if has_comment else words), each)
            yield from loops.add([Run(int(row[1]), states)], each)
        elif loop := re.fullmatch(rf"SQPG\s+LBGN\s+{COUNT}", each.text):
            loops.begin(int(loop[1]), each)
        elif re.fullmatch(r"SQPG\s+LEND", each.text):
            yield from loops.end(each)
        elif re.fullmatch(r"SQPG\s+STOP", each.text) and not loops:
            common.expect_end(source)
            return
        else:
            raise each.error()
