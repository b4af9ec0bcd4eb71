from h264dv.kit import BaseTest, Beats, Stalls, Transaction


class Bytes(Transaction):
    def __init__(self, values, expected=None):
        super().__init__()
        self.values = values
        self.sums = [(value + 3) % 256 for value in values] if expected is None else expected

    def inputs(self):
        return {"a": Beats.from_ints(self.values, beat_bytes=1)}

    def expected(self):
        return {"y": Beats.from_ints(self.sums, beat_bytes=1)}


class Random(BaseTest):
    def latency(self):
        return 10

    def block(self, length):
        return Bytes(self.rng.integers(1, 250, length).tolist())

    async def stimulus(self):
        self.set_stalls(Stalls.HEAVY)
        await self.play([self.block(300)])
