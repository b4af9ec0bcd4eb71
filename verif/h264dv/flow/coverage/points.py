"""Coverage of any kind as named points, with waivers applied and holes listed."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from h264dv.flow.cores.core_file import Waiver

KINDS = ("functional", "line", "branch", "toggle")


class Point(NamedTuple):
    kind: str
    scope: str  # a coverpoint or a module
    label: str
    hits: int
    at_least: int = 1
    job: str = ""  # one that has hit it

    @property
    def is_hit(self) -> bool:
        return self.hits >= self.at_least

    @property
    def name(self) -> str:
        return f"{self.scope}: {self.label}"


@dataclass
class Tally:
    hit: int = 0
    holes: list[str] = field(default_factory=list)
    waived: list[str] = field(default_factory=list)

    @property
    def total(self) -> int:
        return self.hit + len(self.holes)

    @property
    def percent(self) -> float | None:
        """Rounded down, so that 100 means no hole. None if nothing was measured."""
        return self.hit * 1000 // self.total / 10 if self.total else None


class MergedCoverage:
    def __init__(self, points: Iterable[Point], waivers: Sequence[Waiver]) -> None:
        self.totals = {kind: Tally() for kind in KINDS}
        self.scopes: dict[str, dict[str, Tally]] = {kind: defaultdict(Tally) for kind in KINDS}
        self.waiver_uses: Counter[Waiver] = Counter(dict.fromkeys(waivers, 0))
        self.bins: dict[str, list[Point]] = defaultdict(list)  # by functional coverpoint
        for point in points:
            if point.kind == "functional":
                self.bins[point.scope].append(point)
            waiver = None if point.is_hit else _waiver_for(point, waivers)
            if waiver:
                self.waiver_uses[waiver] += 1
            for tally in (self.totals[point.kind], self.scopes[point.kind][point.scope]):
                if point.is_hit:
                    tally.hit += 1
                else:
                    (tally.waived if waiver else tally.holes).append(point.name)


def _waiver_for(point: Point, waivers: Sequence[Waiver]) -> Waiver | None:
    fitting = (w for w in waivers if w.kind == point.kind and re.fullmatch(w.holes, point.name))
    return next(fitting, None)
