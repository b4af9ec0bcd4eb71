"""Line and branch coverage as an lcov tracefile.

lcov 2 refuses a line with branches unless it counts as run exactly when one of them was taken.
It judges the sum of all sections, so a file that cores share gets one section, with their sum.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from h264dv.flow.coverage.code import CodeCoverage, Place, least_hits

_SECOND_ARMS = ("else", "cond_else")


def tracefile(cores: Mapping[str, CodeCoverage]) -> str:
    files: dict[str, Counter[Place]] = defaultdict(Counter)
    users: dict[str, set[str]] = defaultdict(set)
    for core, code in cores.items():
        for place, hits in code.places.items():
            if place.kind != "toggle" and "\n" not in place.file:  # the format has no escapes
                files[place.file][place] += hits
                users[place.file].add(core)
    records = []
    for file, places in sorted(files.items()):
        test_name = re.sub("[^A-Za-z0-9_]", "_", "_".join(sorted(users[file])))
        records += [f"TN:{test_name}", f"SF:{file}", *_counts(places), "end_of_record"]
    return "".join(f"{record}\n" for record in records)


def _counts(places: Mapping[Place, int]) -> Iterator[str]:
    lines, branches = least_hits(places), []
    for line, decisions in _decisions(places).items():
        lines[line] = max(map(sum, decisions))
        for block, arms in enumerate(decisions):
            for arm, hits in enumerate(arms):
                branches.append(hits)
                yield f"BRDA:{line},{block},{arm},{hits if any(arms) else '-'}"
    if branches:
        yield f"BRF:{len(branches)}"
        yield f"BRH:{sum(map(bool, branches))}"
    for line, hits in sorted(lines.items()):
        yield f"DA:{line},{hits}"
    yield f"LF:{len(lines)}"
    yield f"LH:{sum(map(bool, lines.values()))}"


def _decisions(places: Mapping[Place, int]) -> dict[int, list[list[int]]]:
    """By line: the hits of each arm of each decision.

    A case item or an `else if` on such a line is listed too, since the line's count would hide
    that it never ran.
    """
    branching = {place.line for place in places if place.kind == "branch"}
    decisions: dict[int, list[list[int]]] = defaultdict(list)
    for place, hits in sorted(places.items()):
        if place.line in branching and place.what != "block":
            if place.what in _SECOND_ARMS and decisions[place.line]:
                decisions[place.line][-1].append(hits)
            else:
                decisions[place.line].append([hits])
    return decisions
