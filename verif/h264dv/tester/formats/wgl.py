"""WGL, with one timeplate. Expected outputs are 0 and 1 here, not L and H."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from h264dv.tester.formats import common
from h264dv.tester.formats.common import COUNT, ns
from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Run
from h264model.errors import InputError

_COMMENTS = {"#": "\n", "{": "}"}
_TO_DIGITS, _TO_LEVELS = str.maketrans("LH", "01"), str.maketrans("01", "LH")
_KEYWORDS = re.compile(
    "waveform|signal|timeplate|period|pattern|vector|repeat|loop|end|(in|out)put"
)
_HEAD = re.compile(r"\bpattern\s+\w+\s*\(([^()]*)\)")
_OPENING = re.compile(rf"\s*(?:end\b|loop\s+{COUNT})")
_VECTOR = re.compile(
    rf"(?:repeat\s+{COUNT}\s+)?vector\s*\(\s*\+\s*,\s*wft\s*\)\s*:=\s*\[([^\]]*)\]"
)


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
    body = "".join(f"    {name} := {text};\n" for name, text in rows)
    return f"  timeplate wft period {ns(timing.period)}\n{body}  end\n"


def _set_up(manifest: Manifest) -> str:
    pins = "".join(f"    {pin.name} : {pin.port.direction}put;\n" for pin in manifest.pinout.pins)
    return f"waveform {common.identifier(manifest)}\n  signal\n{pins}  end\n{_timeplate(manifest)}"


def write(path: Path, manifest: Manifest, runs: Iterable[Run]) -> None:
    pinout, name = manifest.pinout, common.identifier(manifest)
    if keyword := next(filter(_KEYWORDS.fullmatch, pinout.names), None):
        raise InputError(
            f"{path.name}: {keyword} is a word of WGL; rename it in a profile's [pins]"
        )
    with path.open("w", newline="\n") as file:
        file.write(f"{{ {common.title(manifest)} }}\n{_set_up(manifest)}")
        file.write(f"  pattern {name} ({', '.join(pinout.names)})\n")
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
            columns = common.Columns(manifest.pinout, re.findall(r"[^\s,]+", head[1]), each)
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
