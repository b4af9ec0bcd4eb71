"""Seeded property tests of the kit's plumbing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from h264dv.exchange import Stream
from h264dv.flow.coverage import Tally
from h264dv.kit import Beats
from support import append, edit

seeded = settings(derandomize=True, deadline=None, database=None)


@seeded
@given(st.data(), st.integers(1, 200), st.integers(1, 5))
def test_beats_keep_their_values_and_packets(data, width, packet):
    values = data.draw(st.lists(st.integers(0, 2**width - 1), max_size=12))
    stream = Stream("s", "in", width, has_last=True)
    beats = Beats.from_ints(values, stream.beat_bytes, packet)
    assert [beats.value(n) for n in range(len(beats))] == values
    assert np.flatnonzero(beats.last).tolist() == list(range(packet - 1, len(values), packet))
    assert beats.fits(stream)
    assert not Beats.from_ints([2**width], width // 8 + 1).fits(stream)


@seeded
@given(st.integers(0, 10**7), st.integers(0, 5))
def test_only_coverage_without_a_hole_reads_100(hit, holes):
    assert (Tally(hit, ["hole"] * holes).percent == 100) == (hit > 0 and not holes)


@pytest.mark.parametrize("width", [1, 33, 200])
def test_any_width_crosses_both_transports(h264dv, core, width):
    """Packets of one sample, and more of them than a block of the batch harness holds."""
    edit(core.folder / "include/packet_sum.svh", "SAMPLE_BITS 8", f"SAMPLE_BITS {width}")
    edit(core.toml, "SumBits = 12", f"SumBits = {width}")
    edit(core.toml, "[[runs]]", "[[runs]]\ncode_coverage = false")
    append(core.bench, f"""
class Echo(Transaction):
    def inputs(self):
        return {{"samples": self.beats}}
    def expected(self):
        return {{"sums": self.beats}}

class Random(BaseTest):
    async def stimulus(self):
        echo = Echo()
        values = [int.from_bytes(self.rng.bytes(25)) % 2**{width} for _ in range(2100)]
        echo.beats = Beats.from_ints(values, {-(-width // 8)}, packet=1)
        await self.play([echo])
""")  # fmt: skip
    for on in ["icarus/pins", "icarus/batch", *["verilator/batch"] * (width > 64)]:
        assert h264dv("regress", *core.job(on)).passed()["results"][0]["compared"] == 2100
