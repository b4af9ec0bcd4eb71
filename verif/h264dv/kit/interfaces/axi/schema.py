"""An entry of [buses] for an AXI4 master, and its wiring."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from h264dv.exchange import Interface, Side
from h264dv.kit.interfaces.spec import Example, Guess, Spec, name_for, prefixes_before
from h264dv.kit.interfaces.wiring import Plug, Port

_DATA_WIDTHS = 8, 16, 32, 64, 128, 256, 512, 1024
_HINTS = "lock", "cache", "prot", "qos", "region", "user"  # these need only hold still
_ADDRESS = "id", "addr", "len", "size", "burst", "valid", "ready"
_OTHERS = (
    *("rid", "rdata", "rresp", "rlast", "rvalid", "rready"),
    *("wdata", "wstrb", "wlast", "wuser", "wvalid", "wready", "bid", "bresp", "bvalid", "bready"),
)
_INCREMENTING = 1
_NOISE = Port(False, 32)


class AxiSpec(Spec):
    section = "buses"
    kind_name = "axi"
    noun = "bus"
    rank = 1
    rules: ClassVar[dict[str, str]] = {
        "burst_form": "burst of a wrong form",
        "burst_in_4k": "burst across 4 KiB",
        "allowed_reads": "read outside what the test allows",
        "last_in_place": "WLAST out of place",
        "strobes_in_lanes": "strobe outside the burst's bytes",
        "wvalid_before_awready": "WVALID waits for AWREADY",
        "awvalid_before_wready": "AWVALID waits for WREADY",
    }
    is_guarded: ClassVar[bool] = True  # else it reads anywhere, in plain bursts, and never writes

    prefix: str = ""

    def wire(self, plug: Plug) -> None:
        writes = self.is_guarded and plug.finds(f"{self.prefix}awvalid")
        reads = not writes or plug.finds(f"{self.prefix}arvalid")
        first = self.prefix + ("r" if reads else "w")
        data = plug.width_of(f"{first}data", _DATA_WIDTHS, 32)
        address = plug.width_of(f"{self.prefix}a{first[-1]}addr", range(1, 65), 32)
        plug.settings |= {"data_bits": data, "address_bits": address, "guarded": self.is_guarded}

        halves = [self._wire_reads(plug, address, data, writes)] if reads else []
        halves += [self._wire_writes(plug, address, data)] if writes else []
        parts = {
            role: [f"{half}.{role}" for half in halves]
            for role in ("moving", "stalling", "idling", "broken")
        }
        pins = {
            "moving": " + ".join(f"{{1'b0, {each}}}" for each in parts["moving"]),
            "stalling": " || ".join(parts["stalling"]),
            "idling": " || ".join(parts["idling"]),
            "broken": f"{{{', '.join(reversed(parts['broken']))}}}",
        }
        plug.tally = plug.instance("tally", {"Channels": len(plug.channels)}, pins)

    def _wire_address(self, plug: Plug, channel: str, address: int, data: int) -> dict[str, Port]:
        """Its signals, as the core sees them."""
        port, valid = self.prefix + channel, f"{channel}valid"
        plug.output(f"{channel}addr", f"{port}addr", address, valid=valid)
        whole_bus = (data // 8).bit_length() - 1
        defaults = {"id": (None, 0), "len": (8, 0), "size": (3, whole_bus)}
        defaults["burst"] = 2, _INCREMENTING
        widths = {"addr": address} | {
            role: plug.optional_output(channel + role, port + role, width, default, valid)
            for role, (width, default) in defaults.items()
        }
        plug.output(valid, f"{port}valid")
        plug.input(f"{channel}ready", f"{port}ready")
        hints = {
            channel + role: plug.output(channel + role, port + role, None, valid=valid)
            for role in _HINTS
            if plug.finds(port + role)
        }
        joined = ", ".join([*map(plug.signal, hints), "1'b0"])
        plug.wire(f"{channel}hints", sum(hints.values()) + 1, f"{{{joined}}}")
        signals = {channel + role: Port(False, width) for role, width in widths.items()}
        return signals | {valid: Port(False, 1), f"{channel}ready": Port(True, 1)}

    def _inputs(self, plug: Plug, required: dict[str, int], optional: dict[str, int]) -> None:
        for role, width in required.items():
            plug.input(role, self.prefix + role, width)
        for role, width in optional.items():
            plug.optional_input(role, self.prefix + role, width)

    def _parameters(self, plug: Plug, channel: str) -> dict[str, int | str]:
        wires = plug.parts.wires
        return {
            "AddressBits": wires[plug.signal(f"{channel}addr")],
            "DataBits": plug.settings["data_bits"],
            "IdBits": wires[plug.signal(f"{channel}id")],
        }

    def _link_parameters(self, plug: Plug, channel: str, id_role: str) -> dict[str, int | str]:
        """A core that has no ID on the responses must get them in order."""
        hints = plug.parts.wires[plug.signal(f"{channel}hints")]
        more = {"HintBits": hints, "Reorders": int(self.is_guarded and id_role in plug.widths)}
        return self._parameters(plug, channel) | more

    def _wire_reads(self, plug: Plug, address: int, data: int, writes: bool) -> str:
        signals = self._wire_address(plug, "ar", address, data)
        required = {"rdata": data, "rvalid": 1}
        optional = {"rid": signals["arid"].width, "rresp": 2, "rlast": 1}
        self._inputs(plug, required, optional)
        plug.output("rready", f"{self.prefix}rready")
        signals |= {role: Port(True, width) for role, width in (required | optional).items()}
        signals["rready"] = Port(False, 1)

        peer = signals | {"rnoise": _NOISE}
        parameters = self._link_parameters(plug, "ar", "rid")
        parameters |= {"Name": f'"{plug.name}"', "Guarded": int(self.is_guarded)}
        pins = plug.to_core([*signals, "arhints"]) | plug.to_peer(peer)
        link = plug.link("axi_read_link", parameters, pins, {"ar": "accept", "r": "offer"}, "read")
        pins = {"stored": plug.peer("bvalid") if writes else "1'b0"}
        parameters = self._parameters(plug, "ar")
        plug.batch_peer("axi_read", parameters, peer, "read", pins, has_status=False)
        return link

    def _wire_writes(self, plug: Plug, address: int, data: int) -> str:
        roles = [*self._wire_address(plug, "aw", address, data), "awhints"]
        prefix, lanes = self.prefix, data // 8
        id_bits = plug.parts.wires[plug.signal("awid")]
        plug.optional_output("wstrb", f"{prefix}wstrb", lanes, f"{{{lanes}{{1'b1}}}}", "wvalid")
        strobed = plug.lanes("wlanes", data, plug.signal("wstrb"), lanes)
        plug.output("wdata", f"{prefix}wdata", data, valid="wvalid", lanes=strobed)
        if "awlen" in plug.widths:
            plug.output("wlast", f"{prefix}wlast", valid="wvalid")
        else:
            plug.optional_output("wlast", f"{prefix}wlast", 1, 1, "wvalid")
        user_bits = plug.optional_output("wuser", f"{prefix}wuser", None, 0, "wvalid")
        plug.output("wvalid", f"{prefix}wvalid")
        plug.output("bready", f"{prefix}bready")
        self._inputs(plug, {"wready": 1, "bvalid": 1}, {"bid": id_bits, "bresp": 2})
        roles += [role for role in _OTHERS if role[0] != "r"]

        beat = {"data": data, "strb": lanes, "address": 64, "id": id_bits}
        peer = {f"w{role}": Port(False, width) for role, width in beat.items()}
        peer |= {"wlast": Port(False, 1), "wvalid": Port(False, 1), "wready": Port(True, 1)}
        peer |= {"bid": Port(True, id_bits), "bresp": Port(True, 2), "bvalid": Port(True, 1)}
        peer |= {"bready": Port(False, 1), "bnoise": _NOISE}
        pins = plug.to_core(roles) | plug.to_peer(peer)
        pins["wdata"] += f" & {strobed}"  # a byte without a strobe may be anything, also X
        parameters = self._link_parameters(plug, "aw", "bid") | {"UserBits": user_bits}
        channels: dict[str, Side] = {"aw": "accept", "w": "accept", "b": "offer"}
        link = plug.link("axi_write_link", parameters, pins, channels, "write")
        parameters = {"DataBits": data, "IdBits": id_bits}
        plug.batch_peer("axi_write", parameters, peer, "write", has_status=False)

        width = plug.packed("written", {role: plug.peer(f"w{role}") for role in beat}, beat)
        scored = {"data": plug.signal("written"), "last": plug.peer("wlast")}
        scored["valid"] = f"{plug.peer('wvalid')} && {plug.peer('wready')}"
        plug.collector(width)
        plug.parts.assigns |= {plug.peer(role): value for role, value in scored.items()}
        plug.settings["beat"] = beat
        return link

    def example(self, interface: Interface) -> Example:
        size = min(4096, 1 << interface.settings["address_bits"])
        store = f'self.memory("{interface.name}").store(0x0, self.rng.bytes({size}))'
        return Example(steps=[f"{store}  # the core may read only what is stored"])

    @classmethod
    def guess(cls, ports: Mapping[str, Port]) -> Iterator[Guess]:
        roles = [channel + role for channel in ("ar", "aw") for role in (*_ADDRESS, *_HINTS)]
        outputs = {name: port for name, port in ports.items() if not port.is_input}
        prefixes = prefixes_before("arvalid", outputs) + prefixes_before("awvalid", outputs)
        for prefix in dict.fromkeys(prefixes):
            found = [prefix + role for role in (*roles, *_OTHERS) if prefix + role in ports]
            yield Guess(name_for(prefix, "memory"), {"kind": "axi", "prefix": prefix}, found)


class AxiReadSpec(AxiSpec):
    """For a core that must cope with reads that get an error response."""

    kind_name = "axi_read"
    is_guarded = False

    @classmethod
    def guess(cls, ports: Mapping[str, Port]) -> Iterator[Guess]:
        return iter(())


KINDS = [AxiSpec, AxiReadSpec]
