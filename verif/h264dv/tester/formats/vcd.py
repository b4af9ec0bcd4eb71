"""VCD with scalar pins. An output shows its expected value for the whole cycle, or x."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import groupby
from pathlib import Path

from vcd import VCDWriter
from vcd.reader import TokenKind, VCDParseError, tokenize

from h264dv.tester.formats import common
from h264dv.tester.formats.common import Statement
from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Run
from h264dv.tester.profile import picoseconds
from h264dv.tester.text import quoted
from h264model.errors import InputError

_TO_VALUES, _TO_LEVELS = str.maketrans("LHX", "01x"), str.maketrans("01", "LH")
_PICOSECONDS = {"s": 10**12, "ms": 10**9, "us": 10**6, "ns": 1000, "ps": 1, "fs": 0.001}


def write(path: Path, manifest: Manifest, runs: Iterable[Run]) -> None:
    period, drive, fall, _, rise = (picoseconds(ns) for _, ns in manifest.timing)
    edges = sorted([(drive, "drive"), (fall, "fall"), (rise, "rise")])
    with path.open("w", newline="\n") as file:
        writer = VCDWriter(file, timescale="1 ps", date="", comment=common.title(manifest))
        scope = common.identifier(manifest)
        clock, *pins = (writer.register_var(scope, n, "wire", 1) for n in manifest.pinout.names)
        writer.change(clock, 0, "0")
        start, before = 0, "?" * len(pins)
        for count, states in runs:
            values = states[1:].translate(_TO_VALUES)
            for _ in range(count):
                for time, edge in edges:
                    if edge != "drive":
                        writer.change(clock, start + time, states[0] if edge == "rise" else "0")
                    elif values is not before:
                        for pin, value, old in zip(pins, values, before, strict=True):
                            if value != old:
                                writer.change(pin, start + time, value)
                        before = values
                start += period
        writer.close(start)


def read(path: Path, manifest: Manifest) -> Iterator[Run]:
    try:
        yield from (Run(sum(run.count for run in same), states) for states, same in
                    groupby(_cycles(path, manifest), key=lambda run: run.states))  # fmt: skip
    except (VCDParseError, UnicodeError) as error:
        raise InputError(f"{path}: not VCD: {error}") from None


def _cycles(path: Path, manifest: Manifest) -> Iterator[Run]:
    """Pins are sampled at the strobe. The clock has a pulse if it has risen by its time."""
    period, _, _, strobe, rise = (picoseconds(ns) for _, ns in manifest.timing)
    names: list[str] = []
    places: dict[str, list[int]] = {}
    values: list[str] = []
    columns, tick, cycle, sampled, rises, now = None, Decimal(1), 0, "", 0, Decimal(0)
    with path.open("rb") as file:
        for token in tokenize(file):
            where = Statement(path, token.span.start.line, "", "")
            if token.kind is TokenKind.CHANGE_SCALAR:
                code, value = token.scalar_change
                if code not in places:
                    raise where.error(f"changes {quoted(code)}, which it does not declare")
                for place in places[code]:
                    rises += (
                        names[place] == manifest.pinout.names[0] and value == "1" != values[place]
                    )
                    values[place] = value
            elif token.kind is TokenKind.VAR:
                places.setdefault(token.var.id_code, []).append(len(names))
                names.append(token.var.reference)
                values.append("x")
            elif token.kind is TokenKind.TIMESCALE:
                tick = (
                    Decimal(str(_PICOSECONDS[token.timescale.unit.value]))
                    * token.timescale.magnitude
                )
            elif token.kind is TokenKind.CHANGE_TIME:
                columns = columns or common.Columns(manifest.pinout, names, where)
                if token.time_change * tick < now:
                    raise where.error("goes back in time")
                now = token.time_change * tick
                while now > cycle * period + strobe:
                    sampled = sampled or columns.states("".join(values), where, _TO_LEVELS)
                    if now <= cycle * period + rise:
                        break
                    if rises > 1:
                        raise where.error(f"ends cycle {cycle}, in which the clock rose twice")
                    yield Run(1, f"{rises}{sampled[1:]}")
                    cycle, sampled, rises = cycle + 1, "", 0
            elif token.kind in (TokenKind.CHANGE_VECTOR, TokenKind.CHANGE_REAL):
                raise where.error("has a value that is no scalar")
    if now < cycle * period or sampled:
        raise common.cut_short(path)
