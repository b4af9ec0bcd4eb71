"""The harness's link between the core and a peer, which stalls, checks and counts.

It is the same Verilog under both transports, so a peer only moves beats.
"""

import zlib
from collections.abc import Iterable
from typing import Any, NamedTuple, NoReturn

import cocotb
from cocotb.triggers import Timer

from h264dv.exchange import CLOCK_NS, Bus, Failure, Rule, Stream
from h264dv.kit.job import fail, harness, record_failure, this_cycle, this_job, wait_cycles
from h264dv.kit.opening import note_step
from h264dv.kit.stalls import Stalls

# The channels of each kind, in the order of the link's tally, and whether the core drives valid.
_CHANNELS = {
    "in": {"t": False},
    "out": {"t": True},
    "axi_lite": {"aw": False, "w": False, "b": True, "ar": False, "r": True},
    "axi_read": {"ar": True, "r": False},
}
_RULES_PER_CHANNEL = 16
# A ready that wandered through every idle clock would leave a tester pattern no vector to repeat.
_RESTLESS_IN_A_PATTERN = 16


class Counts(NamedTuple):
    beats: int
    stalled: int  # clocks with valid and no ready
    idle: int  # clocks in which an input was ready and the bench held its beat back


class Channel:
    """One pair of valid and ready."""

    def __init__(self, link: "Link", name: str, from_core: bool, hdl: Any) -> None:
        self.link, self.name, self.from_core, self.hdl = link, name, from_core, hdl

    def __str__(self) -> str:
        port = self.link.port
        if isinstance(port, Stream):
            return f"stream {port.name}"
        return f"bus {port.name}, channel {self.name.upper()}"

    def offers(self) -> int:
        """The clocks so far in which the core raised valid."""
        return int(self.hdl.offers.value)

    def hold(self, held: bool) -> None:
        """Ready stays low from the next clock on, also in a reset."""
        self.hdl.hold.value = held

    def report(self, rule: Rule, time_ns: int | None = None) -> NoReturn:
        if self.from_core == (rule is Rule.KNOWN_READY):
            fail("kit error", f"{self}: the kit's own peer broke a rule: {rule.value}", time_ns)
        fail(rule.value, f"{self}: {rule.value} (rule {rule.name.lower()})", time_ns)


class Link:
    def __init__(self, port: Stream | Bus) -> None:
        self.port, self.name = port, port.name
        self._link: Any = getattr(harness(), f"u_{port.name}")
        self._tally = self._link.u_tally
        kind = port.direction if isinstance(port, Stream) else port.kind
        self.channels = [
            Channel(self, name, from_core, getattr(self._link, f"u_{name}"))
            for name, from_core in _CHANNELS[kind].items()
        ]
        cocotb.start_soon(self._follow_rules())

    def start(self) -> None:
        """Called as the first reset ends. From here on, the same stimulus meets the same stalls."""
        order = this_job().order
        for channel in self.channels:
            seed = zlib.crc32(f"{order.seed} {order.test} {self.name} {channel.name}".encode())
            channel.hdl.u_pauses.seed.value = seed or 1
            if channel.from_core and this_job().capturing:
                channel.hdl.restless.value = _RESTLESS_IN_A_PATTERN

    def waives(self, rule: Rule) -> bool:
        return bool(self.port.waived & rule.bit)

    def set_stalls(self, stalls: Stalls) -> None:
        note_step(self.name, "set_stalls", stalls)
        for channel in self.channels:
            channel.hdl.u_pauses.chance.value = round(stalls.chance * 2**16)
            channel.hdl.u_pauses.longest.value = stalls.longest

    def beats(self) -> int:
        return int(self._tally.beats.value)

    def counts(self) -> Counts:
        return Counts(self.beats(), int(self._tally.stalled.value), int(self._tally.idle.value))

    async def _follow_rules(self) -> None:
        violation = self._tally.violation
        while not (violation.value.is_resolvable and int(violation.value)):
            await violation.value_change
        channel, rule = divmod(int(violation.value) - 1, _RULES_PER_CHANNEL)
        time_ns = this_cycle() * CLOCK_NS
        await Timer(1, "ns")  # the beats before it are scored first
        self.channels[channel].report(list(Rule)[rule], time_ns)


def outputs_of(links: Iterable[Link]) -> list[Channel]:
    return [channel for link in links for channel in link.channels if channel.from_core]


async def find_valid_waiting(channels: list[Channel], clocks: int) -> Channel | None:
    """In a core that stands still: the channel whose valid rises once ready waits for nothing."""
    before = [channel.offers() for channel in channels]
    await wait_cycles(2)
    silent = {c: offers for c, offers in zip(channels, before, strict=True) if c.offers() == offers}
    for channel in silent:
        channel.hdl.eager.value = 1
    found = None
    for _ in range(clocks):
        await wait_cycles(1)
        if found := next((c for c, offers in silent.items() if c.offers() != offers), None):
            break
    for channel in silent:
        channel.hdl.eager.value = 0
    return None if found is None or found.link.waives(Rule.VALID_BEFORE_READY) else found


async def fail_with_hang(channels: list[Channel], clocks: int, message: str) -> NoReturn:
    """Names the rule instead, if it is a valid that waits for ready."""
    outcome = this_job().outcome
    earlier: Failure | None = outcome.failure
    hang = record_failure("hang", message)  # at once, since the search may let the test end
    if not earlier and (channel := await find_valid_waiting(channels, clocks)):
        outcome.failure = None
        channel.report(Rule.VALID_BEFORE_READY, hang.time_ns)
    fail("hang", message)
