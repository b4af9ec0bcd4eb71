"""The faults of a core in a seeded order, and sources that hold some behind a selector."""

import hashlib
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from h264dv.flow.design import Design
from h264dv.flow.harness import TOP
from h264dv.flow.mutation.sites import Shape, Site, Span, find_sites

# Slips that a designer makes. Each keeps the width and the sign of the expression.
_SLIPS = {
    "+": ["-"], "-": ["+"], "*": ["+"], "&": ["|"], "|": ["&"], "^": ["|", "&"],
    "==": ["!=", ">=", "<="], "!=": ["==", ">", "<"],
    "<": ["<="], "<=": ["<"], ">": [">="], ">=": [">"],
    "<<": [">>"], ">>": ["<<"], ">>>": [">>"],
}  # fmt: skip
_BYTES_AS_TEXT = "latin-1"  # so that offsets hold, and comments survive in any encoding


@dataclass(frozen=True)
class Fault:
    name: str  # it stays the same while the fault's line does
    site: Site
    line: int
    source: str  # that line
    change: str
    replacement: str
    configs: frozenset[str]  # whose hardware has it


def all_faults(designs: Sequence[Design], seed: int) -> list[list[Fault]]:
    """Site by site, in an order that the seed decides and an edit elsewhere does not."""
    shapes: dict[Site, set[Shape]] = defaultdict(set)
    configs: dict[Site, set[str]] = defaultdict(set)
    for design in designs:
        for site, shape in find_sites(design):
            shapes[site].add(shape)
            configs[site].add(design.config)

    ranked, read = [], cache(_read)
    seen: Counter[tuple[str, ...]] = Counter()
    for site in sorted(shapes):
        text = read(site.file)
        first = text.rfind("\n", 0, site.span.start) + 1
        source, original = text[first:].partition("\n")[0], text[slice(*site.span)]
        if "`" in original:  # a directive cannot be copied into both arms
            continue
        place = site.file.name, site.kind, *("".join(each.split()) for each in (source, original))
        seen[place] += 1
        rng = random.Random(repr((seed, place, seen[place])))
        rank, line, own = rng.random(), text.count("\n", 0, first) + 1, []
        for change, replacement in _changes(site, shapes[site], text):
            digest = hashlib.sha256(repr((place, seen[place], change)).encode()).hexdigest()
            name, shown = f"{site.file.stem}-{digest[:8]}", _tidy(f"{original}: {change}")
            live = frozenset(configs[site])
            own.append(Fault(name, site, line, _tidy(source), shown, replacement, live))
        rng.shuffle(own)
        ranked += [(rank, own)] * bool(own)
    return [own for _, own in sorted(ranked, key=lambda pair: pair[0])]


def _changes(site: Site, shapes: set[Shape], text: str) -> Iterator[tuple[str, str]]:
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


def with_faults(file: Path, faults: Sequence[Fault]) -> bytes:
    """The harness's selector picks the first fault as 1, and none as 0."""
    text = _read(file)
    own = [(n, each) for n, each in enumerate(faults, start=1) if each.site.file == file]
    own.sort(key=lambda pair: (pair[1].site.span.start, -pair[1].site.span.end))

    def render(span: Span) -> str:
        parts, at = [], span.start
        while own and own[0][1].site.span.start < span.end:
            number, fault = own.pop(0)
            inner = fault.site.span
            choice = f"({TOP}.fault == {number} ? ({fault.replacement}) : ({render(inner)}))"
            parts += [text[at : inner.start], choice]
            at = inner.end
        return "".join(parts) + text[at : span.end]

    return render(Span(0, len(text))).encode(_BYTES_AS_TEXT)


def _read(file: Path) -> str:
    return file.read_bytes().decode(_BYTES_AS_TEXT)


def _tidy(text: str) -> str:
    return " ".join(text.encode(_BYTES_AS_TEXT).decode("utf-8", "replace").split())
