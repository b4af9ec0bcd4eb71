from h264dv.kit import BaseTest, Beats, Stalls, Transaction


class Echo(Transaction):
    def __init__(self, beats, wanted):
        super().__init__()
        self.beats, self.wanted = beats, wanted

    def inputs(self):
        return {"a": self.beats}

    def expected(self):
        return {"y": self.wanted}


class Random(BaseTest):
    def latency(self):
        return 10

    def wanted(self, beats):
        return beats

    def packet(self, length):
        beats = Beats.from_bytes(self.rng.bytes(length), 4)
        users = [int.from_bytes(self.rng.bytes(8)) << 6 for _ in range(len(beats))]
        beats = beats.having(user=users, id=length % 8, dest=length % 2)
        if length % 8 == 4:
            beats = beats.having(strb=0b0101)
        return Echo(beats, self.wanted(beats))

    async def stimulus(self):
        self.set_stalls(Stalls.HEAVY)
        await self.play(map(self.packet, range(1, 25)))
