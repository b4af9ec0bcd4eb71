"""WGL, with one timeplate. Expected outputs are 0 and 1 here, not L and H."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from h264dv.tester.formats import common
from h264dv.tester.formats.common import COUNT, ns
from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Run

_COMMENTS = {"#": "\n", "{": "}"}
_TO_DIGITS, _TO_LEVELS = str.maketrans("LH", "01"), str.maketrans("01", "LH")
_KEYWORDS = re.compile(
    "advantest|atepin|bidir|binary|boolean|call|channel|compare|decimal|direction|dont_care|dutpin|"
    "edge|end|endmacro|equationdefaults|equationsheet|event|exprset|feedback|for|force|force_or_z|"
    "format|freerunningclock|hex|hexadecimal|i|ims|in|include|initialp|input|integer|last_drive|"
    "last_force|leadingedge|loop|macro|[fpnum]s|mux|o|octal|offstate|out|output|pattern|period|"
    "pingroup|pmode|procedure|radix|reference|register|repeat|scan|scancell|scanchain|scanstate|"
    "sec|signal|skip|subroutine|symbolic|tg|time|timegen|timeplate|timeset|timing|to|trailingedge|"
    "vector|wavedata|waveform|when|window",
    re.I,
)
_HEAD = re.compile(r'\bpattern\s+"?\w+"?\s*\(([^()]*)\)')
_OPENING = re.compile(rf"\s*(?:end\b|loop\s+{COUNT})")
_VECTOR = re.compile(
    rf"(?:repeat\s+{COUNT}\s+)?vector\s*\(\s*\+\s*,\s*wft\s*\)\s*:=\s*\[([^\]]*)\]"
)


def _name(name: str) -> str:
    return name if name[0].isalpha() and not _KEYWORDS.fullmatch(name) else f'"{name}"'


def _timeplate(manifest: Manifest) -> str:
    timing, (clock, *pins) = manifest.timing, manifest.pinout.pins

    def track(events: list[tuple[float, str]]) -> str:
        """A track starts at time 0."""
        events = [(0.0, "P")] * bool(events[0][0]) + events
        return ", ".join(f"{ns(time)}:{state}" for time, state in events)

    tracks = {
        "in": f"input[{track([(timing.drive, 'S')])}]",
        "out": f"output[0ns:X, {ns(timing.strobe)}:Q'edge]",
    }
    rows = [(clock.name, f"input[{track(common.clock_edges(timing, 'D', 'S'))}]")]
    rows += [(pin.name, tracks[pin.port.direction]) for pin in pins]
    body = "".join(f"    {_name(name)} := {text};\n" for name, text in rows)
    return f"  timeplate wft period {ns(timing.period)}\n{body}  end\n"


def _set_up(manifest: Manifest) -> str:
    pins = "".join(
        f"    {_name(pin.name)} : {pin.port.direction}put;\n" for pin in manifest.pinout.pins
    )
    name = _name(common.identifier(manifest))
    return f"waveform {name}\n  signal\n{pins}  end\n{_timeplate(manifest)}"


def write(path: Path, manifest: Manifest, runs: Iterable[Run]) -> None:
    pins, name = map(_name, manifest.pinout.names), _name(common.identifier(manifest))
    with path.open("w", newline="\n") as file:
        file.write(f"{{ {common.title(manifest)} }}\n{_set_up(manifest)}")
        file.write(f"  pattern {name} ({', '.join(pins)})\n")
        for count, states in common.repeats(runs):
            repeat = f"repeat {count} " * (count > 1)
            file.write(
                f"    {repeat}vector(+, wft) := [{' '.join(states.translate(_TO_DIGITS))}];\n"
            )
        file.write("  end\nend\n")


def read(path: Path, manifest: Manifest) -> Iterator[Run]:
    columns, loops, ends = None, common.Loops(), 0
    set_up, found, text = _set_up(manifest), "", ""
    for each in common.statements(path, ";", _COMMENTS):
        text = each.text
        if not columns:
            if not (head := _HEAD.search(text)):
                found = f"{found}{text};"[: 2 * len(set_up)]
                continue
            common.check_waveform(found + text[: head.start()], set_up, each)
            columns = common.Columns(manifest.pinout, re.findall(r'[^\s,"]+', head[1]), each)
            text = text[head.end() :].lstrip()
        at = 0
        while opening := _OPENING.match(text, at):
            at = opening.end()
            if opening[1]:
                loops.begin(int(opening[1]), each)
            elif loops:
                yield from loops.end(each)
            else:
                ends += 1
        text = text[at:].lstrip()
        if not each.end:
            break
        if ends or not (vector := _VECTOR.fullmatch(text)) or re.search("[LH]", vector[2]):
            raise each.error()
        states = columns.states(vector[2], each, _TO_LEVELS)
        yield from loops.add([Run(int(vector[1] or 1), states)], each)
    if text or ends != 2:
        raise common.cut_short(path)
