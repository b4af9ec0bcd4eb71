"""The tests of the `cavld` bench."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from h264dv.benches.shared.block_clocks import block_clocks
from h264dv.benches.shared.cavlc_coverage import (
    BLOCK_FAULTS,
    CodeCoverage,
    FaultCoverage,
    OffsetCoverage,
)
from h264dv.benches.shared.decoder_base import DecoderTest, unit_beats
from h264dv.benches.shared.records import as_beats, difference, meaning, records_of, trace_of
from h264dv.kit import (
    Beats,
    Coverage,
    Difference,
    Meaning,
    Stalls,
    Transaction,
)
from h264model.bitstream import BlockKind, Element, Residual
from h264model.bitstream.bits import rbsp_of
from h264model.bitstream.items import CAVLC_KINDS, COEFFICIENTS
from h264model.bitstream.slice_data.lone_blocks import block_codes, read_blocks
from h264model.stimulus.random_blocks import LARGEST_LEVEL, every_code, many_runs, random_block


def bits_of(blocks: Iterable[Residual]) -> str:
    return "".join(code.bits for block in blocks for code in block_codes(block.levels, block.n_c))


class Blocks(Transaction):
    """A NAL unit of these bits, read as blocks of the requests' kinds and nC."""

    def __init__(
        self, requests: list[Residual], bits: str | None = None, ends_stream: bool = True
    ) -> None:
        super().__init__()
        self.ends_stream = ends_stream
        self.requests, self.rbsp = requests, rbsp_of(bits_of(requests) if bits is None else bits)
        parsed = read_blocks(self.rbsp, requests)
        self.trace, self.faults = trace_of([parsed]), [parsed.fault] if parsed.fault else []

    def inputs(self) -> Mapping[str, Beats]:
        tables = np.digitize([each.n_c for each in self.requests], [2, 4, 8]).tolist()
        requests = (
            t << 7 | r.kind << 4 | r.number for t, r in zip(tables, self.requests, strict=True)
        )
        return {
            "stream": unit_beats(self.rbsp, self.ends_stream),
            "requests": Beats.from_ints(requests, 2),
        }

    def expected(self) -> Mapping[str, Beats]:
        return {"records": as_beats(records_of(self.trace)[0])}

    def meanings(self, stream: str) -> Iterator[Meaning]:
        records, origins = records_of(self.trace)
        numbers = np.flatnonzero(self.trace["element"] == Element.block).searchsorted(origins)
        for number, record in zip(numbers.tolist(), records.tolist(), strict=True):
            yield meaning(f"request {number}", record)

    def explain(self, stream: str, expected: int, got: int) -> Difference:
        return difference(expected, got)


class CavldCoverage(Coverage):
    def build_phase(self) -> None:
        self._codes, self._offsets = CodeCoverage(), OffsetCoverage()
        self._faults = FaultCoverage()

    def write(self, transaction: Blocks) -> None:
        self._codes.hit(transaction.trace)
        self._offsets.hit_trace(transaction.trace)
        self._faults.hit(transaction.faults)


class CavldTest(DecoderTest):
    coverage = CavldCoverage

    def latency(self) -> int:
        return 200

    def any_blocks(self, count: int, totals: range = range(17)) -> list[Residual]:
        rng, blocks = self.random, []
        for kind in rng.choices(CAVLC_KINDS, k=count):
            size, n_c = COEFFICIENTS[kind], -1 if kind is BlockKind.chroma_dc else rng.randrange(11)
            levels = random_block(rng, size, min(size, rng.choice(totals)))
            blocks.append(Residual(kind, rng.randrange(16), levels, n_c=n_c))
        return blocks


class Smoke(CavldTest):
    async def stimulus(self) -> None:
        await self.play([Blocks(self.any_blocks(20))])


def _extremes(kind: BlockKind) -> Iterator[Residual]:
    """The largest level at each place alone and at all places, and the longest run."""
    size, n_c = COEFFICIENTS[kind], -1 if kind is BlockKind.chroma_dc else 0
    for level in (LARGEST_LEVEL, -LARGEST_LEVEL):
        alone = ([level * (place == each) for each in range(size)] for place in range(size))
        for number, levels in enumerate([*alone, [level] * size, [level, *[0] * (size - 2), 1]]):
            yield Residual(kind, number % 16, levels, n_c=n_c)


class EveryCode(CavldTest):
    async def stimulus(self) -> None:
        blocks = [
            Residual(BlockKind.chroma_dc if n_c < 0 else BlockKind.luma, 0, levels, n_c=n_c)
            for n_c, levels in every_code(self.random)
        ]
        await self.play(Blocks(blocks[start : start + 100]) for start in range(0, len(blocks), 100))
        await self.play(Blocks(list(_extremes(kind))) for kind in CAVLC_KINDS)


class RandomBlocks(CavldTest):
    async def stimulus(self) -> None:
        for _ in range(10 * self.effort):
            self.shuffle_stalls()
            await self.play([Blocks(self.any_blocks(30))])
            await self.play(Blocks(self.any_blocks(2), ends_stream=n == 2) for n in range(3))


class FullFifos(CavldTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(1, 40), "records")
        await self.play(Blocks(self.any_blocks(30, range(n, n + 1))) for n in (1, 9, 16))
        scattered = [random_block(self.random, 16, 6, ones=3, zeros=10) for _ in range(30)]
        blocks = [*[many_runs(16)] * 10, *scattered]
        await self.play([Blocks([Residual(BlockKind.luma, 0, each) for each in blocks])])


class Errors(CavldTest):
    """Damages blocks until each error has occurred. A sound unit follows each damaged one."""

    async def stimulus(self) -> None:
        rng, wanted = self.random, set(BLOCK_FAULTS)
        while wanted:
            blocks = self.any_blocks(3)
            bits = bits_of(blocks)
            at = rng.randrange(len(bits))
            noise = f"{rng.getrandbits(4):04b}" + "0" * rng.randrange(20)
            damaged = Blocks(blocks, bits[:at] + rng.choice(["", noise + bits[at:]]))
            if wanted & set(damaged.faults) or rng.random() < 0.01 * self.effort:
                wanted -= set(damaged.faults)
                await self.play([damaged, Blocks(self.any_blocks(2))])


class Resets(CavldTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.reset()
        await self.play([Blocks([Residual(BlockKind.luma, 0, [2] * 16)])])
        await self.wait_for_beats("requests", 1)
        await self.reset()
        for stream, beats in (("stream", 1), ("records", 1), ("records", 9)):
            await self.play([Blocks(self.any_blocks(20, range(12, 17)))])
            await self.wait_for_beats(stream, beats)
            await self.reset()
            await self.play([Blocks(self.any_blocks(5))])
            await self.drain()
        # The last block but one is invalid, so the core also skips requests and bytes.
        blocks = [Residual(BlockKind.luma, n, many_runs(16)) for n in range(7)]
        bits = bits_of(blocks[:5]) + "0" * 20 + "1" * 100
        await self.reset_at_each_clock(
            "records", lambda: Blocks(blocks, bits), lambda: Blocks(self.any_blocks(3, range(1, 9)))
        )


class Throughput(CavldTest):
    """A code a clock, with no pause between blocks."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        levels = [[2, 0, -1, 0, 0, 1, *[0] * 10], [0] * 16]
        blocks = [Residual(BlockKind.luma, 0, each) for each in levels] * 100
        await self.play([work := Blocks(blocks)])
        await self.drain()
        self.require_within(block_clocks(work.trace) + 30)
