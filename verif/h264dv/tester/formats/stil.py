"""STIL, IEEE 1450: scalar signals and flat loops. A vector names only the groups that change."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from h264dv.tester.formats import common
from h264dv.tester.formats.common import COUNT, Statement, ns
from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Pinout, Run

_COMMENTS = {"//": "\n", "/*": "*/", "{*": "*}"}
_FIXED_BLOCKS = ("Signals", "Timing", "PatternBurst", "PatternExec")
_OWN_GROUP_BITS = 8
_ACROSS_PINS = re.compile(r"\\r(\d{1,4})\s+(\w{1,64})")
_LABEL = re.compile(r'^(?:(?:\w+|"[^"]*")\s*:\s*|Ann\b\s*)+')


def _groups(pinout: Pinout) -> dict[str, list[int]]:
    """A wide port is a group of its own. The names end so that no pin has one."""
    groups: dict[str, list[int]] = {}
    for number, pin in enumerate(pinout.pins):
        wide = pin.port.width >= _OWN_GROUP_BITS
        name = f"{pin.port.labels[0].lower() if wide else 'c'}_"
        while name in pinout.index:
            name += "_"
        groups.setdefault(name, []).append(number)
    return groups


def _short(states: str) -> str:
    return (
        rf"\r{len(states)} X"
        if len(states) >= _OWN_GROUP_BITS and not states.strip("X")
        else states
    )


def _timing(manifest: Manifest) -> str:
    timing, (clock, *pins) = manifest.timing, manifest.pinout.pins
    edges = common.clock_edges(timing, "D", "D/U")
    waves = {
        "clock": "01 { " + " ".join(f"'{ns(time)}' {event};" for time, event in edges) + " }",
        "in": f"01 {{ '{ns(timing.drive)}' D/U; }}",
        "out": f"LHX {{ '0ns' X; '{ns(timing.strobe)}' L/H/X; }}",
    }
    rows = [(clock, "clock"), *((pin, pin.port.direction) for pin in pins)]
    table = "".join(f'      "{pin.name}" {{ {waves[kind]} }}\n' for pin, kind in rows)
    period = f"    Period '{ns(timing.period)}';\n"
    return f"Timing {{\n  WaveformTable wft {{\n{period}    Waveforms {{\n{table}    }}\n  }}\n}}\n"


def _signals(manifest: Manifest) -> str:
    pins = (f'  "{pin.name}" {pin.port.direction.title()};\n' for pin in manifest.pinout.pins)
    return f"Signals {{\n{''.join(pins)}}}\n"


def _set_up(manifest: Manifest) -> str:
    """From the timing to the pattern's name."""
    name = common.identifier(manifest)
    return (
        f"{_timing(manifest)}PatternBurst {name}_burst {{ PatList {{ {name}; }} }}\n"
        f"PatternExec {{ PatternBurst {name}_burst; }}\nPattern {name}"
    )


def write(path: Path, manifest: Manifest, runs: Iterable[Run]) -> None:
    pinout = manifest.pinout
    groups = _groups(pinout)
    with path.open("w", newline="\n") as file:
        file.write(f'STIL 1.0;\nHeader {{ Title "{common.title(manifest)}"; }}\n')
        file.write(f"{_signals(manifest)}SignalGroups {{\n")
        for group, members in groups.items():
            pins = " + ".join(f'"{pinout.names[n]}"' for n in members)
            file.write(f"  {group} = '{pins}';\n")
        file.write(f"}}\n{_set_up(manifest)} {{\nW wft;\n")
        before: dict[str, str] = {}
        # Some readers need a plain vector before the first loop.
        first = next(rest := iter(runs))
        opening = [first._replace(count=1), first._replace(count=first.count - 1)]
        for count, states in common.repeats(chain(opening, rest)):
            now = {group: "".join([states[n] for n in pins]) for group, pins in groups.items()}
            changed = [group for group in groups if now[group] != before.get(group)]
            vector = (
                "V{" + "".join(f"{g}={_short(now[g])};" for g in changed or list(groups)[:1]) + "}"
            )
            file.write(f"{vector}\n" if count == 1 else f"Loop {count} {{ {vector} }}\n")
            before = now
        file.write("}\n")


def read(path: Path, manifest: Manifest) -> Iterator[Run]:
    source = common.statements(path, ";{}", _COMMENTS)
    targets: dict[str, list[int]] = {}
    signals: list[str] = []
    blocks: dict[str, str] = {}  # those that must stay as they were exported
    exported = _signals(manifest) + _set_up(manifest)
    for top in source:
        keyword = (_LABEL.sub("", top.text).split() or [""])[0]
        if top.end != "{":
            if top.end == "}" or (keyword and (keyword, top.end) != ("STIL", ";")):
                raise top.error()
        elif keyword == "Header":
            _skip_block(source)
        elif keyword == "SignalGroups":
            for each in (each for each in _block(source) if each.text):
                group, _, members = each.text.partition("=")
                targets[_name(group)] = _group(targets, members, each)
        elif keyword in _FIXED_BLOCKS and keyword not in blocks:
            if len(body := list(islice(_block(source), len(exported)))) == len(exported):
                raise common.changed_timing(body[-1])
            blocks[keyword] = "".join(each.text + each.end for each in [top, *body])
            if keyword == "Signals":
                signals = [_name(each.text.split()[0]) for each in body if each.text]
                targets |= {name: [number] for number, name in enumerate(signals)}
        elif keyword == "Pattern":
            columns = common.Columns(manifest.pinout, signals, top)
            found = "".join(blocks.get(name, "") for name in _FIXED_BLOCKS) + top.text
            common.check_waveform(found, exported, top)
            yield from _pattern(source, targets, columns, ["?"] * len(signals))
            common.expect_end(source)
            return
        else:
            raise top.error()
    raise common.cut_short(path)


def _block(source: Iterator[Statement]) -> Iterator[Statement]:
    """Up to and with the brace that closes the block which has just begun."""
    depth = 1
    for each in source:
        if not each.end:
            raise common.cut_short(each.path)
        yield each
        if not (depth := depth + (each.end == "{") - (each.end == "}")):
            return


def _skip_block(source: Iterator[Statement]) -> None:
    deque(_block(source), maxlen=0)


def _name(text: str) -> str:
    return text.strip().strip('"')


def _pins(targets: dict[str, list[int]], name: str, where: Statement) -> list[int]:
    if _name(name) not in targets:
        raise where.error()
    return targets[_name(name)]


def _group(targets: dict[str, list[int]], members: str, where: Statement) -> list[int]:
    """With a pin twice, groups of groups could double in size with each line."""
    pins: dict[int, None] = {}
    for name in members.strip().strip("'").split("+"):
        if not pins.keys().isdisjoint(more := _pins(targets, name, where)):
            raise where.error("has a pin twice in a group")
        pins |= dict.fromkeys(more)
    return list(pins)


def _states(data: str, pins: int, where: Statement) -> str:
    """They are counted before their repeats are written out."""
    repeated = sum(int(count) * len(states) for count, states in _ACROSS_PINS.findall(data))
    if (found := repeated + len("".join(_ACROSS_PINS.sub("", data).split()))) != pins:
        raise where.error(f"has {found} states for {pins} pins")
    return "".join(_ACROSS_PINS.sub(lambda repeat: int(repeat[1]) * repeat[2], data).split())


def _pattern(
    source: Iterator[Statement],
    targets: dict[str, list[int]],
    columns: common.Columns,
    states: list[str],
) -> Iterator[Run]:
    loops = common.Loops()
    inherited: list[tuple[list[str], set[int], bool]] = []  # for each open loop
    for each in source:
        text = _LABEL.sub("", each.text)
        if each.end == "{" and text in ("V", "Vector"):
            for item in (item for item in _block(source) if item.text):
                name, _, data = item.text.partition("=")
                pins = _pins(targets, name, item)
                for number, state in zip(pins, _states(data, len(pins), item), strict=True):
                    states[number] = state
                for _, first, has_vector in inherited:
                    first.update(() if has_vector else pins)
            inherited = [(before, first, True) for before, first, _ in inherited]
            yield from loops.add([Run(1, columns.states("".join(states), each))], each)
        elif each.end == "{" and (loop := re.fullmatch(rf"Loop\s+{COUNT}", text)):
            if not int(loop[1]):  # the vectors after it must not inherit its states
                _skip_block(source)
                continue
            loops.begin(int(loop[1]), each)
            inherited.append((states.copy(), set(), False))
        elif each.end == "}" and not text:
            if not loops:
                return
            # A pin that the first vector leaves out would differ from the second turn on.
            before, first, _ = inherited.pop()
            if any(states[n] != before[n] for n in range(len(states)) if n not in first):
                raise each.error(
                    "ends a loop whose first vector must set every pin that it changes"
                )
            yield from loops.end(each)
        elif not each.end:
            raise common.cut_short(each.path)
        elif not (each.end == ";" and re.fullmatch(r"(W|WaveformTable)\s+\"?wft\"?|", text)):
            raise each.error()
