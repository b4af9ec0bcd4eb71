"""Joins a core's ports to the harness, and collects the Verilog that each interface needs there."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from h264dv.exchange import ChannelPlace, Interface, Side, payload_lows
from h264model.errors import InputError


class Port(NamedTuple):
    is_input: bool
    width: int


class Connection(NamedTuple):
    signal: str  # an expression of the harness
    owner: str | None = None  # the interface
    role: str | None = None  # in that: data, valid, araddr and so on
    valid: str | None = None  # the role of the signal that says when this output means something
    care: str = "0"  # of an output: the bits that a tester compares, in this clock


class Instance(NamedTuple):
    module: str
    name: str
    parameters: dict[str, int | str]
    pins: dict[str, str]  # beside its clock, reset and cycle


@dataclass
class Parts:
    """An interface's share of the harness."""

    wires: dict[str, int] = field(default_factory=dict)
    assigns: dict[str, str] = field(default_factory=dict)
    peer_signals: dict[str, Port] = field(default_factory=dict)  # an input is the peer's to drive
    instances: list[Instance] = field(default_factory=list)
    batch_peers: list[Instance] = field(default_factory=list)
    news: list[str] = field(default_factory=list)  # counters that Python waits for
    batch_news: list[str] = field(default_factory=list)
    shown: list[str] = field(default_factory=list)  # in the waves, beside its ports
    shown_data: str | None = None  # the one of those that has the fields of a beat
    scored_bits: int = 0  # of the data, if the scoreboard takes beats here
    beat_number: str | None = None  # of the scored beat that the core has on its pins


class Wired(NamedTuple):
    interface: Interface
    parts: Parts


@dataclass
class Wiring:
    """All ports of a core. Each is joined once."""

    path: Path  # of core.toml
    top: str
    ports: Mapping[str, Port]
    named: Collection[str]  # the ports that core.toml names, which no prefix may take
    width_inside: Callable[[str], int | None]  # of a signal, by its path below the top module
    is_a_copy: bool  # the sources are a user's edit, from which a signal may be missing
    connections: dict[str, Connection] = field(default_factory=dict)

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}")

    def join(
        self, port: str, connection: Connection, key: str, is_input: bool, width: int | None = 1
    ) -> int:
        """`key` is the place in core.toml. Returns the port's width; None allows any."""
        if port not in self.ports:
            raise self.refusal(f"module {self.top} has no port {port} for {key}")
        if port in self.connections:
            raise self.refusal(f"port {port} is mapped twice")
        if self.ports[port].is_input != is_input:
            direction = "input" if is_input else "output"
            raise self.refusal(f"port {port} must be an {direction} for {key}")
        if width not in (None, self.ports[port].width):
            size = "be one bit wide" if width == 1 else f"have a width of {width}"
            raise self.refusal(f"port {port} must {size} for {key}")
        self.connections[port] = connection
        return self.ports[port].width


class Plug:
    """The wiring of one interface. In the harness its signal for a role is NAME_ROLE."""

    def __init__(self, wiring: Wiring, name: str, key: str, waived_bits: int) -> None:
        self.wiring, self.name, self.key = wiring, name, key
        self.parts = Parts()
        self.widths: dict[str, int] = {}
        self.channels: list[ChannelPlace] = []
        self.settings: dict[str, Any] = {}
        self.tally = f"u_{name}.u_tally"
        self._waived_bits = waived_bits

    def refusal(self, cause: str) -> InputError:
        return self.wiring.refusal(f"{self.key}: {cause}")

    def finds(self, port: str) -> bool:
        """Whether the core has this optional port, and core.toml has no other use for it."""
        return port in self.wiring.ports and port not in self.wiring.named

    def width_of(self, port: str, allowed: Collection[int], default: int) -> int:
        width = self.wiring.ports.get(port, Port(True, default)).width
        if width not in allowed:
            raise self.wiring.refusal(f"port {port} cannot be {width} bits wide for {self.key}")
        return width

    def signal(self, role: str) -> str:
        return f"{self.name}_{role}"

    def peer(self, role: str) -> str:
        return f"h264dv_{self.name}_{role}"

    def wire(self, role: str, width: int = 1, value: str | int | None = None) -> str:
        self.parts.wires[signal := self.signal(role)] = width
        if value is not None:
            self.parts.assigns[signal] = str(value)
        return signal

    def input(self, role: str, port: str, width: int | None = 1, inverted: bool = False) -> int:
        connection = Connection("!" * inverted + self.signal(role), self.name, role)
        return self._join(role, port, connection, True, width)

    def output(
        self,
        role: str,
        port: str,
        width: int | None = 1,
        *,
        inverted: bool = False,
        valid: str | None = None,
        when: str | None = None,
        lanes: str | None = None,
    ) -> int:
        """A tester compares it while `valid` is high, or the signal `when`; and only in `lanes`."""
        signal = self.wire(f"{role}_n") if inverted else self.signal(role)
        connection = Connection(signal, self.name, role, valid)
        width = self._join(role, port, connection, False, width)
        when = when or (self.signal(valid) if valid else "1'b1")
        care = f"{{{width}{{{when}}}}}" + (f" & {lanes}" if lanes else "")
        self.wiring.connections[port] = connection._replace(care=care)
        if inverted:
            self.parts.assigns[self.signal(role)] = f"!{signal}"
        return width

    def optional_input(self, role: str, port: str, width: int | None, absent: int = 1) -> int:
        """Without the port the signal has the width `absent`, and goes nowhere."""
        if self.finds(port):
            return self.input(role, port, width)
        self.wire(role, width or absent)
        return width or absent

    def optional_output(
        self, role: str, port: str, width: int | None, default: str | int, valid: str | None
    ) -> int:
        if self.finds(port):
            return self.output(role, port, width, valid=valid)
        self.wire(role, width or 1, default)
        return width or 1

    def _join(
        self, role: str, port: str, connection: Connection, is_input: bool, width: int | None
    ) -> int:
        self.widths[role] = width = self.wiring.join(port, connection, self.key, is_input, width)
        self.wire(role, width)
        return width

    def lanes(self, role: str, width: int, strobes: str, count: int) -> str:
        """A signal with each of `count` strobes spread over its share of `width` bits."""
        pins = {"strobes": strobes, "bits": (signal := self.wire(role, width))}
        self.instance("lanes", {"Width": width, "Lanes": count}, pins, role)
        return signal

    def packed(self, role: str, values: Mapping[str, str], widths: dict[str, int]) -> int:
        """A signal that has these values where kit/beats.py looks for them. Returns its width."""
        pieces, end = list[str](), 0
        for name, low in payload_lows(widths).items():
            pieces += [f"{low - end}'d0"] * (low > end) + [values[name]]
            end = low + widths[name]
        self.wire(role, end, f"{{{', '.join(reversed(pieces))}}}")
        return end

    def instance(
        self, module: str, parameters: Mapping[str, int | str], pins: dict[str, str], part: str = ""
    ) -> str:
        """Under both transports. Returns its name."""
        name = "_".join(filter(None, ["u", self.name, part]))
        self.parts.instances.append(Instance(f"h264dv_{module}", name, dict(parameters), pins))
        return name

    def link(
        self,
        module: str,
        parameters: Mapping[str, int | str],
        pins: dict[str, str],
        channels: Mapping[str, Side],
        part: str = "",
    ) -> str:
        """The module that stalls, checks and counts. Its channel X is its instance u_X."""
        name = self.instance(module, {**parameters, "Waived": self._waived_bits}, pins, part)
        self.channels += [ChannelPlace(c, side, f"{name}.u_{c}") for c, side in channels.items()]
        return name

    def to_core(self, roles: Collection[str]) -> dict[str, str]:
        return {role: self.signal(role) for role in roles}

    def to_peer(self, signals: Mapping[str, Port]) -> dict[str, str]:
        """A link's pins peer_ROLE."""
        self.parts.peer_signals |= {self.peer(role): port for role, port in signals.items()}
        return {f"peer_{role}": self.peer(role) for role in signals}

    def batch_peer(
        self,
        module: str,
        parameters: Mapping[str, int | str],
        roles: Collection[str],
        part: str = "",
        pins: Mapping[str, str] | None = None,
        has_status: bool = True,
    ) -> None:
        """Python finds it as h264dv_NAME, and may wait for a change of its `status`."""
        name = "_".join(filter(None, ["h264dv", self.name, part]))
        named = {"Name": f'"{self.name}"', **parameters}
        joined = {role: self.peer(role) for role in roles} | dict(pins or {})
        self.parts.batch_peers.append(Instance(f"h264dv_{module}", name, named, joined))
        self.parts.batch_news += [f"{name}.status"] * has_status

    def collector(self, width: int) -> dict[str, str]:
        """The pins through which a link hands beats to the scoreboard."""
        signals = {"data": Port(False, width), "last": Port(False, 1), "valid": Port(False, 1)}
        self.parts.scored_bits = self.widths.get("data", width)
        self.batch_peer("collector", {"Width": width}, signals)
        return self.to_peer(signals)
