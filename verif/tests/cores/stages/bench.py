from h264dv.kit import BaseTest, Beats, Field, Layout, Transaction

BEAT = Layout(Field("sample", 8), Field("stages_done", 8, signed=True))


class Samples(Transaction):
    def __init__(self, samples):
        super().__init__()
        self.samples = samples

    def inputs(self):
        return {"a": Beats.from_fields(BEAT, sample=self.samples, stages_done=0)}

    def expected(self):
        added = self.samples + 3
        values = {"added": added, "doubled": 2 * added, "y": 2 * added + 5}
        return {
            name: Beats.from_fields(BEAT, sample=values[name] % 256, stages_done=done)
            for done, name in enumerate(values, 1)
        }


class Random(BaseTest):
    def latency(self):
        return 10

    async def stimulus(self):
        await self.play([Samples(self.rng.integers(256, size=300))])
