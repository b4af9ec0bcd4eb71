"""Tells a core that waits for what a peer need not give from one that simply hangs."""

from typing import NoReturn

from h264dv.kit.clocks import wait_cycles
from h264dv.kit.job import Job
from h264dv.kit.link import Channel

VALID_BEFORE_READY = "valid_before_ready"


async def _first_to_offer(offers: dict[Channel, int], clocks: int) -> Channel | None:
    for _ in range(clocks if offers else 0):
        await wait_cycles(1)
        if found := next((c for c, before in offers.items() if c.offers() != before), None):
            return found
    return None


async def find_valid_waiting(
    job: Job, channels: list[Channel], clocks: int
) -> tuple[Channel, str] | None:
    """In a core that stands still: the channel whose valid rises once the peers wait for nothing,
    and the rule which that breaks."""
    before = [channel.offers() for channel in channels]
    await wait_cycles(2 * job.slowness)
    silent = {c: offers for c, offers in zip(channels, before, strict=True) if c.offers() == offers}
    for channel in silent:
        channel.hdl.eager.value = 1
    found = await _first_to_offer(silent, clocks)
    for channel in silent:
        channel.hdl.eager.value = 0
    if found:
        return None if found.link.waives(VALID_BEFORE_READY) else (found, VALID_BEFORE_READY)
    links = dict.fromkeys(channel.link for channel in channels)
    rules = dict(filter(None, (link.relent() for link in links)))
    found = await _first_to_offer({channel: channel.offers() for channel in rules}, clocks)
    return (found, rules[found]) if found else None


async def fail_with_hang(
    job: Job, channels: list[Channel], clocks: int, message: str, since_ns: int | None = None
) -> NoReturn:
    """Names the rule instead, if it is a valid that waits."""
    earlier = job.outcome.failure
    hang = job.record_failure("hang", message, since_ns)  # at once: the search may end the test
    if not earlier and (found := await find_valid_waiting(job, channels, clocks)):
        job.outcome.failure = None
        job.fail(*found[0].complaint(found[1]), hang.time_ns)
    job.fail("hang", message)
