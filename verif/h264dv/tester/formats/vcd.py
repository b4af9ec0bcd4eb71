"""VCD with scalar pins. An output shows its expected value for the whole cycle, or x."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import groupby
from pathlib import Path

from vcd import VCDWriter
from vcd.reader import TokenKind, VCDParseError, tokenize

from h264dv.flow.host.toml_file import brief
from h264dv.tester.formats import common
from h264dv.tester.formats.common import Statement
from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Run
from h264dv.tester.profile import picoseconds
from h264dv.tester.text import Metered, open_text, quoted
from h264model.errors import InputError

_TO_VALUES, _TO_LEVELS = str.maketrans("LHX", "01x"), str.maketrans("01", "LH")
_UNITS = ("s", "ms", "us", "ns", "ps", "fs", "as", "zs")
_PICOSECONDS = {unit: Decimal(1000) ** (4 - n) for n, unit in enumerate(_UNITS)}
_NO_SCALARS = TokenKind.CHANGE_VECTOR, TokenKind.CHANGE_REAL, TokenKind.CHANGE_STRING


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
        for states, same in groupby(_cycles(path, manifest), key=lambda run: run.states):
            yield Run(sum(run.count for run in same), states)
    except (VCDParseError, ValueError) as error:
        raise InputError(f"{path}: not VCD: {brief(str(error))}") from None


def _cycles(path: Path, manifest: Manifest) -> Iterator[Run]:
    """Pins may change only at the manifest's times, so a cycle's last values are its vector."""
    period, drive, fall, _, rise = (picoseconds(ns) for _, ns in manifest.timing)
    names: list[str] = []
    places: dict[str, list[int]] = {}
    values: list[str] = []
    columns, tick, now, cycle, pulse = None, Decimal(1), Decimal(0), 0, "0"
    with open_text(path) as file:
        metered = Metered(file, path)
        for token in metered.tokens(tokenize(metered)):
            where = Statement(path, token.span.start.line, "", "")
            if token.kind is TokenKind.CHANGE_SCALAR:
                code, value = token.scalar_change
                if code not in places:
                    raise where.error(f"changes {quoted(code)}, which it does not declare")
                for place in (place for place in places[code] if values[place] != value.upper()):
                    is_clock = names[place] == manifest.pinout.names[0]
                    due = drive if not is_clock else rise if value == "1" else fall
                    if now % period != due and (now or due == rise):
                        raise common.changed_timing(where)
                    values[place], pulse = value.upper(), "1" if due == rise else pulse
            elif token.kind is TokenKind.VAR and not columns:
                if len(names) == len(manifest.pinout.pins):
                    raise where.error("declares more pins than the manifest has")
                places.setdefault(token.var.id_code, []).append(len(names))
                names.append(token.var.reference)
                values.append("X")
            elif token.kind is TokenKind.TIMESCALE:
                tick = _PICOSECONDS[token.timescale.unit.value] * token.timescale.magnitude
            elif token.kind is TokenKind.CHANGE_TIME:
                columns = columns or common.Columns(manifest.pinout, names, where)
                if not now <= (now := token.time_change * tick) <= common.MOST_CYCLES * period:
                    raise where.error("goes back in time, or past the limit of 10^9 vectors")
                if ended := int(now // period) - cycle:
                    states = columns.states("".join(values), where, _TO_LEVELS)[1:]
                    yield from (Run(1, pulse + states), Run(ended - 1, f"0{states}"))[
                        : min(ended, 2)
                    ]
                    cycle, pulse = cycle + ended, "0"
            elif token.kind in _NO_SCALARS:
                raise where.error("has a value that is no scalar")
    if now % period or cycle < manifest.cycles:  # VCD has no mark at its end
        raise common.cut_short(path)
