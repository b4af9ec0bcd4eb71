from h264dv.kit import BaseTest, Beats, Field, Layout, Stalls, Transaction, Writes

FIXED, INCR, WRAP, SLVERR = 0, 1, 2, 2
BASE = 0x12_00FF_F000  # its two halves lie in different pages
BURST = Layout(
    Field("address", 40), Field("length", 8), Field("size", 3), Field("kind", 2), Field("", 3)
)
# The size, the kind, and the address of each beat, as the AXI specification works them out.
FORMS = [
    (2, INCR, [0, 4, 8, 12, 16]),
    (2, INCR, [7, 8, 12]),
    (0, INCR, [1, 2, 3, 4, 5]),
    (1, INCR, [3, 4, 6, 8]),
    (2, WRAP, [8, 12, 0, 4]),
    (1, WRAP, [22, 16, 18, 20]),
    (2, FIXED, [4, 4, 4]),
    (2, INCR, [0]),
]


class Burst(Transaction):
    def __init__(self, base, form, number):
        super().__init__()
        self.size, kind, offsets = form
        self.addresses, self.id = [base + each for each in offsets], number
        fields = {"length": len(offsets) - 1, "size": self.size, "kind": kind}
        self.command = Beats.from_fields(BURST, address=self.addresses[0], **fields)
        self.command = self.command.having(id=number)
        self.given, self.wanted = {}, {}

    def inputs(self):
        return self.given

    def expected(self):
        return self.wanted

    def reading(self, contents, bad=None):
        words = [address - address % 4 for address in self.addresses]
        data = b"".join(bytes(4) if at == bad else contents[at - BASE :][:4] for at in words)
        errors = [SLVERR * (at == bad) for at in words]
        self.given = {"ar": self.command}
        self.wanted = {"r": Beats.from_bytes(data, 4).having(id=self.id, user=errors)}
        return self

    def writing(self, contents, rng, bad=None):
        data, strobes, written, step = rng.bytes(4 * len(self.addresses)), [], [], 1 << self.size
        for beat, address in enumerate(self.addresses):
            chosen = [
                at for at in range(address, address // step * step + step) if rng.random() < 0.8
            ]
            strobes.append(sum(1 << at % 4 for at in chosen))
            for at in chosen:
                written.append((at, byte := data[4 * beat + at % 4 :][:1]))
                if at - at % 4 != bad:
                    contents[at - BASE] = byte[0]
        self.given = {"aw": self.command, "w": Beats.from_bytes(data, 4).having(user=strobes)}
        response = Beats.from_ints([SLVERR * (bad in self.addresses)], 1).having(id=self.id)
        self.wanted = {"ram": Writes(written), "b": response}
        return self


class Random(BaseTest):
    def latency(self):
        return 100

    def bursts(self):
        places = self.rng.permutation(range(BASE, BASE + 8192, 32)).tolist()
        return [
            Burst(places[n], form, int(self.rng.integers(4))) for n, form in enumerate(FORMS * 4)
        ]

    async def set_up(self):
        self.contents = bytearray(self.rng.bytes(8192))
        self.memory("ram").store(BASE, self.contents)

    async def stimulus(self):
        await self.set_up()
        for stalls in (Stalls.NONE, Stalls.HEAVY, Stalls.LIGHT):
            self.set_stalls(stalls)
            bursts = self.bursts()
            self.memory("ram").fail_at(bad := bursts[0].addresses[1])
            await self.play(each.writing(self.contents, self.rng, bad) for each in bursts)
            await self.drain()
            await self.play(each.reading(self.contents, bad) for each in bursts)
            await self.drain()
        self.check("the contents", bytes(self.contents), self.memory("ram").load(BASE, 8192))
