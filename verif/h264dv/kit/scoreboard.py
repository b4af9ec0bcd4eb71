"""Compares all that the core puts out with the model's, in a lane for each interface."""

from collections import Counter

from cocotb.triggers import Event
from pyuvm import ObjectionHandler, uvm_analysis_port, uvm_scoreboard

from h264dv.kit.agent import peers_of
from h264dv.kit.beats import Observed, UnfitError
from h264dv.kit.expected_trace import NEVER, ExpectedTrace, Shown
from h264dv.kit.job import job_of
from h264dv.kit.lane import MismatchError, Open
from h264dv.kit.transaction import Transaction

_RANK_INSIDE, _RANK_OUTSIDE = -1000, 1000  # on either side of a broken rule's


class Scoreboard(uvm_scoreboard):
    def build_phase(self) -> None:
        self.scored = uvm_analysis_port("scored", self)  # each `Open` that has matched whole
        self._job, self._links = job_of(self), peers_of(self).links
        lanes = {name: link.make_lane() for name, link in self._links.items()}
        self._lanes = {name: lane for name, lane in lanes.items() if lane}
        self._seen: Counter[str] = Counter()
        self._differing: set[str] = set()
        self._progress = Event()
        self.played = 0
        self.latest_is_silent = False  # that transaction expects no output
        if cycles := self._job.order.shown_cycles:
            for name, collector in peers_of(self).collectors.items():
                self._lanes[name].trace = ExpectedTrace(collector.stream, cycles)
            self._job.at_end = lambda: self._show_awaited(is_the_end=True)

    def expect(self, transaction: Transaction) -> None:
        self.played += 1
        owner = Open(self.played, transaction)
        for name, expected in transaction.expected().items():
            if not len(expected):
                continue
            unfit = f"the core has no output {name} that fits these beats"
            if name not in self._lanes:
                self._job.fail("bench error", unfit)
            try:
                self._lanes[name].expect(owner, expected)
            except UnfitError as error:
                self._job.fail("bench error", f"{unfit}: {error}")
        self.latest_is_silent = not owner.parts_left

    def compare(self, observed: Observed) -> None:
        name = observed.stream.name
        if name in self._differing:
            return
        lane = self._lanes[name]
        self._job.opening.note_output(observed, lane.has_free_order and len(self._job.clocks) > 1)
        try:
            done = lane.compare(observed)
        except MismatchError as mismatch:
            if lane.trace:
                lane.trace.note(Shown(mismatch.cycle, differs=True, label=mismatch.message))
            self._report(name, mismatch, observed)
            return
        finally:
            if lane.trace:
                lane.trace.write()
        self._seen[name] += len(observed.beats)
        for owner in done:
            self.scored.write(owner)
        self._progress.set()

    def _report(self, name: str, mismatch: MismatchError, observed: Observed) -> None:
        self._differing.add(name)
        link, clock, message = self._links[name], observed.stream.clock, mismatch.message
        if len(self._lanes) > 1 or not mismatch.bucket.startswith("wrong"):
            message = f"{link}: {message}"
        if len(self._lanes) == 1 and not self._job.outcome.failure:
            self._job.fail(mismatch.bucket, message, clock.time_ns(mismatch.cycle))
        rank = _RANK_INSIDE if self._lanes[name].is_inside else _RANK_OUTSIDE
        rank += list(self._lanes).index(name)
        self._job.fail_unless_earlier(mismatch.bucket, message, clock, mismatch.cycle, rank)

    def due(self, name: str) -> int:
        """The fewest beats that this interface has carried when nothing is awaited there."""
        return self._seen[name] + self._lanes[name].outstanding()

    def in_mid_output(self) -> bool:
        return any(lane.in_mid_output() for lane in self._lanes.values())

    def is_waiting(self) -> bool:
        return any(lane.outstanding() for lane in self._lanes.values())

    def awaits_any_before(self, number: int) -> bool:
        oldest = filter(None, (lane.oldest() for lane in self._lanes.values()))
        return any(each.number < number for each in oldest)

    def next_awaited(self) -> str | None:
        """What has not come inside the core is the cause of what has not left it."""
        waiting = [(name, lane) for name, lane in self._lanes.items() if lane.outstanding()]
        for name, lane in sorted(waiting, key=lambda each: not each[1].is_inside):
            return lane.next_awaited() + f" on {self._links[name]}" * lane.is_inside
        return None

    async def wait_until_empty(self) -> None:
        while self.is_waiting():
            self._progress.clear()
            await self._progress.wait()

    def abandon(self) -> None:
        """A reset cancels the rest of the work in flight."""
        self._show_awaited(is_the_end=False)
        for lane in self._lanes.values():
            lane.abandon()
        self._progress.set()

    def _show_awaited(self, is_the_end: bool) -> None:
        for name, lane in self._lanes.items():
            if lane.trace and lane.outstanding() and name not in self._differing:
                cycle = self._links[name].clock.cycle()
                if lane.trace.covers(cycle):
                    lane.show_awaited(NEVER if is_the_end else cycle)
                    lane.trace.write()

    def check_phase(self) -> None:
        job = self._job
        if not ObjectionHandler().objection_raised:
            job.fail("no objection", "the test raised no objection, so it ended before it began")
        if (awaited := self.next_awaited()) is not None:
            job.fail("missing output", f"the test ended before {awaited} came")
        if not (job.outcome.compared or job.outcome.declined):
            job.fail(
                "nothing compared",
                "the test ended without comparing a single beat, or any value through "
                "`expect` or `check`",
            )
