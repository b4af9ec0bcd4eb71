"""Plain pins, as a test sees them. Each call starts and ends at a falling edge of their clock."""

from collections import Counter
from collections.abc import Iterable, Mapping

from h264dv.exchange import Interface
from h264dv.kit.job import Job
from h264dv.kit.link import Link
from h264dv.kit.transports.orders import Orders


class Pins(Link):
    def __init__(self, job: Job, interface: Interface) -> None:
        super().__init__(job, interface)
        settings = interface.settings
        self._inputs: dict[str, list[int]] = settings["inputs"]  # the lowest bit, width and rest
        self._outputs: dict[str, list[int]] = settings["outputs"]
        self._events: list[str] = settings["events"]
        self._hdl = job.find(f"u_{self.name}")
        self._rest = sum(rest << low for low, _, rest in self._inputs.values())
        self._orders = Orders(job, self.name, f"u_{self.name}", self.clock, self._rest)
        self._claimed: Counter[str] = Counter()
        self._awaited: list[str] = []
        self._watched: Counter[str] = Counter()
        self._waits_ended = 0
        self._driven = set[str]()
        self._checked = set[str]()

    async def set(self, /, **values: int) -> None:
        """The core sees them from the next rising edge on."""
        await self.clock.wait(0)
        self._set(values)

    async def pulse(self, /, **values: int) -> None:
        """For one clock; then they are as they were."""
        await self.clock.wait(0)
        before = {pin: self._driving(pin) for pin in values}
        self._set(values)
        await self.clock.wait(1)
        self._set(before)

    async def read(self, pin: str) -> int:
        """As the next rising edge has it."""
        await self.clock.wait(1)
        return self._known(pin)

    async def expect(self, /, **values: int) -> None:
        """A `read` of each at one edge, which is scored."""
        await self.clock.wait(1)
        for pin, value in values.items():
            if (got := self._known(pin)) != value:
                self._fail(f"wrong {pin}", f"{pin}: expected {value:#x}, got {got:#x}")
            self._count_as_checked(pin)

    async def wait_for(self, /, **values: int) -> int:
        """Until one edge has had all these values. Returns how many edges that took."""
        await self.clock.wait(0)
        start = self.clock.cycle()
        self._awaited.append(what := ", ".join(f"{pin} = {v:#x}" for pin, v in values.items()))
        self._watch(values, +1)
        try:
            await self.clock.wait(1)
            while any(self.level(pin) != value for pin, value in values.items()):
                await self._next_change()
        finally:
            self._awaited.remove(what)
        self._watch(values, -1)
        self._waits_ended += 1
        for pin in values:
            self._checked.add(pin)
            self._note_answer(pin)
        return self.clock.cycle() - start

    async def event(self, pin: str, count: int = 1) -> None:
        """Claims so many events of a pulse or an interrupt, and waits until they have come."""
        if pin not in self._events:
            self.job.fail("bench error", f"{self}: {pin} is no pulse and no interrupt")
        await self.clock.wait(0)
        self._claimed[pin] += count
        wanted = self._claimed[pin]
        self._awaited.append(what := f"an event on {pin}")
        try:
            while self._count(pin) < wanted:
                await self._next_change()
        finally:
            self._awaited.remove(what)
        self._count_as_checked(pin, count)

    def expect_no_event(self) -> None:
        """None that is not claimed. The kit checks that as the test ends; a reset forgets all."""
        for pin in self._events:
            if (extra := self._count(pin) - self._claimed[pin]) > 0:
                message = f"{self}: {pin} has had {extra} more than the test has claimed"
                self.job.fail("unexpected event", message)

    def level(self, pin: str) -> int | None:
        """At the last rising edge; None if a bit was X or Z."""
        if pin not in self._outputs:
            self.job.fail("bench error", f"{self}: {pin} is none of its outputs")
        low, width = self._outputs[pin]
        bits = str(self._hdl.sampled.value)[::-1][low : low + width][::-1]
        return int(bits, 2) if set(bits) <= {"0", "1"} else None

    def drive(self, word: int) -> None:
        """All inputs at once."""
        self._orders.give(word)

    def _driving(self, pin: str) -> int:
        if pin not in self._inputs:
            self.job.fail("bench error", f"{self}: {pin} is none of its inputs")
        low, width, _ = self._inputs[pin]
        return self._orders.latest >> low & (1 << width) - 1

    def _set(self, values: Mapping[str, int]) -> None:
        word = self._orders.latest
        for pin, value in values.items():
            before = self._driving(pin)
            low, width, rest = self._inputs[pin]
            if not 0 <= int(value) < 1 << width:
                self.job.fail("bench error", f"{self}: {value} does not fit {pin}")
            word ^= (before ^ int(value)) << low
            self._driven.update([pin] * (value != rest))
        if self.clock.name:  # a replay counts in the first clock, and could miss a pulse
            self.job.opening.close()
        self.job.opening.note(self.name, "drive", word)
        self.drive(word)

    def _known(self, pin: str) -> int:
        if (value := self.level(pin)) is None:
            self._fail("X on a pin", f"{pin} has an X or a Z")
        self._note_answer(pin)
        assert value is not None
        return value

    def _note_answer(self, pin: str) -> None:
        """If a replay gets another, what the test did next no longer fits."""
        if step := self.job.opening.note(self.name, "level", pin):
            step.answer = self.level(pin)

    def _fail(self, bucket: str, message: str) -> None:
        self.job.fail(bucket, f"{self}: {message}", self.clock.time_ns(self.clock.cycle() - 1))

    def _count_as_checked(self, pin: str, count: int = 1) -> None:
        self._checked.update([pin] * bool(count))
        self.job.outcome.compared += count

    def _count(self, pin: str) -> int:
        return int(self._hdl.counts.value) >> 32 * self._events.index(pin) & 0xFFFF_FFFF

    def _watch(self, pins: Iterable[str], step: int) -> None:
        for pin in pins:
            self.level(pin)
            self._watched[pin] += step
        places = (self._outputs[pin] for pin, count in self._watched.items() if count)
        self._hdl.watched.value = sum((1 << width) - 1 << low for low, width in places)

    async def _next_change(self) -> None:
        await self._hdl.status.value_change
        await self.clock.wait(0)

    def progress(self) -> int:
        """Events that nobody waits for do not keep a dead core alive."""
        claimed = sum(min(self._count(pin), self._claimed[pin]) for pin in self._events)
        return self._waits_ended + claimed

    def awaited(self) -> str | None:
        return f"{self._awaited[0]} of {self}" if self._awaited else None

    def begin_reset(self) -> None:
        self._claimed.clear()
        self.restore()

    def restore(self) -> None:
        if self._orders.latest != self._rest:
            self.drive(self._rest)

    def check_end(self) -> None:
        self.expect_no_event()

    def coverage(self) -> dict[str, dict[str, bool]]:
        bins = {f"{pin} driven": pin in self._driven for pin in self._inputs}
        bins |= {f"{pin} checked": pin in self._checked for pin in self._outputs}
        return {"kit.pins": bins}


def connect(job: Job, interface: Interface) -> Link:
    return Pins(job, interface)
