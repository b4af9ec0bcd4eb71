"""sha256_core against hashlib."""

import hashlib

from h264dv.kit import BaseTest

BLOCK_BYTES = 64
BUSY_CLOCKS = 65  # 64 rounds, and one to add them to the digest
SHA_224, SHA_256 = 0, 1


def blocks_of(message: bytes) -> list[int]:
    """With the padding of FIPS 180-4, which the core leaves to its user."""
    zeros = -(len(message) + 9) % BLOCK_BYTES
    padded = message + b"\x80" + bytes(zeros) + (8 * len(message)).to_bytes(8)
    starts = range(0, len(padded), BLOCK_BYTES)
    return [int.from_bytes(padded[start : start + BLOCK_BYTES]) for start in starts]


class HashTest(BaseTest):
    async def hash(self, message: bytes, mode: int) -> None:
        pins = self.peer("control")
        for number, block in enumerate(blocks_of(message)):
            await pins.pulse(init=number == 0, next=number > 0, mode=mode, block=block)
            await self.finish_block()

        wanted = (hashlib.sha256 if mode == SHA_256 else hashlib.sha224)(message).digest()
        for _ in range(2):  # it must stay
            digest = (await pins.read("digest")).to_bytes(32)[: len(wanted)]
            self.check(f"the digest of {len(message)} bytes", wanted.hex(), digest.hex())
            await self.wait(int(self.rng.integers(5)))
        await pins.expect(ready=1, digest_valid=1, digest=await pins.read("digest"))

    async def finish_block(self) -> None:
        """A busy core ignores its inputs."""
        pins = self.peer("control")
        await pins.expect(ready=0, digest_valid=0)
        await pins.pulse(init=1, next=1, block=int.from_bytes(self.rng.bytes(BLOCK_BYTES)))
        await self.wait(BUSY_CLOCKS - 3)
        await pins.expect(ready=0, digest_valid=0)
        await pins.expect(ready=1, digest_valid=1)


class Messages(HashTest):
    async def stimulus(self) -> None:
        await self.peer("control").expect(ready=1, digest_valid=0)
        for length in [0, 3, 55, 56, 64, *self.rng.integers(120, 300, self.effort)]:
            for mode in (SHA_256, SHA_224):
                await self.hash(self.rng.bytes(length), mode)
                await self.allow_split()


class Resets(HashTest):
    async def stimulus(self) -> None:
        pins = self.peer("control")
        for clocks in (1, int(self.rng.integers(2, BUSY_CLOCKS)), 2 * BUSY_CLOCKS):
            await pins.pulse(init=1, mode=SHA_256)
            await self.wait(clocks)
            await self.reset()
            await pins.expect(ready=1, digest_valid=0)
            await self.hash(b"abc", SHA_256)
