"""fifoasync against a queue."""

from typing import ClassVar

from h264dv.kit import BaseTest, Beats, Stalls, Transaction

NONE, SLOW = Stalls.NONE, Stalls(0.9, 9)


class Words(Transaction):
    def __init__(self, beats: Beats) -> None:
        super().__init__()
        self.beats = beats

    def inputs(self) -> dict[str, Beats]:
        return {"write": self.beats}

    def expected(self) -> dict[str, Beats]:
        return {"read": self.beats}


class FifoTest(BaseTest):
    def latency(self) -> int:
        return 10

    def build_phase(self) -> None:
        super().build_phase()
        self.depth, self.bits = 2 ** self.parameters["AW"], self.parameters["DW"]

    async def send(self, count: int, writer: Stalls = NONE, reader: Stalls = NONE) -> None:
        self.set_stalls(writer, "write")
        self.set_stalls(reader, "read")
        beats = Beats.from_ints(self.rng.integers(2**self.bits, size=count), self.bits // 8)
        await self.play([Words(beats)])


class Random(FifoTest):
    """It runs full and empty, but not just as a pointer wraps: that is for `Wraps`."""

    async def stimulus(self) -> None:
        for stalls in [(NONE, NONE), (NONE, SLOW), (SLOW, NONE), (SLOW, SLOW)] * self.effort:
            await self.send(2 * self.depth - 1, *stalls)
            await self.drain()
            await self.reset()
        for count in [1, *2 * self.rng.integers(self.depth // 2 - 1, size=12)]:
            await self.send(count)
            await self.drain()


class FastReader(Random):
    clock_ratios: ClassVar = {"read": (0.2, 0.5)}


class EqualClocks(Random):
    clock_ratios: ClassVar = {"read": (1, 1)}


class SlowReader(Random):
    clock_ratios: ClassVar = {"read": (2, 5)}


class Capacity(FifoTest):
    """Then a reset must empty it."""

    async def stimulus(self) -> None:
        await self.send(2 * self.depth - 1, NONE, Stalls(1, 1000))
        held = set()
        for _ in range(3 * self.depth):
            await self.wait(1)
            held.add(self.peer("write").beats() - self.peer("read").beats())
        self.check("the most words that it held", self.depth, max(held))
        await self.reset()
        await self.send(5)


class Wraps(FifoTest):
    async def stimulus(self) -> None:
        await self.send(2 * self.depth)
        await self.drain()
        await self.send(6 * self.depth, NONE, SLOW)
