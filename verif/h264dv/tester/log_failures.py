"""The failures in a tester's fail log. A row is a failure unless all of it says otherwise."""

import re
from typing import NamedTuple

from h264dv.flow.host.toml_file import brief
from h264dv.tester.failures import Miss
from h264dv.tester.log import Chip, Claim, Log, Row, passes
from h264dv.tester.log_sites import Sites
from h264dv.tester.log_table import level_of
from h264dv.tester.manifest import read_beats
from h264dv.tester.text import quoted
from h264model.errors import InputError

MOST_ROWS = 1_000_000
_NO_LEVEL = re.compile("[xzmgtu]|mid(band)?|glitch|hi-?z", re.I)


class _Entry(NamedTuple):
    number: int
    line: int
    pin: int
    expected: str
    got: str
    passed: bool | None  # as its results say
    chip: Chip


class _Reading(NamedTuple):
    """What the rows mean, by one way of counting."""

    misses: list[tuple[Chip, Miss]]
    compared: list[Chip]
    repeats: dict[int, tuple[int, int]]  # a failing row's first cycle: its last, and a line


def judge_fail_log(log: Log, sites: Sites) -> None:
    entries: list[_Entry] = []
    counts_vectors = None
    for row in log.read():
        if isinstance(row, Claim):
            sites.hear(row)
        elif row.pattern:
            sites.leave_out(row)
        else:
            if counts_vectors == (row.heading.counter != "vector"):
                raise log.error(row.heading.line, "mixes tables of cycles and of vectors")
            counts_vectors = row.heading.counter == "vector"
            sites.of(row.chip)
            entries += (found := _entries(log, row))
            if found[0].passed or level_of(found[0].got) == level_of(found[0].expected) is not None:
                sites.hear(log.doubt_in(row))
            if len(entries) > MOST_ROWS:
                raise InputError(f"{log.path}: past the limit of {MOST_ROWS:,} failures")
    entries.sort(key=lambda entry: entry[:2])
    if counts_vectors and not log.vector_is:
        reading = _only_reading(log, entries)
    else:
        reading = _read(log, entries, by_rows=bool(counts_vectors) and log.vector_is == "row")
    if reading.repeats:
        _check_repeats(log, reading)
        sites.notes.append("a failing vector is repeated; the first of its cycles is shown")
    for chip in reading.compared:
        sites.of(chip).was_compared = True
    for chip, miss in dict.fromkeys(reading.misses):
        sites.fail(chip, miss)


def _entries(log: Log, row: Row) -> list[_Entry]:
    """One for each pin that the row names."""
    heading, number = row.heading, log.number(row)
    names, expected, got = (heading.cell(row.cells, role) for role in ("pin", "expected", "got"))
    results = {row.cells[at]: passes(row.cells[at]) for at in heading.results if row.cells[at]}
    passed = all(results.values()) if results else None
    if False not in results.values():
        differs = level_of(got) and level_of(expected) and level_of(got) != level_of(expected)
        odd = [text for text, verdict in results.items() if verdict is None and not differs]
        odd += [got] * bool(got and not (level_of(got) or _NO_LEVEL.fullmatch(got)))
        if odd:
            raise log.error(row.line, f"has {quoted(odd[0])}, which says neither pass nor fail")
    entries = []
    is_list = not log.pins.span(names) and not (expected or got)
    for name in re.split(r"[\s,;]+", names) if is_list else [names]:
        span = log.pins.span(name)
        if span is None or span.stop - span.start != 1:
            cause = f"names {quoted(name)}, no pin of {brief(log.pattern.manifest.name)}"
            raise log.error(row.line, cause)
        entries.append(_Entry(number, row.line, span.start, expected, got, passed, row.chip))
    return entries


def _only_reading(log: Log, entries: list[_Entry]) -> _Reading:
    """Testers number a repeated vector once, or once for each turn. The rows may show which."""
    readings, errors = [], []
    for by_rows in (False, True):
        try:
            readings.append(_read(log, entries, by_rows))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if readings[0].misses != readings[-1].misses:
        raise ambiguous_vectors(log)
    return readings[-1]


def ambiguous_vectors(log: Log) -> InputError:
    return InputError(
        f"{log.path}: its column of vectors may count cycles, or the rows of a pattern that has "
        "repeats; give --vector-is cycle or --vector-is row"
    )


def _read(log: Log, entries: list[_Entry], by_rows: bool) -> _Reading:
    cursor, reading = log.cursor(by_rows), _Reading([], [], {})
    for number, line, at, expected, got, passed, chip in entries:
        if number < 0 or not (place := cursor.at(number)):
            raise log.foreign(line, f"has cycle {number}, which the pattern lacks")
        state, pin = place.states[at], log.pattern.pinout.names[at]
        if state not in "LH":
            if passed:
                continue
            raise log.foreign(line, f"fails {pin} in cycle {place.cycle}, where it is not compared")
        if expected and level_of(expected) != state:
            raise log.foreign(line, f"expects {quoted(expected)} where the pattern has {state}")
        got = level_of(got) or brief(got.upper()) or (state if passed else "LH"[state == "L"])
        if got != state:
            reading.misses.append((chip, Miss(place.cycle, pin, state, got)))
            if place.last > place.cycle:
                reading.repeats.setdefault(place.cycle, (place.last, line))
        elif passed or (expected and passed is None):  # some logs list the pins that passed
            reading.compared.append(chip)
        else:
            raise log.foreign(line, f"fails {pin} with {got}, which is what the pattern expects")
    return reading


def _check_repeats(log: Log, reading: _Reading) -> None:
    """A repeated vector must not hold the end of one transaction and a part of the next."""
    ends = (beat.cycle for beat in read_beats(log.pattern.manifest_path))
    end: int | None = -1
    for first, (last, line) in reading.repeats.items():
        while end is not None and end < first:
            end = next(ends, None)
        if end is not None and end < last:
            cause = f"has a vector that is repeated over several results, cycles {first} to {last}"
            raise log.error(line, f"{cause}; log the cycle too")
