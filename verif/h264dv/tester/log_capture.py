"""The failures in a logic analyser's capture: a row for each clock, or with the clock in it."""

from collections import defaultdict
from dataclasses import dataclass, field

from h264dv.flow.host.toml_file import brief
from h264dv.tester.failures import Place, misses_in
from h264dv.tester.log import Chip, Claim, Log, Row
from h264dv.tester.log_failures import ambiguous_vectors
from h264dv.tester.log_heading import Column, Heading
from h264dv.tester.log_sites import Sites
from h264dv.tester.log_table import level_of, time_of
from h264dv.tester.log_values import BASE_NAMES, BaseGuess, bits_of
from h264dv.tester.text import quoted
from h264model.errors import InputError

MOST_CHIPS = 256  # each reads the pattern for itself
_TO_BITS = str.maketrans("LHX", "01?")
_JITTER = 0.4  # of a step in time; a lost row would make it 1


@dataclass
class _Survey:
    """What must be known of a whole table before its first row can be compared."""

    guesses: list[BaseGuess]
    clock_levels: set[str | None] = field(default_factory=set)


def judge_capture(log: Log, sites: Sites) -> None:
    surveys: dict[object, _Survey] = {}
    for row in log.read():
        if isinstance(row, Claim):
            sites.hear(row)
        elif row.pattern:
            sites.leave_out(row)
        else:
            if not (survey := surveys.get(identity := row.heading.identity)):
                _check_overlap(log, row.heading)
                survey = surveys[identity] = _Survey(list(map(BaseGuess, row.heading.pins)))
            for column, guess in zip(row.heading.pins, survey.guesses, strict=True):
                guess.see(row.cells[column.at])
            survey.clock_levels.add(_clock(row))
            sites.hear(log.doubt_in(row))

    captures: dict[Chip, _Capture] = {}
    for row in log.read():
        if isinstance(row, Row) and not row.pattern:
            if row.chip not in captures:
                if len(captures) == MOST_CHIPS:
                    raise log.error(row.line, f"is past the limit of {MOST_CHIPS} captured chips")
                captures[row.chip] = _Capture(log, sites, row, surveys[row.heading.identity])
            captures[row.chip].add(row)
    for capture in captures.values():
        capture.finish()


def _clock(row: Row) -> str | None:
    return next((level_of(row.cells[c.at]) for c in row.heading.pins if not c.span.start), None)


def _check_overlap(log: Log, heading: Heading) -> None:
    """SignalTap lists a bus and then each of its bits. Any other pin must have one column."""
    names = log.pattern.pinout.names
    widths: dict[int, list[int]] = defaultdict(list)
    for column in heading.pins:
        for pin in range(column.span.start, column.span.stop):
            widths[pin].append(column.width)
    for column in heading.pins:
        shared = [sorted(widths[pin]) for pin in range(column.span.start, column.span.stop)]
        is_alone = all(len(each) == 1 for each in shared)
        if not is_alone and not all(len(each) == 2 and each[0] == 1 < each[1] for each in shared):
            twice = column.span.start + next(n for n, each in enumerate(shared) if each[1:])
            raise InputError(f"{log.path}: two columns hold the pin {brief(names[twice])}")


class _Capture:
    """Of one chip."""

    def __init__(self, log: Log, sites: Sites, first: Row, survey: _Survey) -> None:
        self._log, self._sites, self._pinout = log, sites, log.pattern.pinout
        self._heading, self._site = first.heading, sites.of(first.chip)
        guessed = zip(first.heading.pins, survey.guesses, strict=True)
        self._columns = [(column, guess.base) for column, guess in guessed if column.span.start]
        self._inputs = [c for c, _ in self._columns if c.span.start < self._pinout.inputs]
        counter = first.heading.counter
        self._by_edges = survey.clock_levels >= {"L", "H"} and counter not in ("cycle", "vector")
        self._is_numbered = bool(counter) and not self._by_edges
        self._cursor = log.cursor(counter == "vector" and log.vector_is == "row")
        # For each bus of a guessed base, the other bases in which all of it has matched.
        self._rivals = {c.at: [10, 2] for c, _ in self._columns if c.width > 1 and not c.base}
        self._failing: set[int] = set()  # columns
        self._previous: Row | None = None
        self._count = self._early = 0
        self._number: int | None = None
        self._time: float | None = None
        self._step = 0.0
        self._idle: list[str] | None = None  # the inputs after the pattern's end
        self._cycles: tuple[int, int] | None = None

    def add(self, row: Row) -> None:
        if row.heading is not self._heading:
            cause = "begins a second capture of one chip; mark each with a line 'Site N'"
            raise self._log.error(row.heading.line, cause)
        previous, self._previous = self._previous, row
        if not self._by_edges:
            self._clock_cycle(row)
        elif previous and (_clock(previous), _clock(row)) == ("L", "H"):
            self._clock_cycle(previous)  # the pins as they were when the clock rose

    def _clock_cycle(self, row: Row) -> None:
        log = self._log
        if not self._count and self._inputs and self._is_unfilled(row):
            return
        number = log.number(row) if self._is_numbered else self._count - (log.first_cycle or 0)
        if self._number is not None and number <= self._number:
            raise log.error(row.line, f"has cycle {number} after {self._number}")
        self._count, self._number = self._count + 1, number
        if not (self._is_numbered or self._by_edges):
            self._check_step(row)
        if number < 0:
            self._early += 1
        elif place := self._cursor.at(number):
            self._compare(row, place)
        else:
            self._check_idle(row)

    def _is_unfilled(self, row: Row) -> bool:
        """SignalTap shows X on every probe in the part of its buffer that it did not fill."""
        return all(set(row.cells[column.at]) == {"X"} for column, _ in self._columns)

    def _check_step(self, row: Row) -> None:
        before, self._time = self._time, time_of(self._heading.cell(row.cells, "time"))
        if before is None or self._time is None:
            return
        step = self._time - before
        self._step = self._step or step
        if step and abs(step - self._step) > _JITTER * abs(self._step):
            cause = "comes after another step in time, so the rows are not one for each clock"
            raise self._log.error(row.line, f"{cause}; capture the clock too")

    def _check_idle(self, row: Row) -> None:
        """An analyser may run on after the pattern, but a second run must not go unseen."""
        columns = self._inputs or [column for column, _ in self._columns]
        cells = [row.cells[column.at] for column in columns]
        if self._idle is None:
            self._idle = cells
            self._site.notes.append(f"from line {row.line} on, it is past the pattern's end")
        elif cells != self._idle:
            cause = "is past the pattern's end, and its pins still change; cut the capture there"
            self._sites.hear(Claim.doubt(row.line, row.chip, cause))

    def _compare(self, row: Row, place: Place) -> None:
        pinout, wanted = self._pinout, place.states.translate(_TO_BITS)
        seen = ["?"] * len(wanted)
        for column, base in self._columns:
            if not wanted[column.span].strip("?"):
                continue
            bits = self._bits(row, column, base, wanted[column.span])
            if not _agree("".join(seen[column.span]), bits):
                name = quoted(self._heading.names[column.at])
                raise self._log.error(row.line, f"has other bits under {name} than in its bus")
            seen[column.span] = bits
        for name, driven, bit in zip(pinout.names, wanted[: pinout.inputs], seen, strict=False):
            if bit not in (driven, "?"):
                cause = f"has {bit} on the input {brief(name)} in cycle {place.cycle}"
                raise self._log.foreign(row.line, cause)
        got = "".join(seen[pinout.inputs :])
        for miss in misses_in(pinout, place.cycle, place.states, got):
            self._sites.fail(row.chip, miss)
        pairs = zip(got, wanted[pinout.inputs :], strict=True)
        self._site.was_compared = self._site.was_compared or any("?" not in p for p in pairs)
        self._cycles = (self._cycles or [place.cycle])[0], place.cycle

    def _bits(self, row: Row, column: Column, base: int, wanted: str) -> str:
        text = row.cells[column.at]
        if not (bits := bits_of(text, column.width, base)):
            raise self._log.error(
                row.line,
                f"has {quoted(text)} under {quoted(self._heading.names[column.at])}, which is no "
                f"{BASE_NAMES[base]} value of {column.width} bits",
            )
        if not _agree(wanted, bits):
            self._failing.add(column.at)
        if rivals := self._rivals.get(column.at):
            others = ((other, bits_of(text, column.width, other)) for other in rivals)
            self._rivals[column.at] = [b for b, read in others if read and _agree(wanted, read)]
        return bits

    def finish(self) -> None:
        log, site, pinout = self._log, self._site, self._pinout
        if self._by_edges and self._previous and _clock(self._previous) == "L":
            self._clock_cycle(self._previous)  # the capture ends before its edge
        for at in sorted(self._failing):
            if rivals := self._rivals.get(at):
                name, base = quoted(self._heading.names[at]), BASE_NAMES[rivals[0]]
                raise InputError(
                    f"{log.path}: the column {name} fails as hex and passes as {base}; "
                    f"add '(hex)' or '({base})' to its heading"
                )
        if not self._cycles:
            return
        pins = {n for c, _ in self._columns for n in range(c.span.start, c.span.stop)}
        site.notes.insert(
            0,
            f"the capture holds cycles {self._cycles[0]} to {self._cycles[1]} of "
            f"{log.pattern.manifest.cycles:,}, and {sum(n >= pinout.inputs for n in pins)} of "
            f"{pinout.outputs} outputs",
        )
        if self._early and log.first_cycle is None:
            cause = "heads rows before cycle 0; give --first-cycle, which leaves them out"
            self._sites.hear(Claim.doubt(self._heading.line, site.chip, cause))
        if site.failures and not self._inputs:
            if self._heading.counter == "vector" and not log.vector_is and self._cursor.repeated:
                raise ambiguous_vectors(log)
            site.notes.append("no input shows that it lines up with the pattern; see --first-cycle")


def _agree(known: str, bits: str) -> bool:
    return known == bits or all(a in ("?", b) for a, b in zip(known, bits, strict=True))
