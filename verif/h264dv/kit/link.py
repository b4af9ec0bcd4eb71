"""The harness's link between the core and a peer, which stalls, checks and counts.

It is the same Verilog under both transports, so a peer only moves beats. Each kind of interface
has a subclass, which `connect` in its folder's peer.py makes.
"""

import zlib
from collections.abc import Iterable
from typing import Any, NamedTuple

import cocotb

from h264dv.exchange import ChannelPlace, Interface
from h264dv.kit.job import Job
from h264dv.kit.lane import Lane
from h264dv.kit.stalls import Stalls
from h264dv.kit.transports.collector import Collector

_RULES_PER_CHANNEL = 16
# A ready that wandered through every idle clock would leave a tester pattern no vector to repeat.
_RESTLESS_IN_A_PATTERN = 16
_RANK_OF_A_RULE = 1  # after a wrong beat inside the core, and before one that leaves it


class Counts(NamedTuple):
    beats: int
    stalled: int  # clocks with valid and no ready
    idle: int  # clocks in which an input was ready and the bench held its beat back


class Channel:
    """One pair of valid and ready."""

    def __init__(self, link: "Link", place: ChannelPlace) -> None:
        self.link, self.name, self.side = link, place.name, place.side
        self.hdl: Any = None if place.side == "watch" else link.job.find(place.path)

    def __str__(self) -> str:
        whole = self.link.interface
        return f"{whole}, channel {self.name.upper()}" if len(whole.channels) > 1 else str(whole)

    def offers(self) -> int:
        """The clocks so far in which the core raised valid."""
        return int(self.hdl.offers.value)

    def hold(self, held: bool) -> None:
        """Ready stays low from the next clock on, also in a reset."""
        self.hdl.hold.value = held

    def complaint(self, rule: str) -> tuple[str, str]:
        """The bucket and the message."""
        bucket = self.link.interface.rules[rule]
        if self.side != "watch" and (self.side == "accept") == (rule == "known_ready"):
            return "kit error", f"{self}: the kit's own peer broke a rule: {bucket}"
        return bucket, f"{self}: {bucket}{self.link.detail(rule)} (rule {rule})"


class Link:
    collector: Collector | None = None  # of the beats that are scored

    def __init__(self, job: Job, interface: Interface) -> None:
        self.job, self.interface, self.name = job, interface, interface.name
        self.clock = job.clocks[interface.clock]
        self.channels = [Channel(self, place) for place in interface.channels]
        if interface.tally:
            self._tally = job.find(interface.tally)
            cocotb.start_soon(self._follow_rules())

    def __str__(self) -> str:
        return str(self.interface)

    @property
    def stalling_channels(self) -> list[Channel]:
        return [channel for channel in self.channels if channel.side != "watch"]

    def start(self) -> None:
        """Called as the first reset ends. From here on, the same stimulus meets the same stalls."""
        order = self.job.order
        for channel in self.stalling_channels:
            seed = zlib.crc32(f"{order.seed} {order.test} {self.name} {channel.name}".encode())
            channel.hdl.u_pauses.seed.value = seed or 1
            if channel.side == "accept" and self.job.capturing:
                channel.hdl.restless.value = _RESTLESS_IN_A_PATTERN

    def waives(self, rule: str) -> bool:
        return rule in self.interface.waived

    def set_stalls(self, stalls: Stalls) -> None:
        self.job.opening.note(self.name, "set_stalls", stalls)
        for channel in self.stalling_channels:
            channel.hdl.u_pauses.chance.value = round(stalls.chance * 2**16)
            channel.hdl.u_pauses.longest.value = stalls.longest

    def beats(self) -> int:
        return int(self._tally.beats.value)

    def last_beat_ns(self) -> int:
        return self.clock.time_ns(int(self._tally.last_cycle.value)) if self.beats() else 0

    def counts(self) -> Counts:
        return Counts(self.beats(), int(self._tally.stalled.value), int(self._tally.idle.value))

    async def _follow_rules(self) -> None:
        violation = self._tally.violation
        while not (violation.value.is_resolvable and int(violation.value)):
            await violation.value_change
        channel, rule = divmod(int(violation.value) - 1, _RULES_PER_CHANNEL)
        complaint = self.channels[channel].complaint(list(self.interface.rules)[rule])
        self.job.fail_unless_earlier(*complaint, self.clock, self.clock.cycle(), _RANK_OF_A_RULE)

    # What follows is for each kind to override.

    def make_lane(self) -> Lane | None:
        """For the scoreboard, if a transaction may expect something here."""
        return None

    def progress(self) -> int:
        """To the watchdog, the core is alive while this grows."""
        return self.beats()

    def awaited(self) -> str | None:
        """What the test waits for here, beside what the scoreboard does."""
        return None

    def first_cycle(self) -> int | None:
        """Of the first clock, in which work first went into the core here."""
        return None

    @property
    def busy(self) -> bool:
        """Input is under way."""
        return False

    def detail(self, rule: str) -> str:
        """More for the message of a broken rule."""
        return ""

    def begin_reset(self) -> None:
        pass

    def restore(self) -> None:
        """As at power-up."""

    async def settle(self) -> None:
        """Waits for what the core has begun here, once all output has matched."""

    def unasked(self) -> int:
        """A count that must stand still once all output has matched."""
        return 0

    def check_end(self) -> None:
        pass

    def first_offer(self, channel: Channel, horizon: int) -> int | None:
        """About when in the test's opening its valid rose, if it did."""
        return next((beat.clock for beat in self.job.opening.output[self.name]), None)

    def relent(self) -> tuple[Channel, str] | None:
        """Stops waiting for a valid, if it does. Returns its channel, and the rule that is broken
        if that valid rises now."""
        return None

    def coverage(self) -> dict[str, dict[str, bool]]:
        """By coverpoint, its bins here and whether they were hit."""
        return {}

    def handshake_bins(self, *kinds: str) -> dict[str, dict[str, bool]]:
        counts = self.counts()._asdict()
        return {"kit.handshake": {f"{self.name} {kind}": counts[kind] > 0 for kind in kinds}}


def outputs_of(links: Iterable[Link]) -> list[Channel]:
    return [channel for link in links for channel in link.channels if channel.side == "accept"]
