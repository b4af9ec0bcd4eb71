"""An entry of [streams], and its wiring."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar

from pydantic import Field

from h264dv.exchange import Direction, Interface, payload_lows
from h264dv.kit.interfaces.beat_order import OrderedSpec
from h264dv.kit.interfaces.spec import Example, Guess, name_for, prefixes_before
from h264dv.kit.interfaces.wiring import Plug, Port
from h264dv.toml_table import Identifier

_SIDEBANDS = "keep", "strb", "user", "id", "dest"
_SPELLINGS = {
    "valid": ("valid", "vld"),
    "ready": ("ready", "rdy"),
    "data": ("data", "dat"),
    **{role: (role,) for role in ("last", *_SIDEBANDS)},
}
_SUFFIXES = "", "_i", "_o"


class StreamSpec(OrderedSpec):
    section = "streams"
    noun = "stream"
    rank = 0
    guess_rank = 1
    rules: ClassVar[dict[str, str]] = {
        "strb_within_keep": "strb high on a null byte",
        "gapless": "gap inside a packet",
        "packet_gap": "packets too close",
    }

    direction: Direction
    prefix: str = ""
    data: Identifier | None = None
    valid: Identifier | None = None
    valid_n: Identifier | None = None
    ready: Identifier | None = None
    ready_n: Identifier | None = None
    last: Identifier | None = None
    keep: Identifier | None = None
    strb: Identifier | None = None
    user: Identifier | None = None
    id: Identifier | None = None
    dest: Identifier | None = None
    strobe: bool = False
    data_lag: Annotated[int, Field(ge=0, le=16)] = 0
    gapless: bool = False
    packet_gap: Annotated[int, Field(ge=0, le=1000)] = 0

    @property
    def shape(self) -> str:
        return self.direction

    def wire(self, plug: Plug) -> None:
        for role in ("valid", "ready"):
            if getattr(self, role) and getattr(self, f"{role}_n"):
                raise plug.refusal(f"give {role} or {role}_n, not both")
        ports = {"data": self.data or f"{self.prefix}data"}
        ports |= {role: port for role in _SIDEBANDS if (port := self._optional(plug, role))}
        last, ready = self._optional(plug, "last"), self.ready_n or self._optional(plug, "ready")
        if not ready and not self.prefix and plug.finds("ready"):
            ready = "ready"
        if self.direction == "in":
            widths = self._wire_input(plug, ports, last, ready)
        else:
            widths = self._wire_output(plug, ports, last, ready)
        has_last = bool(last) or self.gapless or bool(self.packet_gap)
        plug.settings |= {"direction": self.direction, "beat": widths, "has_last": has_last}
        plug.settings["gapless"] = self.gapless
        self.note_order(plug, widths, has_last)

    def _optional(self, plug: Plug, role: str) -> str | None:
        by_prefix = self.prefix + role
        return getattr(self, role) or (by_prefix if self.prefix and plug.finds(by_prefix) else None)

    @property
    def _valid_port(self) -> str:
        return self.valid_n or self.valid or f"{self.prefix}valid"

    def _wire_input(
        self, plug: Plug, ports: dict[str, str], last: str | None, ready: str | None
    ) -> dict[str, int]:
        if self.data_lag or self.order_by or self.order_packets_by:
            raise plug.refusal("data_lag and the order of scoring are for outputs")
        widths = {role: plug.input(role, port, None) for role, port in ports.items()}
        plug.input("valid", self._valid_port, inverted=bool(self.valid_n))
        if ready:
            plug.output("ready", ready, inverted=bool(self.ready_n))
        else:
            plug.wire("ready", 1, 1)
        if last:
            plug.input("last", last)
        else:
            plug.wire("last")

        lows = payload_lows(widths)
        width = max(lows[role] + widths[role] for role in widths)
        payload = plug.wire("payload", width)
        for role, low in lows.items():
            plug.parts.assigns[plug.signal(role)] = f"{payload} >> {low}"  # it may be a scalar
        if lanes := _lanes(plug, widths):
            # Ones in the null bytes show up a core that looks at them.
            ones = f"({plug.signal('valid')} ? ~{lanes} : 0)"
            plug.parts.assigns[plug.signal("data")] += f" | {ones}"

        signals = {"data": Port(True, width), "last": Port(True, 1), "valid": Port(True, 1)}
        signals["ready"] = Port(False, 1)
        pins = plug.to_core(["last", "valid", "ready"]) | {"data": payload} | plug.to_peer(signals)
        parameters = self._parameters(width) | {"UnknownJunk": "OnPins"}
        plug.link("in_link", parameters, pins, {"t": "offer"})
        plug.batch_peer("source", {"Width": width}, signals)
        return widths

    def _wire_output(
        self, plug: Plug, ports: dict[str, str], last: str | None, ready: str | None
    ) -> dict[str, int]:
        shown, valid = plug.wire("shown"), None if self.data_lag or self.valid_n else "valid"
        data_lanes = plug.signal("lanes") if {"keep", "strb"} & ports.keys() else None
        widths = {}
        for role, port in ports.items():
            lanes = data_lanes if role == "data" else None
            widths[role] = plug.output(role, port, None, valid=valid, when=shown, lanes=lanes)
        plug.output("valid", self._valid_port, inverted=bool(self.valid_n))
        if ready:
            plug.input("ready", ready, inverted=bool(self.ready_n))
        else:
            plug.wire("ready")
        if last:
            plug.output("last", last, valid=valid, when=shown)
        elif ready and (self.gapless or self.packet_gap):
            raise plug.refusal("with a ready, gapless and packet_gap need a `last`")
        else:
            plug.wire("last", 1, 0)

        values = plug.to_core(widths)
        if lanes := _lanes(plug, widths):
            values["data"] += f" & {lanes}"  # a null byte may be anything, also X
        width = plug.packed("payload", values, widths)
        stray = "|({strb} & ~{keep})" if {"keep", "strb"} <= widths.keys() else "1'b0"
        pins = plug.to_core(["last", "valid", "ready", "shown"]) | plug.collector(width)
        pins |= {"data": plug.signal("payload"), "stray_strb": stray.format(**values)}
        parameters = self._parameters(width) | {
            "HasReady": int(bool(ready)),
            "Lag": self.data_lag,
            "EndsWithValid": int(not last and (self.gapless or self.packet_gap > 0)),
        }
        link = plug.link("out_link", parameters, pins, {"t": "accept"})
        plug.parts.beat_number = f"{link}.beat_number"
        return widths

    def _parameters(self, width: int) -> dict[str, int | str]:
        flags = {"Strobe": int(self.strobe), "Gapless": int(self.gapless)}
        return {"Width": width, **flags, "PacketGap": self.packet_gap}

    def example(self, interface: Interface) -> Example:
        stream = [(interface.name, interface.widths["data"])]
        return Example(given=stream) if self.direction == "in" else Example(wanted=stream)

    @classmethod
    def guess(cls, ports: Mapping[str, Port]) -> Iterator[Guess]:
        for ending in (word + suffix for word in _SPELLINGS["valid"] for suffix in _SUFFIXES):
            for prefix in prefixes_before(ending, ports):
                if guess := _guess_at(prefix, ports):
                    yield guess
        yield from _guess_fifo(ports)


def _lanes(plug: Plug, widths: dict[str, int]) -> str | None:
    """The signal that marks the bits of data which count."""
    roles = [role for role in ("keep", "strb") if role in widths]
    if not roles:
        return None
    count = widths[roles[0]]
    if widths["data"] % count or widths[roles[-1]] != count:
        raise plug.refusal(f"{' and '.join(roles)} must have one bit for each byte of the data")
    return plug.lanes("lanes", widths["data"], " & ".join(map(plug.signal, roles)), count)


def _guess_at(prefix: str, ports: Mapping[str, Port]) -> Guess | None:
    found = {}
    for role, words in _SPELLINGS.items():
        names = [prefix + word + suffix for word in words for suffix in _SUFFIXES]
        names += [prefix.rstrip("_")] * (role == "data")  # as `sum` beside `sum_valid`
        if port := next((name for name in names if name in ports), None):
            found[role] = port
    inward = ports[found["valid"]].is_input
    found = {r: p for r, p in found.items() if ports[p].is_input == (inward != (r == "ready"))}
    if "data" not in found or ports[found["valid"]].width != 1:
        return None
    if "ready" not in found and found["data"] == prefix.rstrip("_"):
        return None  # a level and its flag, which plain pins serve better
    table: dict[str, Any] = {"direction": "in" if inward else "out", "prefix": prefix}
    table |= {role: port for role, port in found.items() if port != prefix + role or not prefix}
    return Guess(name_for(prefix, table["direction"]), table, list(found.values()))


def _guess_fifo(ports: Mapping[str, Port]) -> Iterator[Guess]:
    for name, direction, words in (
        ("write", "in", {"data": "wr_data wdata din", "valid": "wr_en push", "ready_n": "full"}),
        ("read", "out", {"data": "rd_data rdata dout", "ready": "rd_en pop", "valid_n": "empty"}),
    ):
        found = {
            role: word + suffix
            for role, text in words.items()
            for word in text.split()
            for suffix in _SUFFIXES
            if word + suffix in ports
        }
        if len(found) == len(words):
            lag = {"data_lag": int(found["ready"].startswith("rd_en"))} if "ready" in found else {}
            table = {"direction": direction, **found, "strobe": True, **lag}
            yield Guess(name, table, list(found.values()))


KINDS = [StreamSpec]
