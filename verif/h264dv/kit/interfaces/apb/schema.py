"""An entry of [buses] for APB registers, and its wiring."""

from collections.abc import Callable, Iterator, Mapping

from h264dv.kit.interfaces.register_bus import RegisterBusSpec
from h264dv.kit.interfaces.spec import Guess, name_for, prefixes_before
from h264dv.kit.interfaces.wiring import Plug, Port

_OPTIONAL_INPUTS = "pprot", "pstrb"
_CASES: tuple[Callable[[str], str], ...] = str.lower, str.upper


def _signals(address: int, data: int) -> dict[str, Port]:
    """As the core sees them."""
    inputs = {"psel": 1, "penable": 1, "pwrite": 1, "paddr": address, "pprot": 3}
    inputs |= {"pwdata": data, "pstrb": data // 8}
    outputs = {"pready": 1, "pslverr": 1, "prdata": data}
    return {role: Port(role in inputs, bits) for role, bits in (inputs | outputs).items()}


class ApbSpec(RegisterBusSpec):
    kind_name = "apb"

    def wire(self, plug: Plug) -> None:
        spelt = str.upper if plug.finds(f"{self.prefix}PSEL") else str.lower
        ports = {role: self.prefix + spelt(role) for role in _signals(32, 32)}
        address = plug.width_of(ports["paddr"], range(1, 33), 32)
        data = plug.width_of(ports["pwdata"], (8, 16, 32), 32)
        signals = _signals(address, data)
        for role, (is_input, width) in signals.items():
            if is_input:
                join = plug.optional_input if role in _OPTIONAL_INPUTS else plug.input
                join(role, ports[role], width)

        # Each output means something only in its own clocks of a transfer.
        moments = {role: plug.wire(role) for role in ("accessing", "ending", "reading")}
        for role, default, when in (("pready", 1, "accessing"), ("pslverr", 0, "ending")):
            if plug.finds(ports[role]):
                plug.output(role, ports[role], when=moments[when])
            else:
                plug.wire(role, 1, default)
        plug.output("prdata", ports["prdata"], data, when=moments["reading"])

        parameters = {"AddressBits": address, "DataBits": data}
        pins = plug.to_core(signals) | plug.to_peer(signals) | moments
        plug.link("apb_link", parameters, pins, {"request": "offer", "response": "watch"})
        plug.batch_peer("apb", parameters, signals)
        self.note_registers(plug, address, data, "pstrb" in plug.widths)

    @classmethod
    def guess(cls, ports: Mapping[str, Port]) -> Iterator[Guess]:
        for spelt in _CASES:
            for prefix in prefixes_before(spelt("psel"), ports):
                names = (prefix + spelt(role) for role in _signals(32, 32))
                table = {"kind": cls.kind_name, "prefix": prefix}
                yield Guess(name_for(prefix, "registers"), table, [n for n in names if n in ports])


KINDS = [ApbSpec]
