"""The keys of core.toml that let a stream be scored out of order."""

import re
from typing import Annotated

from pydantic import Field

from h264dv.kit.interfaces.spec import Spec
from h264dv.kit.interfaces.wiring import Plug

_KEY = r"^(\w+)(?:\[(\d{1,6}):(\d{1,6})\])?$"
Key = Annotated[str, Field(pattern=_KEY)]


class OrderedSpec(Spec):
    order_by: Key | None = None
    order_packets_by: Key | None = None

    def note_order(self, plug: Plug, widths: dict[str, int], has_last: bool) -> None:
        if self.order_by and self.order_packets_by:
            raise plug.refusal("give order_by or order_packets_by, not both")
        if self.order_packets_by and not has_last:
            raise plug.refusal("order_packets_by needs packets, and there is no `last`")
        if not (match := re.match(_KEY, self.order_by or self.order_packets_by or "")):
            return
        signal = match[1]
        if signal not in widths:
            raise plug.refusal(f"no signal {signal} to order by; there are: {', '.join(widths)}")
        high, low = (int(match[2]), int(match[3])) if match[2] else (widths[signal] - 1, 0)
        if not low <= high < widths[signal]:
            raise plug.refusal(f"{signal} has no bits {high}:{low} to order by")
        plug.settings["key"] = [signal, low, high - low + 1, bool(self.order_packets_by)]
