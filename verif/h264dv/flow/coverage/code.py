"""Merges Verilator's line, branch and toggle counts by module."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from h264dv.flow.coverage.points import Point

# Verilator appends its parameters to a module's name.
_VARIANT = re.compile(r"(?<=[^_])__.*")


class Place(NamedTuple):
    file: str
    line: int
    column: int
    kind: str
    module: str
    what: str  # "else", or a signal and its edge
    span: str  # the lines that run when it is hit, such as "3-5,9"

    def lines(self) -> Iterator[int]:
        for part in filter(None, self.span.split(",")):
            first, _, last = part.partition("-")
            yield from range(int(first), int(last or first) + 1)

    @property
    def label(self) -> str:
        if self.kind == "toggle":
            return self.what.replace(":", " ")
        return f"{Path(self.file).name}:{self.line}:{self.column} {self.what}"


class CodeCoverage:
    """Counts of all instances and parameter sets of a module are added."""

    def __init__(self, counts: Mapping[str, int] | None = None) -> None:
        self.counts: Counter[str] = Counter(counts)  # by Verilator's name of the point

    def add(self, coverage_file: Path) -> None:
        with coverage_file.open(encoding="utf-8", errors="surrogateescape") as lines:
            for line in lines:
                if line.startswith("C '"):
                    key, _, count = line.rpartition("' ")
                    self.counts[key] += int(count)

    @cached_property
    def places(self) -> dict[Place, int]:
        """Read this after the last `add`."""
        merged: Counter[Place] = Counter()
        for key, count in self.counts.items():
            at = dict(field.split("\x02", 1) for field in key.split("\x01")[1:])
            kind, module = at["page"].removeprefix("v_").split("/", 1)
            if kind in ("line", "branch", "toggle") and not module.startswith("h264dv_"):
                file, module = _unescape(at["f"]), _VARIANT.sub("", module)
                where = file, int(at["l"]), int(at.get("n", 0))
                merged[Place(*where, kind, module, at["o"], at.get("S", ""))] += count
        return dict(sorted(merged.items()))

    def points(self) -> Iterator[Point]:
        return (Point(p.kind, p.module, p.label, hits) for p, hits in self.places.items())

    def line_hits(self) -> dict[str, dict[int, int]]:
        """By file and line: how often the least-run statement of that line ran."""
        files: dict[str, dict[Place, int]] = defaultdict(dict)
        for place, hits in self.places.items():
            if place.kind != "toggle":
                files[place.file][place] = hits
        return defaultdict(dict, {file: least_hits(places) for file, places in files.items()})


def least_hits(places: Mapping[Place, int]) -> dict[int, int]:
    """By line, for the places of one file."""
    lines: dict[int, int] = {}
    for place, hits in places.items():
        for line in place.lines():
            lines[line] = min(hits, lines.get(line, hits))
    return lines


def _unescape(name: str) -> str:
    """Verilator writes a byte outside printable ASCII as %XX, sign-extended."""
    escaped = name.encode("utf-8", "surrogateescape")
    raw = re.sub(rb"%(?:FFFFFF)?([0-9A-F]{2})", lambda m: bytes([int(m[1], 16)]), escaped)
    return raw.decode("utf-8", "surrogateescape")
