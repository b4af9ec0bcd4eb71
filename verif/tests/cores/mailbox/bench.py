from cocotb.triggers import gather

from h264dv.kit import BaseTest, Stalls
from h264dv.kit.register_tests import RegisterAccess, RegisterBits, RegisterResets

__all__ = ["RegisterAccess", "RegisterBits", "RegisterResets"]
WORD, COUNT, SECRET, NOTHING = range(0, 16, 4)
NOT_SECURE = 2


class Random(BaseTest):
    def latency(self):
        return 10

    async def stimulus(self):
        bus, word = self.registers("control"), bytearray(2)
        for count in range(1, 40):
            self.set_stalls(Stalls.HEAVY if count > 5 else Stalls.NONE)
            word[count % 2] = count
            await bus.try_write(WORD + count % 2, bytes([count]))
            await bus.write(SECRET, count % 16)
            self.check("a write", False, (await bus.try_write(SECRET, b"\1", NOT_SECURE)).okay)
            self.check("a read", False, (await bus.try_read(NOTHING)).okay)
            wanted = {WORD: int.from_bytes(word, "little"), COUNT: count, SECRET: count % 16}
            await gather(*(bus.expect(*each) for each in wanted.items()))
