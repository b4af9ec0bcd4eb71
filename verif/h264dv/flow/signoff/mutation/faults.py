"""The faults of a core in a seeded order, and sources that hold some behind a selector."""

import hashlib
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from h264dv.flow.signoff.mutation.further import Change, find_further
from h264dv.flow.signoff.mutation.sites import FurtherKind, Shape, Site, find_sites
from h264dv.flow.signoff.mutation.tree import BYTES_AS_TEXT, Span, Tree
from h264dv.flow.sim.harness import TOP

# Slips that a designer makes. Each keeps the width and the sign of the expression.
_SLIPS = {
    "+": ["-"], "-": ["+"], "*": ["+"], "&": ["|"], "|": ["&"], "^": ["|", "&"],
    "==": ["!=", ">=", "<="], "!=": ["==", ">", "<"],
    "<": ["<="], "<=": ["<"], ">": [">="], ">=": [">"],
    "<<": [">>"], ">>": ["<<"], ">>>": [">>"],
}  # fmt: skip


@dataclass(frozen=True)
class Fault:
    name: str  # it stays the same while the fault's line does
    site: Site
    line: int
    source: str  # that line
    change: str
    replacement: str
    configs: frozenset[str]  # whose hardware has it

    @property
    def is_further(self) -> bool:
        return self.site.kind in get_args(FurtherKind)

    def behind(self, selected: str, original: str) -> str:
        if self.replacement.endswith(";"):
            return f"begin {original} if ({selected}) begin {self.replacement} end end"
        return f"({selected} ? ({self.replacement} ) : ({original} ))"


def all_faults(trees: Iterable[Tree], texts: Mapping[Path, str], seed: int) -> list[list[Fault]]:
    """Site by site, in an order that the seed decides and an edit elsewhere does not."""
    shapes: dict[Site, set[Shape]] = defaultdict(set)
    changes: dict[Site, list[Change]] = {}
    configs: dict[Site, set[str]] = defaultdict(set)
    for tree in trees:
        for site, shape in find_sites(tree):
            shapes[site].add(shape)
            configs[site].add(tree.design.config)
        for site, found in find_further(tree):
            before = changes.get(site, found)
            # A look-alike of another width in one instance would change it with no fault on.
            merged = set(before) & set(found) if site.kind == "lookalike" else {*before, *found}
            changes[site] = sorted(merged)
            configs[site].add(tree.design.config)
    for site in shapes:
        if "`" not in texts[site.file][slice(*site.span)]:  # a directive cannot be in both arms
            changes[site] = list(map(Change._make, _slips(site, shapes[site], texts[site.file])))

    ranked = []
    seen: Counter[tuple[str, ...]] = Counter()
    for site in sorted(changes):
        text = texts[site.file]
        first = text.rfind("\n", 0, site.span.start) + 1
        source, original = text[first:].partition("\n")[0], text[slice(*site.span)]
        place = site.file.name, site.kind, *("".join(each.split()) for each in (source, original))
        seen[place] += 1
        rng = random.Random(repr((seed, place, seen[place])))
        rank, line, own = rng.random(), text.count("\n", 0, first) + 1, []
        for change, replacement in dict(changes[site]).items():
            digest = hashlib.sha256(repr((place, seen[place], change)).encode()).hexdigest()
            name, shown = f"{site.file.stem}-{digest[:8]}", _tidy(f"{original}: {change}")
            live = frozenset(configs[site])
            own.append(Fault(name, site, line, _tidy(source), shown, replacement, live))
        rng.shuffle(own)
        ranked += [(rank, own)] * bool(own)
    return [own for _, own in sorted(ranked, key=lambda pair: pair[0])]


def _slips(site: Site, shapes: set[Shape], text: str) -> Iterator[tuple[str, str]]:
    """The constants are signed, since an unsigned one would change the other arm's sign."""
    original = text[slice(*site.span)]
    if site.kind == "condition":
        yield "always false", "1'sb0"
        yield "always true", "1'sb1"
    elif site.kind == "operator":
        left, operator, right = (text[slice(*part)] for part in next(iter(shapes)).parts)
        for slip in _SLIPS.get(operator, []):
            yield f"{slip} for {operator}", f"({left}) {slip} ({right})"
    else:
        width = min(len(shape.bits) for shape in shapes)
        for bit in range(width):
            mask = f"{width}'sh{1 << bit:x}"
            for stuck, forced in enumerate((f"& ~{mask}", f"| {mask}")):
                if any(shape.bits[bit] != stuck for shape in shapes):
                    yield f"bit {bit} stuck at {stuck}", f"({original}) {forced}"


def with_faults(file: Path, text: str, faults: Sequence[Fault]) -> bytes:
    """The harness's selector picks the first fault as 1, and none as 0."""
    own = [(n, each) for n, each in enumerate(faults, start=1) if each.site.file == file]
    own.sort(key=lambda pair: (pair[1].site.span.start, -pair[1].site.span.end))

    def render(span: Span) -> str:
        parts, at = [], span.start
        while own and own[0][1].site.span.start < span.end:
            number, fault = own.pop(0)
            inner = fault.site.span
            choice = fault.behind(f"{TOP}.fault == {number}", render(inner))
            parts += [text[at : inner.start], choice]
            at = inner.end
        return "".join(parts) + text[at : span.end]

    return render(Span(0, len(text))).encode(BYTES_AS_TEXT)


def _tidy(text: str) -> str:
    return " ".join(text.encode(BYTES_AS_TEXT).decode("utf-8", "replace").split())
