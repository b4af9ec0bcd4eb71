"""A core's ports as a tester's pins.

A vector is a string with a state for each pin: the clock, the other inputs, then the outputs, the
highest bit of a port first. Inputs are 0 or 1, which on the clock is a pulse.
Outputs are L, H or X.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from itertools import chain, count
from typing import NamedTuple

from pydantic import BaseModel, Field

from h264dv.exchange import Direction
from h264dv.flow.cores.design import Design
from h264model.errors import InputError

LABEL_BITS, LABEL_LETTERS = 32, 6  # of the Agilent generator
_FILLERS = {"s", "m", "axi", "axis", "axil", "i", "o", "ni"}
_TO_BITS, _TO_MASK = str.maketrans("LHX", "010"), str.maketrans("LHX", "110")


class Run(NamedTuple):
    """One vector, so many times."""

    count: int  # type: ignore[assignment]
    states: str


def bits_and_mask(outputs: str) -> tuple[int, int]:
    return int(outputs.translate(_TO_BITS), 2), int(outputs.translate(_TO_MASK), 2)


class Port(BaseModel):
    port: str
    direction: Direction
    names: list[str] = Field(min_length=1)  # of its pins
    labels: list[str]  # its short names, one for every 32 pins from the lowest
    stream: str | None = None  # or other interface
    role: str | None = None  # in that: data, valid, araddr and so on
    valid: str | None = None  # the port that must be high for this output to be compared

    @property
    def width(self) -> int:
        return len(self.names)


class Pin(NamedTuple):
    name: str
    port: Port
    bit: int


class Pinout:
    def __init__(self, ports: list[Port]) -> None:
        self.ports = ports
        self.pins = [
            Pin(name, port, port.width - 1 - n)
            for port in ports
            for n, name in enumerate(port.names)
        ]
        self.names = [pin.name for pin in self.pins]
        self.inputs = sum(port.width for port in ports if port.direction == "in")
        self.outputs = len(self.pins) - self.inputs
        self.index = {name: n for n, name in enumerate(self.names)}

    def span(self, port: Port) -> slice:
        first = self.index[port.names[0]]
        return slice(first, first + port.width)

    @cached_property
    def labels(self) -> dict[str, slice]:
        """The pins of each short name, in the pins' order."""
        spans = {}
        for port in self.ports:
            whole = self.span(port)
            for n, label in reversed(list(enumerate(port.labels))):
                end = whole.stop - n * LABEL_BITS
                spans[label] = slice(max(whole.start, end - LABEL_BITS), end)
        return spans


def pinout_of(
    design: Design, renamed: Mapping[str, str], where: str, keywords: Collection[str] = ()
) -> Pinout:
    """`renamed` gives ports the tester's names. No pin gets one of the format's `keywords`."""
    stems = _stems(design, renamed, where, keywords)
    by_role = {(each.owner, each.role): port for port, each in design.connections.items()}
    ports, taken = [], set[str]()
    for name, (is_input, width) in design.ports.items():
        stem, joined = stems[name], design.connections[name]
        ports.append(
            Port(
                port=name,
                direction="in" if is_input else "out",
                names=_pin_names(stem, width),
                labels=list(_labels(stem, -(-width // LABEL_BITS), taken)),
                stream=joined.owner,
                role=joined.role if joined.owner else None,
                valid=by_role[joined.owner, joined.valid] if joined.valid else None,
            )
        )
    return Pinout(ports)


def _pin_names(stem: str, width: int) -> list[str]:
    return [f"{stem}_{bit}" for bit in reversed(range(width))] if width > 1 else [stem]


def _stems(
    design: Design, renamed: Mapping[str, str], where: str, keywords: Collection[str]
) -> dict[str, str]:
    """What each port's pins are called. Testers do not tell upper case from lower."""

    def pins(port: str, stem: str) -> set[str]:
        return set(_pin_names(stem.lower(), design.ports[port].width))

    stems, chosen = {}, set[str]()
    own = [port for port in design.ports if port not in renamed]
    natural = {pin for port in own for pin in pins(port, port)}
    for port in (port for port in design.ports if port in renamed):
        stems[port] = renamed[port]
        for name in sorted(pins(port, stems[port])):
            if name in chosen or name in natural or name in keywords:
                cause = "a word of this format" if name in keywords else "the name of two pins"
                raise InputError(f"{where}: {name} is {cause}; change it under the profile's pins")
            chosen.add(name)

    taken = chosen | set(keywords)
    for port in own:
        if re.fullmatch(r"[A-Za-z_]\w*", port, re.ASCII) and taken.isdisjoint(pins(port, port)):
            stems[port] = port
            taken |= pins(port, port)
    for port in (port for port in own if port not in stems):
        plain = re.sub(r"^(?=\d)|\W", "_", port, flags=re.ASCII)
        choices = chain([plain, f"{plain}_pin"], (f"{plain}_pin{n}" for n in count(2)))
        stems[port] = next(stem for stem in choices if taken.isdisjoint(pins(port, stem)))
        taken |= pins(port, stems[port])
    return stems


def _labels(name: str, parts: int, taken: set[str]) -> Iterator[str]:
    """`s_axis_cur_tdata` becomes CTDATA. Each begins with a letter: STIL names groups by them."""
    words = [word for word in name.split("_") if word and word.lower() not in _FILLERS] or ["pin"]
    stem = name if len(name) <= LABEL_LETTERS else "".join(w[0] for w in words[:-1]) + words[-1]
    stem = stem if stem[0].isalpha() else f"P{stem}"
    for part in range(parts):
        endings = (str(n) if n >= 0 else "" for n in range(part if parts > 1 else -1, 10**5))
        choices = (stem[: LABEL_LETTERS - len(end)].upper() + end for end in endings)
        taken.add(label := next(each for each in choices if each not in taken))
        yield label
