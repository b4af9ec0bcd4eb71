"""The failures in a tester's fail log. A row that might be one is never passed over."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from h264dv.flow.toml_file import brief
from h264dv.plural import counted
from h264dv.tester.failures import Miss, states_at
from h264dv.tester.log import LEVELS, Log
from h264dv.tester.log_table import key
from h264dv.tester.text import bad_line, quoted
from h264model.errors import InputError

MOST_FAILURES = 1_000_000


class _Entry(NamedTuple):
    cycle: int
    line: int
    pin: str
    expected: str
    got: str
    result: str


def listed_misses(log: Log) -> Iterator[Miss]:
    """In the order of their cycles."""
    entries, pattern = sorted(_entries(log)), log.pattern
    vectors = states_at(pattern.runs(), (entry.cycle for entry in entries))
    for cycle, line, name, expected, got, result in entries:
        span, states = log.spans.get(key(name)), next(vectors, None)
        if span is None or span.stop - span.start != 1:
            cause = f"names {quoted(name)}, no pin of {brief(pattern.manifest.name)}"
            raise bad_line(log.table.path, line, cause)
        if states is None or cycle < 0:
            raise log.foreign(line, f"has cycle {cycle}, which the pattern lacks")
        state, pin = states[span], pattern.pinout.names[span.start]
        passed = bool(re.fullmatch("p|pass(ed)?|ok", key(result)))
        if state not in "LH":
            if passed:
                continue
            raise log.foreign(line, f"fails {pin} in cycle {cycle}, where it is not compared")
        if LEVELS.get(expected.lower(), expected or state) != state:
            raise log.foreign(line, f"expects {quoted(expected)} where the pattern has {state}")
        got = LEVELS.get(got.lower(), got.upper() or (state if passed else "LH"[state == "L"]))
        if got != state:
            yield Miss(cycle, pin, state, got)
        elif not (passed or (expected and not result)):  # some logs list the pins that passed
            raise log.foreign(line, f"fails {pin} with {got}, which is what the pattern expects")


def _entries(log: Log) -> list[_Entry]:
    table, roles = log.table, log.roles
    entries, others, name = [], 0, log.pattern.manifest.name
    for row in table.rows():
        number, pin, named, *levels = (
            row.cells[roles[role]] if role in roles else ""
            for role in ("cycle", "pin", "pattern", "expected", "got", "result")
        )
        words = (key(word) for word in re.findall(r"[^\s,;:|]+", " ".join(row.cells)))
        has_pin = any(word in log.spans for word in words)
        if not has_pin and not (re.match(r"-?\d", number) and pin and row.fits):  # a footer
            if any(re.fullmatch(r"-?\d+", cell) for cell in row.cells[:1]):
                raise table.misfit(row)
            continue
        if not row.fits:
            raise table.misfit(row)
        if not log.is_our_name(name := named or name):
            others += 1
            continue
        cycle = table.whole_number(row.line, number) - log.first_cycle
        entries.append(_Entry(cycle, row.line, pin, *levels))
        if len(entries) > MOST_FAILURES:
            raise InputError(f"{table.path}: past the limit of {MOST_FAILURES:,} failures")
    if others and not entries:
        raise log.of_another(name)
    log.notes += [f"left out {counted(others, 'row')} of other patterns"] * bool(others)
    return entries
