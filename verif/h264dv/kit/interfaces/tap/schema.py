"""An entry of [taps], and its wiring."""

from typing import Annotated

from pydantic import Field

from h264dv.kit.interfaces.beat_order import OrderedSpec
from h264dv.kit.interfaces.wiring import Plug

SignalPath = Annotated[str, Field(pattern=r"^[A-Za-z_]\w*(\[\d+\]\.\w+|\.\w+)*$")]


class TapSpec(OrderedSpec):
    section = "taps"
    noun = "tap"
    rank = 3

    prefix: str = ""
    data: SignalPath | Annotated[list[SignalPath], Field(min_length=1)] | None = None
    valid: SignalPath | None = None
    ready: SignalPath | None = None
    last: SignalPath | None = None

    def wire(self, plug: Plug) -> None:
        inside = plug.wiring.width_inside
        data = [self.data] if isinstance(self.data, str) else self.data or [f"{self.prefix}data"]
        flags = {"valid": self.valid or f"{self.prefix}valid"}
        for role, path in (("ready", self.ready), ("last", self.last)):
            if path or (self.prefix and inside(self.prefix + role)):
                flags[role] = path or self.prefix + role

        if missing := [path for path in [*data, *flags.values()] if not inside(path)]:
            if not plug.wiring.is_a_copy:
                raise plug.refusal(f"module {plug.wiring.top} has no signal {missing[0]}")
            plug.settings["is_missing"] = True
            plug.tally = ""
            return
        for role, path in flags.items():
            if inside(path) != 1:
                raise plug.refusal(f"{path} must be one bit wide for {role}")

        widths = {"data": sum(inside(path) or 0 for path in data)}
        pins = {"ready": "1'b1", "last": "1'b0"} | {r: f"dut.{path}" for r, path in flags.items()}
        pins["data"] = plug.wire("data", widths["data"], f"{{dut.{', dut.'.join(data)}}}")
        pins |= plug.collector(widths["data"])
        plug.link("tap_link", {"Width": widths["data"]}, pins, {"t": "watch"})
        plug.settings |= {"beat": widths, "has_last": "last" in flags}
        plug.parts.scored_bits = widths["data"]
        plug.parts.shown = [*data, *flags.values()]
        plug.parts.shown_data = data[0] if len(data) == 1 else None
        self.note_order(plug, widths, "last" in flags)


KINDS = [TapSpec]
