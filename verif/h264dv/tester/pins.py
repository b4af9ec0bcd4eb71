"""A core's ports as a tester's pins.

A vector is a string with a state for each pin: the clock, the other inputs, then the outputs, the
highest bit of a port first. Inputs are 0 or 1, which on the clock is a pulse.
Outputs are L, H or X.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from pydantic import BaseModel, Field

from h264dv.exchange import Direction
from h264dv.flow.design import Design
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
    stream: str | None = None  # or bus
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


def pinout_of(design: Design, renamed: Mapping[str, str], where: str) -> Pinout:
    """`renamed` gives ports the tester's names. It may serve several cores."""
    by_signal = {signal: port for port, signal in design.connections.items()}
    owners = [stream.name for stream in design.streams] + [bus.name for bus in design.buses]
    ports, taken = [], set[str]()
    for name, (is_input, width) in design.ports.items():
        stem = renamed.get(name, name)
        owner, _, role = design.connections[name].rpartition("_")
        valid = by_signal.get(f"{owner}_{_valid_of(role)}") if not is_input else None
        ports.append(
            Port(
                port=name,
                direction="in" if is_input else "out",
                names=[f"{stem}_{bit}" for bit in reversed(range(width))] if width > 1 else [stem],
                labels=list(_labels(stem, -(-width // LABEL_BITS), taken)),
                stream=owner if owner in owners else None,
                role=role if owner in owners else None,
                valid=valid,
            )
        )
    pinout = Pinout(ports)
    for name, count in Counter(name.lower() for name in pinout.names).items():
        if count > 1 or not re.fullmatch(r"[a-z_]\w*", name, re.ASCII):
            cause = "is the name of two pins" if count > 1 else "cannot be a pin's name"
            raise InputError(f"{where}: {name} {cause}; rename its port under [pins] of a profile")
    return pinout


def _valid_of(role: str) -> str | None:
    if role.endswith(("valid", "ready")):
        return None
    channel = re.match("ar|r|b|", role)
    return f"{channel[0] if channel else ''}valid"


def _labels(name: str, count: int, taken: set[str]) -> Iterator[str]:
    """`s_axis_cur_tdata` becomes CTDATA."""
    words = [word for word in name.split("_") if word and word.lower() not in _FILLERS] or ["pin"]
    stem = name if len(name) <= LABEL_LETTERS else "".join(w[0] for w in words[:-1]) + words[-1]
    for part in range(count):
        endings = (str(n) if n >= 0 else "" for n in range(part if count > 1 else -1, 10**5))
        choices = (stem[: LABEL_LETTERS - len(end)].upper() + end for end in endings)
        taken.add(label := next(each for each in choices if each not in taken))
        yield label
