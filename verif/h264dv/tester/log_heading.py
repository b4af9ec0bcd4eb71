"""What each column of a log's table holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from h264dv.tester.log_table import GAP, WIDE_GAP, key, split
from h264dv.tester.pins import Pinout

SIGNED = -10  # the base of a decimal number in two's complement
BASES = {
    **dict.fromkeys(("hex", "h", "hexadecimal"), 16),
    **dict.fromkeys(("bin", "binary"), 2),
    **dict.fromkeys(("oct", "octal"), 8),
    **dict.fromkeys(("dec", "decimal", "unsigned", "unsigned_decimal"), 10),
    **dict.fromkeys(("signed", "signed_decimal", "twos"), SIGNED),
}
CHIP_WORDS = "site|socket|head|dut|device|chip|die|part|unit|serial|sn|board|lot|wafer|touchdown"

_NUMBER = "s?(_?(number|num|no|nr|index|id))?"
# Of several that a table has, the first numbers its rows.
_COUNTERS = {
    "cycle": f"(fail(ing|ed)?_)?cyc(le)?{_NUMBER}",
    "vector": f"(fail(ing|ed)?_)?(vec(tor)?(_?addr(ess)?)?|addr(ess)?){_NUMBER}",
    "window": "sample_in_window",  # it begins anew with each of an ILA's triggers
    "sample": f"(sample|state){_NUMBER}",
}
_ROLES = _COUNTERS | {
    "pin": r"(fail(ing|ed)?_)?(pin|signal)s?(_?name)?",
    "expected": r"exp(ect(ed)?)?(_(value|state|data))?",
    "got": r"(got|actual|act|observed|obs|measured|received|captured)(_(value|state|data))?",
    "pattern": r"pat(tern)?(_?(name|file))?",
    "time": r"time(_?stamp)?(_unit)?(_([munp]?s|sec|abs(olute)?|rel(ative)?))?",
}
_RESULT = re.compile("(test_)?(result|status|verdict|outcome)|pass_?fail|p_?f")
_CHIP = re.compile(f"({CHIP_WORDS}|x|y){_NUMBER}|(die_)?[xy](_coord)?")
_ONE_CHIP = re.compile(rf"(^|_)({CHIP_WORDS})_?\d")
_BOOKKEEPING = re.compile(
    f"(row|line|test|test_name|test_suite|channel|repeat|loop|date|comment|note|operator){_NUMBER}"
    "|no|nr|n|index|idx|id|sample_in_buffer|trigger|gap|tset|timeset|unnamed_0"
    "|pin_(number|no|nr)"
)
_RANGE = re.compile(r"[\[<(](\d{1,4})(?: *(?::|\.\.) *(\d{1,4}))?[\]>)]")
_LEVELS_OF_PATH = 3


class Column(NamedTuple):
    at: int
    span: slice  # of pins
    base: int | None  # if the log says so

    @property
    def width(self) -> int:
        return int(self.span.stop - self.span.start)


class PinNames:
    """The pins that a log means by a name."""

    def __init__(self, pinout: Pinout) -> None:
        bits = [(pin, slice(n, n + 1)) for n, pin in enumerate(pinout.pins)]
        stems = {
            port.names[0].rpartition("_")[0] if port.width > 1 else port.names[0]: pinout.span(port)
            for port in pinout.ports
        }
        self._exact = {f"{pin.port.port}_{pin.bit}": span for pin, span in bits}
        self._exact |= {port.port: pinout.span(port) for port in pinout.ports}
        self._exact |= stems | {pin.name: span for pin, span in bits}
        self._loose: dict[str, slice | None] = {}  # None, if it could mean two
        for name, span in self._exact.items():
            self._loose[key(name)] = span if self._loose.get(key(name), span) == span else None
        self._labels = {key(label): span for label, span in pinout.labels.items()}

    def span(self, text: str) -> slice | None:
        """Takes `data[3]`, `data[7:0]`, and either of them at the end of a hierarchical name."""
        *_, bits = None, *_RANGE.finditer(text)
        if not bits:
            return self._named(text)
        span = self._named(text[: bits.start()] + text[bits.end() :])
        high, low = int(bits[1]), int(bits[2] or bits[1])
        if not span or not low <= high < span.stop - span.start:
            return None
        return slice(span.stop - 1 - high, span.stop - low)

    def column(self, at: int, text: str) -> Column | None:
        if span := self.span(text):
            return Column(at, span, None)
        ending = re.search(r"[\W_]([a-z]{1,11})\W{0,2}$", text, re.I)
        if ending and (base := BASES.get(ending[1].lower())):
            span = self.span(text[: ending.start()].strip())
            return Column(at, span, base) if span else None
        return None

    def _named(self, name: str) -> slice | None:
        if name in self._exact:
            return self._exact[name]
        if (loose := key(name)) in self._loose or loose in self._labels:
            return self._loose.get(loose, self._labels.get(loose))
        path = re.split(r"[/|.]", re.sub("_[IO]BUF(_BUFG)?$", "", name))
        for levels in range(_LEVELS_OF_PATH, 0, -1):
            end = "_".join(path[-levels:])
            if span := self._exact.get(end) or self._loose.get(key(end)):
                return span
        return None


@dataclass(eq=False)
class Heading:
    line: int
    separator: str
    names: list[str]
    roles: dict[str, int] = field(default_factory=dict)
    results: list[int] = field(default_factory=list)  # columns of PASS or FAIL
    chips: dict[str, int] = field(default_factory=dict)  # the site, the die and so on
    pins: list[Column] = field(default_factory=list)
    bookkeeping: list[int] = field(default_factory=list)
    unknown: list[int] = field(default_factory=list)

    @property
    def lists_failures(self) -> bool:
        """Otherwise it is a capture."""
        return "pin" in self.roles and self.counter is not None

    @property
    def counter(self) -> str | None:
        """The role that numbers the rows."""
        return next((role for role in _COUNTERS if role in self.roles), None)

    @property
    def identity(self) -> tuple[int | None, ...]:
        """The same each time that the log is read."""
        return self.line, *(column.base for column in self.pins)

    def cell(self, cells: list[str], role: str | None) -> str:
        return cells[self.roles[role]] if role in self.roles else ""

    def cells(self, line: str) -> list[str] | None:
        """None, unless it has the heading's cells or could have lost empty ones at its end."""
        cells, columns = split(line, self.separator), len(self.names)
        if self.separator == WIDE_GAP and len(cells) != columns:
            cells = split(line, GAP)
        if len(cells) != columns and (self.separator in (WIDE_GAP, GAP) or any(cells[columns:])):
            return None
        return cells[:columns] + [""] * (columns - len(cells))

    def fault(self) -> str | None:
        """Why its rows cannot be read."""
        known = {key(self.names[at]) for at in [*self.roles.values(), *self.chips.values()]}
        for name in (self.names[at] for at in self.unknown):
            if key(name) in known:
                return f"has two columns {name!r}"
            if self.lists_failures and _ONE_CHIP.search(key(name)):
                return f"has a column for one chip, {name[:40]!r}; give each chip rows of its own"
        return None


def read_heading(
    line: int, separator: str, names: list[str], pins: PinNames, bases: Mapping[str, int]
) -> Heading:
    """In a capture, a port that is called `state` or `result` is that port."""
    heading = Heading(line, separator, names)
    for at, name in enumerate(names):
        _place(heading, at, key(name))
    if heading.lists_failures:
        return heading
    heading = Heading(line, separator, names)
    for at, name in enumerate(names):
        if name and (column := pins.column(at, name)):
            heading.pins.append(column._replace(base=column.base or bases.get(name)))
        elif key(name) in ("expected", "got", "pin", "signal", "address", "addr", "x", "y"):
            heading.unknown.append(at)  # here these are as likely to be probes
        else:
            _place(heading, at, key(name))
    if heading.counter != "sample" and key(heading.cell(names, "sample")) == "state":
        heading.unknown.append(heading.roles.pop("sample"))
    return heading


def _place(heading: Heading, at: int, name: str) -> None:
    role = name and next((role for role, form in _ROLES.items() if re.fullmatch(form, name)), "")
    chip = _CHIP.fullmatch(name)
    if role and role not in heading.roles:
        heading.roles[role] = at
    elif _RESULT.fullmatch(name):
        heading.results.append(at)
    elif chip and (chip[1] or name) not in heading.chips:
        heading.chips[chip[1] or name] = at
    elif _BOOKKEEPING.fullmatch(name) or role == "time" or heading.names[at] == "#":
        heading.bookkeeping.append(at)
    else:
        heading.unknown.append(at)
