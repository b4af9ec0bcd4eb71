"""dma against its descriptors, applied to a memory."""

import struct
from collections.abc import Mapping

from h264dv.kit import BaseTest, Stalls, Transaction, Writes

WORD_BYTES = 8
LAST = 1  # in a descriptor's pointer to the next
SLOT_BYTES = 1 << 20  # each descriptor and each buffer lies in one of its own


class Chain(Transaction):
    def __init__(self) -> None:
        super().__init__()
        self.copies: list[tuple[int, bytes]] = []

    def expected(self) -> Mapping[str, Writes]:
        return {"memory": Writes(self.copies)}

    def locate(self, stream: str, index: int) -> str:
        return f"byte {index} of a chain of {len(self.copies)} copies"


class DmaTest(BaseTest):
    async def start(self, lengths: list[int]) -> None:
        """Each place is a few words short of a round address, so bursts cross 4 KiB."""
        slots = 1 + self.rng.choice(2**32 // SLOT_BYTES - 2, 3 * len(lengths), replace=False)
        places = slots * SLOT_BYTES - WORD_BYTES * self.rng.integers(1, 24, len(slots))
        descriptors, sources, targets = places.reshape(3, -1).tolist()
        memory, chain = self.memory("memory"), Chain()
        for n, length in enumerate(lengths):
            if n and length == lengths[n - 1]:  # it copies what the one before it has written
                sources[n], data = chain.copies[-1]
            else:
                memory.store(sources[n], data := self.rng.bytes(WORD_BYTES * length))
            chain.copies.append((targets[n], data))
            link = descriptors[n + 1] if n + 1 < len(lengths) else LAST
            memory.store(descriptors[n], struct.pack("<4Q", sources[n], targets[n], length, link))
        await self.play([chain])
        await self.peer("control").expect(busy=0)
        await self.peer("control").pulse(start=1, desc_head_ptr=descriptors[0])

    async def copy(self, lengths: list[int]) -> None:
        pins = self.peer("control")
        await self.start(lengths)
        await pins.expect(busy=1)
        await pins.pulse(start=1)  # a busy core ignores it
        await pins.wait_for(busy=0)
        await pins.expect(busy=0, done=0)
        await self.expect_drained("the core is no longer busy")
        await pins.event("done")


class Chains(DmaTest):
    async def stimulus(self) -> None:
        for stalls in (Stalls.NONE, Stalls.HEAVY):
            self.set_stalls(stalls)
            await self.copy([33, 1, 1, 0, 32, 31, 2])
        for _ in range(3 * self.effort):
            self.shuffle_stalls()
            await self.copy(self.rng.integers(100, size=self.rng.integers(1, 4)).tolist())


class LongCopy(DmaTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.LIGHT)
        await self.copy([2**16 - 1])


class Resets(DmaTest):
    async def stimulus(self) -> None:
        for clocks in [5, 60, 110, *self.rng.integers(400, size=3 * self.effort).tolist()]:
            await self.start([40, 3])
            await self.wait(clocks)
            await self.reset()
            await self.copy([5])
        await self.reset()
