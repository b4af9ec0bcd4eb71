"""The base of the tests of the three decoders."""

from collections.abc import Callable
from random import Random

from h264dv.kit import BaseTest, Beats, Stalls, Transaction
from h264dv.kit.clocks import this_cycle
from h264model.bitstream import byte_stream
from h264model.bitstream.annex_b import START_CODE

_EFFORT_FOR_EACH_CLOCK = 4
_STUCK = Stalls(1, 100)


def unit_beats(unit: bytes, ends_stream: bool) -> Beats:
    """A NAL unit, ended by `tlast` or by a start code."""
    beats = Beats.from_ints(b"\0" + byte_stream(unit) + START_CODE * (not ends_stream), 1)
    beats.last[-1] = ends_stream
    return beats


class DecoderTest(BaseTest):
    def build_phase(self) -> None:
        super().build_phase()
        self.random = Random(int(self.rng.integers(2**32)))  # the model's generators take this kind

    async def reset_at_each_clock(
        self,
        output: str,
        before: Callable[[], Transaction],
        after: Callable[[], Transaction],
        asleep: int = 0,
    ) -> None:
        """Resets the core in each clock of one piece of work, and then gives it another.

        Each clock has a second turn, with the output stalled from then on. A job of little effort
        draws a few clocks. For so many after a reset the core is `asleep`.
        """
        self.set_stalls(Stalls.NONE)
        await self.reset()
        start = this_cycle()
        await self.play([before()])
        await self.drain()
        clocks = list(range(asleep, this_cycle() - start + 4))
        if self.effort < _EFFORT_FOR_EACH_CLOCK:
            clocks = self.random.sample(clocks, 2 * self.effort)
        for clock in clocks:
            for stalled in (False, True):
                await self.reset()
                await self.play([before()])
                await self.wait(clock)
                if stalled:
                    self.set_stalls(_STUCK, output)
                    await self.wait(self.random.randint(2, 20))
                await self.reset()
                self.set_stalls(Stalls.NONE)
                await self.play([after()])
                await self.drain()

    def require_within(self, allowed: int) -> None:
        self.figures |= {"cycles": self.busy_cycles(), "cycles_allowed": allowed}
        if self.busy_cycles() > allowed:
            self.fail("too slow", f"{self.busy_cycles()} clocks, where {allowed} are allowed")
