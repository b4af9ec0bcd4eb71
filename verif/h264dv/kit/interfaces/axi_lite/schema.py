"""An entry of [buses] for AXI4-Lite registers, and its wiring."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from h264dv.exchange import Side
from h264dv.kit.interfaces.register_bus import RegisterBusSpec
from h264dv.kit.interfaces.spec import Guess, name_for, prefixes_before
from h264dv.kit.interfaces.wiring import Plug, Port

_CHANNELS: dict[str, Side] = {
    "aw": "offer",
    "w": "offer",
    "b": "accept",
    "ar": "offer",
    "r": "accept",
}
_OPTIONAL = "awprot", "arprot", "wstrb", "bresp", "rresp"


def _signals(address: int, data: int) -> dict[str, Port]:
    """As the core sees them."""
    inputs = {"awaddr": address, "awprot": 3, "awvalid": 1}
    inputs |= {"wdata": data, "wstrb": data // 8, "wvalid": 1, "bready": 1}
    inputs |= {"araddr": address, "arprot": 3, "arvalid": 1, "rready": 1}
    outputs = {"awready": 1, "wready": 1, "bresp": 2, "bvalid": 1}
    outputs |= {"arready": 1, "rdata": data, "rresp": 2, "rvalid": 1}
    return {role: Port(role in inputs, bits) for role, bits in (inputs | outputs).items()}


class AxiLiteSpec(RegisterBusSpec):
    kind_name = "axi_lite"
    rules: ClassVar[dict[str, str]] = {
        "answer_after_request": "answer before the request",
        "answer_to_a_request": "answer without a request",
        "no_exokay": "EXOKAY on AXI4-Lite",
    }

    def wire(self, plug: Plug) -> None:
        address = plug.width_of(f"{self.prefix}awaddr", range(2, 65), 32)
        data = plug.width_of(f"{self.prefix}wdata", (32, 64), 32)
        signals = _signals(address, data)
        for role, (is_input, width) in signals.items():
            port = self.prefix + role
            valid = None if role.endswith(("valid", "ready")) else f"{role[0]}valid"
            if is_input:
                (plug.optional_input if role in _OPTIONAL else plug.input)(role, port, width)
            elif role in _OPTIONAL:
                plug.optional_output(role, port, width, 0, valid)
            else:
                plug.output(role, port, width, valid=valid)
        parameters = {"AddressBits": address, "DataBits": data}
        pins = plug.to_core(signals) | plug.to_peer(signals)
        plug.link("axi_lite_link", parameters, pins, _CHANNELS)
        plug.batch_peer("axi_lite", parameters, signals)
        self.note_registers(plug, address, data, "wstrb" in plug.widths)

    @classmethod
    def guess(cls, ports: Mapping[str, Port]) -> Iterator[Guess]:
        for prefix in prefixes_before("awvalid", ports):
            found = [prefix + role for role in _signals(32, 32) if prefix + role in ports]
            needed = {prefix + role for role in _signals(32, 32) if role not in _OPTIONAL}
            is_slave = ports[f"{prefix}awvalid"].is_input
            if is_slave and needed <= ports.keys() and f"{prefix}awlen" not in ports:
                table = {"kind": cls.kind_name, "prefix": prefix}
                yield Guess(name_for(prefix, "registers"), table, found)


KINDS = [AxiLiteSpec]
