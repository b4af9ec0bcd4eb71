"""Verilator's counts of lines, branches, toggles and `cover` statements, merged by module."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from h264dv.flow.coverage.points import Point

_COVER = "user"  # Verilator's word
_KINDS = "line", "branch", "toggle", _COVER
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
    def is_a_cover(self) -> bool:
        return self.kind == _COVER

    @property
    def label(self) -> str:
        if self.kind == "toggle":
            return self.what.replace(":", " ")
        if self.is_a_cover and self.what != "cover":  # it has a name
            return self.what
        return f"{Path(self.file).name}:{self.line}:{self.column} {self.what}"


def place_of(key: str) -> Place | None:
    """From Verilator's name of a point. None for those of the harness."""
    at = dict(field.split("\x02", 1) for field in key.split("\x01")[1:])
    kind, module = at["page"].removeprefix("v_").split("/", 1)
    if kind not in _KINDS or module.startswith("h264dv_"):
        return None
    where = _unescape(at["f"]), int(at["l"]), int(at.get("n", 0))
    return Place(*where, kind, _VARIANT.sub("", module), at["o"], at.get("S", ""))


class CodeCoverage:
    """Counts of all instances and parameter sets of a module are added."""

    def __init__(self, places: Mapping[Place, int], witnesses: Mapping[Place, str] | None = None):
        """A witness is a job that has hit the place."""
        self.places = dict(sorted(each for each in places.items() if not each[0].is_a_cover))
        self._covers = dict(sorted(each for each in places.items() if each[0].is_a_cover))
        self._witnesses = witnesses or {}

    def points(self) -> Iterator[Point]:
        for place, hits in self._covers.items():
            witness = self._witnesses.get(place, "")
            yield Point("functional", f"cover.{place.module}", place.label, hits, job=witness)
        yield from (Point(p.kind, p.module, p.label, hits) for p, hits in self.places.items())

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
