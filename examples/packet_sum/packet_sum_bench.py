"""A whole bench: a transaction with its model, coverage, and two tests."""

from collections.abc import Mapping

from h264dv.kit import BaseTest, Beats, Coverage, Coverpoint, Stalls, Transaction


class Packet(Transaction):
    def __init__(self, samples: list[int], sum_bits: int) -> None:
        super().__init__()
        self.samples, self.sum_bits = samples, sum_bits

    def inputs(self) -> Mapping[str, Beats]:
        return {"samples": Beats.from_ints(self.samples, beat_bytes=1)}

    def expected(self) -> Mapping[str, Beats]:
        total = sum(self.samples) % 2**self.sum_bits
        return {"sums": Beats.from_ints([total], beat_bytes=-(-self.sum_bits // 8))}

    def locate(self, stream: str, index: int) -> str:
        return f"the sum of {len(self.samples)} samples"


class PacketCoverage(Coverage):
    def build_phase(self) -> None:
        self.total = Coverpoint("packet_sum.total", ["fits", "wraps"])

    def write(self, transaction: Packet) -> None:
        self.total.hit(["wraps" if sum(transaction.samples) >> transaction.sum_bits else "fits"])


class PacketTest(BaseTest):
    coverage = PacketCoverage

    def latency(self) -> int:
        return 10

    def packet(self, length: int) -> Packet:
        return Packet(self.rng.integers(1, 256, length).tolist(), self.parameters["SumBits"])


class Random(PacketTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.HEAVY)
        await self.play(self.packet(length) for length in [1, 1, 2, 3, 64] * 8 * self.effort)


class ResetInPacket(PacketTest):
    async def stimulus(self) -> None:
        await self.play([self.packet(50)])
        await self.wait_for_beats("samples", 10)
        await self.reset()
        await self.play([self.packet(5)])
