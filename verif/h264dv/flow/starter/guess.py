"""Guesses from the ports' names what they are for."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from h264dv.kit.interfaces.spec import Guess, kinds, parse_entry
from h264dv.kit.interfaces.wiring import Plug, Port, Wiring
from h264model.errors import InputError

_CLOCK = re.compile(r"(?i)(?:.*_|[a-z]{0,2})(?:clk|clock)(?!.*en)(?:\d*|_\w+)")
_RESET = re.compile(r"(?i)(?:.*_|[a-z]{0,2})(?:rst|reset)(?:[nb]|\d*)(?:_\w+)?")
_ACTIVE_LOW = re.compile(r"(?i)(?:rst|reset)(?:_\w+)?_?[nb]i?(?:_\w+)?$|(?:^|_)n_?(?:rst|reset)")
_NO_DOMAIN = re.compile(r"(?i)[aph]?(?:clk|clock|rst|reset)[nb]?|n|ni|i|in|b")


def guess_tables(file: Path, top: str, ports: Mapping[str, Port]) -> dict[str, dict[str, Any]]:
    """Those of core.toml that account for each port."""
    flags = [name for name, port in ports.items() if port == Port(True, 1)]
    clocks = [name for name in flags if _CLOCK.fullmatch(name)]
    if not clocks:
        raise InputError(f"{file}: no input of {top} has `clk` or `clock` in its name")
    resets = [name for name in flags if _RESET.fullmatch(name)]
    domains: dict[str, dict[str, Any]] = {clock: {"clock": clock} for clock in clocks}
    for reset in resets:
        key = "reset_n" if _ACTIVE_LOW.search(reset) else "reset"
        domains[_clock_of([reset], clocks)].setdefault(key, []).append(reset)
    for domain in domains.values():
        domain |= {
            key: value[0] for key, value in domain.items() if key != "clock" and not value[1:]
        }
    if len(domains[clocks[0]]) == 1:
        domains[clocks[0]]["reset"] = []

    tables = {"ports": domains[clocks[0]], "clocks": {c: domains[c] for c in clocks[1:]}}
    left = {name: port for name, port in ports.items() if name not in clocks + resets}
    names = set[str]()
    for kind in sorted(kinds(), key=lambda kind: kind.guess_rank):
        for guess in kind.guess(dict(left)):
            if left.keys() >= set(guess.ports) and _is_sound(kind.section, guess, ports):
                left = {name: port for name, port in left.items() if name not in guess.ports}
                clock = _clock_of(guess.ports, clocks)
                entry = guess.table | ({"clock": clock} if clock != clocks[0] else {})
                names.add(name := _free_name(guess.name, names))
                tables.setdefault(kind.section, {})[name] = entry
    return {section: table for section, table in tables.items() if table}


def _words(name: str) -> set[str]:
    words = {word for word in name.lower().split("_") if not _NO_DOMAIN.fullmatch(word)}
    return words | {word[0] for word in words if re.fullmatch(r"[wr](clk|rst|data|en)n?", word)}


def _clock_of(ports: list[str], clocks: list[str]) -> str:
    """That whose name has most in common with theirs, as rd_clk with rd_en."""
    return max(clocks, key=lambda clock: sum(len(_words(clock) & _words(port)) for port in ports))


def _is_sound(section: str, guess: Guess, ports: Mapping[str, Port]) -> bool:
    """Ports that only look like an interface are left for the next kind."""
    wiring = Wiring(Path(), "", ports, (), lambda _: None, is_a_copy=False)
    try:
        parse_entry(section, guess.table).wire(Plug(wiring, "guess", section, 0))
    except (InputError, ValidationError):
        return False
    return wiring.connections.keys() == set(guess.ports)


def _free_name(wanted: str, taken: set[str]) -> str:
    while wanted in taken:
        wanted += "_2"
    return wanted
