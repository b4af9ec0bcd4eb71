"""What the writers and readers of the formats share."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Pinout, Run
from h264dv.tester.profile import Timing
from h264dv.tester.text import LONGEST_LINE, bad_line, lines, quoted
from h264model.errors import InputError

LONGEST_REPEAT = 65535
MOST_CYCLES = 10**9
_LONGEST_LOOP, _DEEPEST_LOOP, _MOST_UNROLLED = 100_000, 16, 10**7
COUNT = r"(\d{1,12})"


def title(manifest: Manifest) -> str:
    return f"h264dv pattern {identifier(manifest)}: {manifest.cycles} vectors, seed {manifest.seed}"


def identifier(manifest: Manifest) -> str:
    return re.sub(r"^(?=\d)|\W", "_", manifest.name, flags=re.ASCII)


def ns(time: float) -> str:
    return f"{time:.3f}".rstrip("0").rstrip(".") + "ns"


def clock_edges(timing: Timing, low: str, pulse: str) -> list[tuple[float, str]]:
    return sorted([(timing.clock_fall, low), (timing.clock_rise, pulse)])


def repeats(runs: Iterable[Run], shortest: int = 2) -> Iterator[Run]:
    """Cut to the counts that a repeat may have; what is too short for one is written out."""
    for count, states in runs:
        while count >= shortest:
            yield Run(step := min(count, LONGEST_REPEAT), states)
            count -= step
        yield from [Run(1, states)] * count


class Statement(NamedTuple):
    path: Path
    line: int
    text: str
    end: str  # the character after it

    def error(self, cause: str = "") -> InputError:
        cause = cause or f"has {quoted(self.text + self.end)}, which replay does not know"
        return bad_line(self.path, self.line, cause)


def statements(path: Path, ends: str, comments: dict[str, str]) -> Iterator[Statement]:
    """Cuts the file at the characters of `ends`. `comments` gives the closing of each opening."""
    marks = re.compile("|".join(map(re.escape, [*comments, *ends])))
    text, closing, number = io.StringIO(), "", 0
    for number, line in lines(path):
        at = 0
        while at < len(line):
            if closing:
                if (found := line.find(closing, at)) < 0:
                    break
                at, closing = found + len(closing), ""
            elif mark := marks.search(line, at):
                text.write(f"{line[at : mark.start()]} ")
                at = mark.end()
                if not (closing := comments.get(mark[0], "")):
                    yield Statement(path, number, text.getvalue().strip(), mark[0])
                    text = io.StringIO()
            else:
                at += text.write(line[at:])
        if text.tell() > LONGEST_LINE:
            raise bad_line(path, number, "is in a statement past the limit of 1 MiB")
    yield Statement(path, number, text.getvalue().strip(), "")


class Columns:
    """Brings a file's states into the order of the pins, and checks them."""

    def __init__(self, pinout: Pinout, names: Sequence[str], where: Statement) -> None:
        if odd := set(names) ^ set(pinout.names):
            place = "the manifest" if min(odd) in names else "this file"
            raise where.error(f"lists the pins, but {place} has no pin {quoted(min(odd))}")
        if len(names) != len(pinout.names):
            raise where.error("lists a pin twice")
        self._pinout = pinout
        self._in_order = list(names) == pinout.names
        places = {name: number for number, name in enumerate(names)}
        self._pick = itemgetter(*(places[name] for name in pinout.names))
        self._legal = re.compile(f"[01]{{{pinout.inputs}}}[LHX]*")

    def states(self, text: str, where: Statement, outputs: dict[int, int] | None = None) -> str:
        """`outputs` translates a format's own states of outputs."""
        states, pinout = "".join(text.split()), self._pinout
        if len(states) != len(pinout.names):
            raise where.error(f"has {len(states)} states for {len(pinout.names)} pins")
        if not self._in_order:
            states = "".join(self._pick(states))
        if outputs:
            states = states[: pinout.inputs] + states[pinout.inputs :].translate(outputs)
        if not self._legal.fullmatch(states):
            for state, pin in zip(states, pinout.pins, strict=True):
                if state not in ("01" if pin.port.direction == "in" else "LHX"):
                    kind = f"{pin.port.direction}put"
                    raise where.error(f"has the state {state!r} on the {kind} {pin.name}")
        return states


class Loops:
    """Holds the vectors of open loops until their ends are known."""

    def __init__(self) -> None:
        self._open: list[tuple[int, list[Run]]] = []

    def __bool__(self) -> bool:
        return bool(self._open)

    def begin(self, count: int, where: Statement) -> None:
        if len(self._open) == _DEEPEST_LOOP:
            raise where.error(f"is past the limit of {_DEEPEST_LOOP} loops inside each other")
        self._open.append((count, []))

    def add(self, runs: Iterable[Run], where: Statement) -> Iterator[Run]:
        # What is played no times would be unrolled with no vector to show for it.
        if not all(count for count, _ in self._open):
            return
        for run in (run for run in runs if run.count):
            if not self._open:
                yield run
                continue
            self._open[-1][1].append(run)
            if len(self._open[-1][1]) > _LONGEST_LOOP:
                raise where.error(f"is past the limit of {_LONGEST_LOOP:,} vectors in a loop")

    def end(self, where: Statement) -> Iterator[Run]:
        if not self._open:
            raise where.error("ends a loop that did not begin")
        count, body = self._open.pop()
        if len(body) > 1:
            if count * len(body) > _MOST_UNROLLED:
                raise where.error(
                    f"ends a loop past the limit of {_MOST_UNROLLED:,} vectors in all"
                )
            return self.add((run for _ in range(count) for run in body), where)
        return self.add((Run(count * each, states) for each, states in body), where)


def expect_end(rest: Iterable[Statement]) -> None:
    for each in rest:
        if each.text:
            raise each.error("comes after the pattern's end, so no tester would get to it")


def cut_short(path: Path) -> InputError:
    return InputError(f"{path}: the file ends before its pattern does")


def check_waveform(found: str, exported: str, where: Statement) -> None:
    """Replay gives the states their usual meanings, so it must not take a file with others."""

    def bare(text: str) -> str:
        return re.sub(r"[\s\"]", "", text)

    if bare(found) != bare(exported):
        raise changed_timing(where)


def changed_timing(where: Statement) -> InputError:
    return where.error(
        "follows a change to the timing or the pins; export with another profile, or use --period"
    )
