from h264dv.kit import BaseTest, Beats, Transaction


class Echo(Transaction):
    def __init__(self, values):
        super().__init__()
        self.beats = Beats.from_ints(values, 1)

    def inputs(self):
        return {"a": self.beats}

    def expected(self):
        return {"y": self.beats}


class Random(BaseTest):
    def latency(self):
        return 20

    async def stimulus(self):
        await self.play(Echo(self.rng.integers(256, size=n)) for n in range(1, 10))
