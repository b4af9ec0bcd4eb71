"""The base of the tests of the three decoders."""

from random import Random

from h264dv.kit import BaseTest


class DecoderTest(BaseTest):
    def build_phase(self) -> None:
        super().build_phase()
        self.random = Random(int(self.rng.integers(2**32)))  # the model's generators take this kind

    def require_within(self, allowed: int) -> None:
        if self.busy_cycles() > allowed:
            self.fail("too slow", f"{self.busy_cycles()} clocks, where {allowed} are allowed")
