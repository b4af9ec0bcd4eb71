"""Coverpoints, their crosses and their transitions."""

from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

import numpy as np
from cocotb_coverage.coverage import CoverPoint

from h264dv.kit.job import this_job

MOST_BINS = 100_000
ALL_POINTS: dict[str, "Coverpoint"] = {}

Combinations = Iterable[Sequence[str]] | Callable[..., bool]


class Coverpoint:
    """Named bins. A name is `group.point`, as the testplan gives it."""

    def __init__(
        self,
        name: str,
        bins: Iterable[str] | Mapping[str, Any],
        *,
        illegal: Iterable[str] = (),
        ignored: Iterable[str] = (),
        at_least: int = 1,
    ) -> None:
        """A mapping gives each bin a value, or a range or a set of them."""
        self.name, self.at_least = name, at_least
        self.illegal, self.ignored = frozenset(illegal), frozenset(ignored)
        self._values = dict(bins) if isinstance(bins, Mapping) else {each: each for each in bins}
        self._known = self._values.keys() | self.illegal | self.ignored
        self.labels = [b for b in self._values if b not in self.illegal and b not in self.ignored]
        if not self.labels:
            raise ValueError(f"coverpoint {name} has no bins")
        if at_least < 1:
            raise ValueError(f"coverpoint {name} needs an `at_least` of 1 or more")
        first = ALL_POINTS.setdefault(name, self)
        if first.labels != self.labels:
            raise ValueError(f"coverpoint {name} is made twice, with other bins")
        self.hits: Counter[str] = Counter() if first is self else first.hits
        # A CoverCross of cocotb-coverage finds the point by its name.
        self._twin = CoverPoint(name, bins=self.labels)

    def hit(self, bins: Iterable[str]) -> None:
        """Counts each of these bins, as often as it is named."""
        self._count(Counter(list(bins)))

    def sample(self, values: Any) -> None:
        """Counts one value, or each of a list or an array, in every bin that holds it."""
        counts: Counter[str] = Counter()
        for value, count in Counter(_listed(values)).items():
            counts.update(dict.fromkeys(self.bins_of(value), count))
        self._count(counts)

    def bins_of(self, value: Hashable) -> list[str]:
        return [label for label, held in self._values.items() if _holds(held, value)]

    def _count(self, counts: Counter[str]) -> None:
        if unknown := counts.keys() - self._known:
            raise ValueError(f"coverpoint {self.name} has no bin {min(unknown)!r}")
        if illegal := counts.keys() & self.illegal:
            this_job().fail("illegal bin", f"{self.name}: {min(illegal)} has occurred")
        self.hits.update(counts)
        self._twin.new_hits[:] = counts.keys() - self.ignored


class Cross:
    """A bin for each combination of the points' bins."""

    def __init__(
        self,
        name: str,
        *points: Coverpoint,
        illegal: Combinations = (),
        ignored: Combinations = (),
        at_least: int = 1,
    ) -> None:
        """`illegal` and `ignored` list combinations, or are functions of one's bins."""
        if (count := prod(len(point.labels) for point in points)) > MOST_BINS:
            raise ValueError(f"cross {name} has {count:,} bins, and at most {MOST_BINS:,} count")
        self._points, every = points, list(product(*(point.labels for point in points)))
        self._own = Coverpoint(
            name,
            map(_crossed, every),
            illegal=map(_crossed, _chosen(name, illegal, every)),
            ignored=map(_crossed, _chosen(name, ignored, every)),
            at_least=at_least,
        )

    def hit(self, combinations: Iterable[Sequence[str]]) -> None:
        """Each has a bin of each point. It counts there too."""
        listed = list(combinations)
        for place, point in enumerate(self._points):
            point.hit(each[place] for each in listed)
        self._count(listed)

    def sample(self, *values: Any) -> None:
        """A value for each point, or lists or arrays of one length. They count there too."""
        columns = list(map(_listed, values))
        for point, column in zip(self._points, columns, strict=True):
            point.sample(column)
        for row, count in Counter(zip(*columns, strict=True)).items():
            bins = (point.bins_of(value) for point, value in zip(self._points, row, strict=True))
            self._count(list(product(*bins)) * count)

    def _count(self, combinations: Iterable[Sequence[str]]) -> None:
        def counts(combination: Sequence[str]) -> bool:
            pairs = zip(self._points, combination, strict=True)
            return not any(label in point.ignored for point, label in pairs)

        self._own.hit(map(_crossed, filter(counts, combinations)))


class Transitions:
    """Bins for values that follow each other, such as ("idle", "busy", "idle")."""

    def __init__(
        self,
        name: str,
        sequences: Iterable[Sequence[Hashable]],
        *,
        illegal: Iterable[Sequence[Hashable]] = (),
        at_least: int = 1,
    ) -> None:
        wanted, forbidden = list(map(tuple, sequences)), list(map(tuple, illegal))
        self._labels = {each: " to ".join(map(str, each)) for each in [*wanted, *forbidden]}
        self._own = Coverpoint(
            name,
            self._labels.values(),
            illegal=[self._labels[each] for each in forbidden],
            at_least=at_least,
        )
        self._lengths = {len(each) for each in self._labels}
        self._latest: tuple[Hashable, ...] = ()

    def sample(self, values: Any) -> None:
        """One value, or a list or an array of them. They follow those of the last call."""
        found = []
        for value in _listed(values):
            self._latest = (*self._latest, value)[-max(self._lengths) :]
            endings = {self._latest[-length:] for length in self._lengths}
            found += [self._labels[each] for each in endings if each in self._labels]
        self._own.hit(found)

    def restart(self) -> None:
        """The next value follows none, as after a reset."""
        self._latest = ()


def _listed(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray | np.generic):
        return list(np.ravel(values).tolist())
    is_one = isinstance(values, str | bytes) or not isinstance(values, Iterable)
    return [values] if is_one else list(values)


def _holds(held: Any, value: Hashable) -> bool:
    is_a_set = isinstance(held, Container) and not isinstance(held, str | bytes)
    return value in held if is_a_set else bool(value == held)


def _crossed(combination: Sequence[str]) -> str:
    return f"({', '.join(combination)})"


def _chosen(name: str, wanted: Combinations, every: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    if callable(wanted):
        return [each for each in every if wanted(*each)]
    listed = list(map(tuple, wanted))
    if unknown := set(listed) - set(every):
        raise ValueError(f"cross {name} has no bin {_crossed(min(unknown))}")
    return listed
