"""The tests of the `expgolomb` bench."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from h264dv.benches.shared.cavlc_coverage import OffsetCoverage
from h264dv.benches.shared.decoder_base import DecoderTest, unit_beats
from h264dv.kit import Beats, Coverage, Coverpoint, Stalls, Transaction
from h264model.bitstream import Cause
from h264model.bitstream.bits import BitReader, codeword, rbsp_of
from h264model.bitstream.items import StreamError

_DESCRIPTORS = ("u", "ue", "se", "te", "me")  # in the order of their numbers
_PAST_THE_TABLE = 63


class Code(NamedTuple):
    descriptor: str
    value: int
    argument: int = 0

    @property
    def bits(self) -> str:
        return codeword(*self)

    @property
    def label(self) -> str:
        if self.descriptor == "me":
            return f"me, {'intra' if self.argument else 'inter'} pattern {self.value}"
        sign = ", negative" * (self.value < 0) + f", range 1, {self.value}" * self.is_one_bit
        return f"{self.descriptor} of {len(self.bits)} bits{sign}"

    @property
    def is_one_bit(self) -> bool:
        return self.descriptor == "te" and self.argument == 1


def every_length() -> Iterator[Code]:
    """The first and last value of each length of code."""
    for zeros in range(32):
        for number in (2**zeros - 1, 2 ** (zeros + 1) - 2):
            yield Code("ue", number)
            yield Code("se", (number + 1) // 2 if number % 2 else -number // 2)
    yield from (Code("u", value, n) for n in range(33) for value in (0, 2**n - 1, 2**n // 3))
    yield from (Code("te", value, most) for most in (1, 2, 31) for value in range(most + 1))
    yield from (Code("me", pattern, intra) for intra in (0, 1) for pattern in range(48))


class Codes(Transaction):
    """A NAL unit of these bits, read as the requests say, up to the first error."""

    def __init__(
        self, requests: list[Code], bits: str | None = None, ends_stream: bool = True
    ) -> None:
        super().__init__()
        self.ends_stream = ends_stream
        self.rbsp = rbsp_of("".join(code.bits for code in requests) if bits is None else bits)
        self.requests: list[Code] = []
        self.codes: list[Code] = []
        self.causes: list[Cause] = []
        reader = BitReader(self.rbsp)
        try:
            for request in requests:
                self.requests.append(request)
                value = reader.read_value(request.descriptor, request.argument)
                self.codes.append(request._replace(value=value))
        except StreamError as error:
            self.causes.append(error.cause)

    def inputs(self) -> Mapping[str, Beats]:
        requests = (_DESCRIPTORS.index(r.descriptor) << 6 | r.argument for r in self.requests)
        return {
            "stream": unit_beats(self.rbsp, self.ends_stream),
            "requests": Beats.from_ints(requests, 2),
        }

    def expected(self) -> Mapping[str, Beats]:
        errors = [_PAST_THE_TABLE if c is Cause.out_of_range else c << 32 for c in self.causes]
        return {"values": Beats.from_ints([*(c.value % 2**32 for c in self.codes), *errors], 5)}

    def locate(self, stream: str, index: int) -> str:
        return f"code {index} of a unit, {self.requests[index].descriptor}"


class CodeCoverage(Coverage):
    def build_phase(self) -> None:
        self._labels = {code.label for code in every_length()}
        self._codes = Coverpoint("expgolomb.code", sorted(self._labels))
        self._errors = Coverpoint("expgolomb.error", [cause.name for cause in list(Cause)[:3]])
        self._offsets = OffsetCoverage()

    def write(self, transaction: Codes) -> None:
        self._codes.hit({code.label for code in transaction.codes} & self._labels)
        self._errors.hit(cause.name for cause in transaction.causes)
        self._offsets.hit(len(code.bits) for code in transaction.codes)


class ExpGolombTest(DecoderTest):
    coverage = CodeCoverage

    def latency(self) -> int:
        return 50

    def any_codes(self, count: int) -> list[Code]:
        rng, codes = self.random, []
        for descriptor in rng.choices(_DESCRIPTORS, k=count):
            length, most = rng.randint(0, 31), rng.randint(1, 31)
            value, argument = {
                "u": (rng.getrandbits(length + 1), length + 1),
                "ue": (rng.getrandbits(length), 0),
                "se": (rng.getrandbits(length) * rng.choice([1, -1]), 0),
                "te": (rng.randint(0, most), most),
                "me": (rng.randrange(48), rng.randint(0, 1)),
            }[descriptor]
            codes.append(Code(descriptor, value, argument))
        return codes


class Smoke(ExpGolombTest):
    async def stimulus(self) -> None:
        await self.play([Codes(self.any_codes(30))])


class EveryLength(ExpGolombTest):
    async def stimulus(self) -> None:
        await self.play([Codes(list(every_length()))])
        await self.play([Codes([Code("te", most, most) for most in range(1, 64)])])


class RandomCodes(ExpGolombTest):
    async def stimulus(self) -> None:
        for stalls in [Stalls.NONE, Stalls.HEAVY, Stalls.LIGHT] * 3 * self.effort:
            self.set_stalls(stalls)
            await self.play([Codes(self.any_codes(self.random.randint(1, 60)))])
            await self.drain()
            await self.play(Codes(self.any_codes(4), ends_stream=n == 3) for n in range(4))


class Errors(ExpGolombTest):
    async def stimulus(self) -> None:
        await self.play([Codes([Code("ue", 0)], "0" * 32 + "1" * 40)])
        await self.play(Codes([Code("me", 0)], Code("ue", n).bits) for n in (48, 62, 63, 2**20))
        for code in (Code("ue", 5), Code("se", -(2**30)), Code("u", 1, 32)):
            cuts = range(len(code.bits))
            await self.play(Codes([code], code.bits[:length]) for length in cuts)
        await self.play([Codes(self.any_codes(40)[:1], "1" * 500), Codes(self.any_codes(5))])


class Resets(ExpGolombTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.reset()
        for stream, beats in (("stream", 1), ("values", 1), ("values", 9)):
            await self.play([Codes([Code("ue", 2**31)] * 20)])
            await self.wait_for_beats(stream, beats)
            await self.reset()
            await self.play([Codes(self.any_codes(5))])
            await self.drain()
        longest = [Code("ue", 2**32 - 2), Code("te", 0, 1), Code("se", -(2**16)), Code("me", 7, 1)]
        unread = "".join(code.bits for code in longest) + "1" * 150
        await self.reset_at_each_clock(
            "values", lambda: Codes(longest, unread), lambda: Codes(self.any_codes(5))
        )


class Throughput(ExpGolombTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.play([Codes([Code("se", value) for value in [0, 9, -2, 7] * 100])])
        await self.drain()
        self.require_within(400 + 30)
