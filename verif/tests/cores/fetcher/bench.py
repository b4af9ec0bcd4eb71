import numpy as np

from h264dv.kit import BaseTest, Beats, Stalls, Transaction


class Fetch(Transaction):
    def __init__(self, data):
        super().__init__()
        self.data = data

    def inputs(self):
        return {}

    def expected(self):
        return {"y": Beats.from_array(np.frombuffer(self.data, np.uint8), beat_bytes=1)}


class Random(BaseTest):
    """Each access waits for the answer to the one before it."""

    def latency(self):
        return 100

    async def fetch(self, address):
        await self.play([Fetch(self.data[address : address + 4])])
        await self.registers("control").write(0, address)

    async def set_up(self):
        self.set_stalls(Stalls.HEAVY)
        self.data = self.rng.bytes(8192)
        self.memory("frames").store(0, self.data)
        await self.registers("control").write(4, 7)

    async def stimulus(self):
        await self.set_up()
        for number in range(12):
            await self.fetch(4092 - 4 * number)
            for _ in range(2):
                if await self.registers("control").read(4) != 7:
                    self.fail("wrong register", "word 1 has changed")
