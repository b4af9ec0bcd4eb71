"""axiram against a byte array."""

from cocotb.triggers import gather

from h264dv.kit import BaseTest, Stalls


class RamTest(BaseTest):
    def latency(self) -> int:
        return 20

    def build_phase(self) -> None:
        super().build_phase()
        self.word_bytes = self.parameters["DW"] // 8
        self.contents = bytearray(2 ** self.parameters["AW"])  # it powers up with zeros
        self.words = list(range(0, len(self.contents), self.word_bytes))

    async def write(self, address: int, size: int) -> None:
        data, prot = self.rng.bytes(size), int(self.rng.integers(8))
        answer = await self.registers("ram").try_write(address, data, prot)
        self.check(f"whether the write to {address:#x} is taken", True, answer.okay)
        self.contents[address : address + size] = data

    async def write_some_bytes(self, word: int) -> None:
        first, last = sorted(self.rng.integers(self.word_bytes, size=2).tolist())
        await self.write(word + first, last - first + 1)

    async def read(self, word: int) -> None:
        value = int.from_bytes(self.contents[word : word + self.word_bytes], "little")
        await self.registers("ram").expect(word, value, prot=int(self.rng.integers(8)))

    async def fill(self) -> None:
        await gather(*(self.write(word, self.word_bytes) for word in self.words))

    async def read_all(self) -> None:
        await gather(*map(self.read, self.words))


class Random(RamTest):
    async def stimulus(self) -> None:
        await self.read_all()
        await self.fill()
        await self.read_all()
        for stalls in [Stalls.NONE, Stalls.LIGHT, Stalls.HEAVY] * 4 * self.effort:
            self.set_stalls(stalls)
            # AXI keeps no order between a write and a read, so these are of different words.
            words = self.rng.permutation(self.words).tolist()
            await gather(*map(self.write_some_bytes, words[:8]), *map(self.read, words[8:16]))
            await gather(*map(self.read, words[:8]))
        await self.read_all()


class Resets(RamTest):
    async def stimulus(self) -> None:
        await self.fill()
        await self.reset()
        await self.read_all()
