"""Compares every output beat with the model's, in order on each stream."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from cocotb.triggers import Event
from pyuvm import ObjectionHandler, uvm_analysis_port, uvm_scoreboard

from h264dv.kit.beats import Beats, Observed
from h264dv.kit.job import fail, this_job
from h264dv.kit.meanings import note_meanings
from h264dv.kit.transaction import Difference, Meaning, Transaction


class Scored(NamedTuple):
    number: int  # in the order of play, from 1
    transaction: Transaction


@dataclass
class _Open:
    """A transaction with beats still to come."""

    number: int
    transaction: Transaction
    streams_left: int


@dataclass
class _Awaited:
    owner: _Open
    beats: Beats
    meanings: Iterator[Meaning] | None  # while a pattern is captured
    matched: int = 0


class Scoreboard(uvm_scoreboard):
    def build_phase(self) -> None:
        self.scored = uvm_analysis_port("scored", self)  # transactions that matched whole
        self.seen: Counter[str] = Counter()
        self._streams = {s.name: s for s in this_job().order.streams if s.direction == "out"}
        self._awaited: dict[str, deque[_Awaited]] = {name: deque() for name in self._streams}
        self._progress = Event()
        self.played = 0
        self.latest_is_silent = False  # that transaction expects no output

    def expect(self, transaction: Transaction) -> None:
        expected = {name: beats for name, beats in transaction.expected().items() if len(beats)}
        self.played += 1
        self.latest_is_silent = not expected
        owner = _Open(self.played, transaction, len(expected))
        for name, beats in expected.items():
            if name not in self._streams or not beats.fits(self._streams[name]):
                fail("bench error", f"the core has no output {name} that fits these beats")
            meanings = transaction.meanings(name) if this_job().capturing else None
            self._awaited[name].append(_Awaited(owner, beats, meanings))

    def compare(self, observed: Observed) -> None:
        name, start = observed.stream.name, 0
        queue = self._awaited[name]
        while start < len(observed.beats):
            if not queue:
                message = f"stream {name}: {observed.beats.value(start):#x} was not expected"
                fail("unexpected output", message, observed.time_ns(start))
            head = queue[0]
            count = min(len(head.beats) - head.matched, len(observed.beats) - start)
            expected, got = head.beats[head.matched :][:count], observed.beats[start:][:count]
            wrong = (expected.data != got.data).any(axis=1)
            if observed.stream.has_last:
                wrong |= expected.last != got.last
            if wrong.any():
                first = int(wrong.argmax())
                _report_mismatch(head, head.matched + first, observed, start + first)
            if head.meanings:
                note_meanings(name, observed.cycles[start:][:count].tolist(), head.meanings)
            start += count
            head.matched += count
            this_job().outcome.compared += count
            if head.matched == len(head.beats):
                self._close(queue.popleft().owner)
        self.seen[name] += start
        self._progress.set()

    def _close(self, owner: _Open) -> None:
        owner.streams_left -= 1
        if not owner.streams_left:
            self.scored.write(Scored(owner.number, owner.transaction))

    def outstanding(self, stream: str) -> int:
        return sum(len(each.beats) - each.matched for each in self._awaited[stream])

    def in_mid_output(self) -> bool:
        return any(queue and queue[0].matched for queue in self._awaited.values())

    def is_waiting(self) -> bool:
        return any(self._awaited.values())

    def awaits_any_before(self, number: int) -> bool:
        return any(queue and queue[0].owner.number < number for queue in self._awaited.values())

    def next_awaited(self) -> str | None:
        """For messages only: to name a beat's place can take as long as to predict it."""
        for name, queue in self._awaited.items():
            if queue:
                return queue[0].owner.transaction.locate(name, queue[0].matched)
        return None

    async def wait_until_empty(self) -> None:
        while self.is_waiting():
            self._progress.clear()
            await self._progress.wait()

    def abandon(self) -> None:
        """A reset cancels the rest of the work in flight."""
        for queue in self._awaited.values():
            queue.clear()
        self._progress.set()

    def check_phase(self) -> None:
        if not ObjectionHandler().objection_raised:
            fail("no objection", "the test raised no objection, so it ended before it began")
        if (awaited := self.next_awaited()) is not None:
            fail("missing output", f"the test ended before {awaited} came")
        if not this_job().outcome.compared:
            fail("nothing compared", "the test ended without comparing a single beat")


def _report_mismatch(head: _Awaited, index: int, observed: Observed, at: int) -> NoReturn:
    transaction, name = head.owner.transaction, observed.stream.name
    expected, got = head.beats.value(index), observed.beats.value(at)
    if expected != got:
        difference = transaction.explain_at(name, index, expected, got)
    else:
        last = int(head.beats.last[index])
        difference = Difference("last", f"last {last}", f"last {1 - last}")
    fail(
        f"wrong {difference.field}",
        f"{transaction.locate(name, index)}: expected {difference.expected}, got {difference.got}",
        observed.time_ns(at),
    )
