"""What fail logs and captures share: their columns, and how they are tied to a pattern."""

import re
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from h264dv.flow.toml_file import brief
from h264dv.tester.log_table import LogTable, key
from h264dv.tester.pattern import Pattern
from h264dv.tester.text import bad_line, quoted
from h264model.errors import InputError

BASES = {"hex": 16, "h": 16, "bin": 2, "binary": 2, "dec": 10, "decimal": 10}
LEVELS = {"0": "L", "l": "L", "low": "L", "1": "H", "h": "H", "high": "H"}

_NUMBER = "s?(_?(number|num|no|nr|index))?"
# The first name that a heading has counts: a vector's number may be that of a repeat's row.
_ROLES = {
    "cycle": [
        f"(fail(ing)?_)?({name}){_NUMBER}" for name in ("cyc(le)?", "vec(tor)?", "sample|state")
    ],
    "pin": [r"(fail(ing)?_)?(pin|signal)s?(_?name)?"],
    "expected": [r"exp(ect(ed)?)?(_(value|state))?"],
    "got": [r"(got|actual|act|observed|obs|measured|received|captured)(_(value|state))?"],
    "result": ["result|status|verdict|pass_fail|p_f"],
    "pattern": [r"pattern(_?name)?"],
}
_TITLE = re.compile(
    r"(?:^|[,;\t])(?:[^\w,;\t]|_)*+pattern[ _]?(?:name)?"
    r"""[" ]*+[:=,;\t][":=,;\t ]*+([^\s,;"]+)""",
    re.I,
)


class Column(NamedTuple):
    at: int
    span: slice  # of pins
    base: int | None  # if its heading says so

    @property
    def width(self) -> int:
        return int(self.span.stop - self.span.start)


class Log:
    def __init__(self, path: Path, pattern: Pattern, first_cycle: int = 0) -> None:
        """`first_cycle` is the number that the log gives the pattern's first vector."""
        self.pattern, self.first_cycle, pinout = pattern, first_cycle, pattern.pinout
        self.spans = {key(label): span for label, span in pinout.labels.items()}
        for port in pinout.ports:
            stem = port.names[0].rpartition("_")[0] if port.width > 1 else port.names[0]
            self.spans |= dict.fromkeys((key(port.port), key(stem)), pinout.span(port))
        for number, pin in enumerate(pinout.pins):
            names = key(f"{pin.port.port}_{pin.bit}"), key(pin.name)
            self.spans |= dict.fromkeys(names, slice(number, number + 1))
        self.table = LogTable(path, self._usable)
        self.roles = _roles_in(self.table.heading)
        self.columns = self._columns_in(self.table.heading)
        self.notes: list[str] = []
        named = [name for title in self.table.titles for name in _TITLE.findall(title)]
        if named and not any(map(self.is_our_name, named)):
            raise self.of_another(named[0])

    @property
    def lists_failures(self) -> bool:
        """Otherwise it is a capture."""
        return {"cycle", "pin"} <= self.roles.keys()

    def is_our_name(self, name: str) -> bool:
        stem = PureWindowsPath(name).name.partition(".")[0]
        return key(stem) in (key(self.pattern.manifest.name), key(self.pattern.path.stem))

    def of_another(self, name: str) -> InputError:
        ours = brief(self.pattern.manifest.name)
        return InputError(f"{self.table.path}: a log of {quoted(name)}, not of {ours}")

    def foreign(self, line: int, cause: str) -> InputError:
        hint = "if it counts cycles from elsewhere, give --first-cycle"
        return bad_line(self.table.path, line, f"{cause}: not a log of {self.pattern.path}; {hint}")

    def _columns_in(self, heading: list[str]) -> list[Column]:
        columns = []
        for at, text in enumerate(heading):
            bits = re.search(r"[\[<(](\d{1,4}) *(?::|\.\.) *(\d{1,4})[\]>)]", text)
            name = key(text.replace(bits[0], "") if bits else text)
            stem, _, ending = name.rpartition("_")
            name, base = (
                (name, None) if name in self.spans or ending not in BASES else (stem, BASES[ending])
            )
            if not (span := self.spans.get(name)):
                continue
            if bits:
                high, low = int(bits[1]), int(bits[2])
                if not low <= high < span.stop - span.start:
                    raise InputError(f"{self.pattern.path}: it has no pins {quoted(text)}")
                span = slice(span.stop - 1 - high, span.stop - low)
            columns.append(Column(at, span, base))
        return columns

    def _usable(self, heading: list[str]) -> int:
        roles, columns = _roles_in(heading), self._columns_in(heading)
        has_output = any(column.span.start >= self.pattern.pinout.inputs for column in columns)
        return (len(roles) + len(columns)) * (has_output or {"cycle", "pin"} <= roles.keys())


def _roles_in(heading: list[str]) -> dict[str, int]:
    roles: dict[str, int] = {}
    names = [(at, key(name)) for at, name in enumerate(heading) if name]
    for role, forms in _ROLES.items():
        for form in map(re.compile, forms):
            for at, name in names:
                if form.fullmatch(name):
                    roles.setdefault(role, at)
    return roles
