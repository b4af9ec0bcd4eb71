"""Seeded property tests of the kit's plumbing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from h264dv.flow.coverage.points import Tally
from h264dv.kit import Beats, Field, Layout
from h264dv.kit.beats import Stream, UnfitError
from support import append, edit

seeded = settings(derandomize=True, deadline=None, database=None)


@seeded
@given(st.data(), st.integers(1, 200), st.integers(1, 5))
def test_beats_keep_their_values_and_packets(data, width, packet):
    values = data.draw(st.lists(st.integers(0, 2**width - 1), max_size=12))
    stream = Stream("s", {"data": width}, has_last=True)
    beats = Beats.from_ints(values, stream.beat_bytes, packet)
    assert [beats.value(n) for n in range(len(beats))] == values
    assert np.flatnonzero(beats.last).tolist() == list(range(packet - 1, len(values), packet))
    assert stream.complete(beats) is beats
    with pytest.raises(UnfitError):
        stream.complete(Beats.from_ints([2**width], width // 8 + 1))


@seeded
@given(st.data(), st.lists(st.tuples(st.integers(1, 64), st.booleans()), min_size=1, max_size=6))
def test_a_layout_packs_as_shifts_of_integers_do(data, shapes):
    fields = [Field(f"f{n}", bits, signed=signed) for n, (bits, signed) in enumerate(shapes)]
    values = {each.name: data.draw(st.integers(*each.limits)) for each in fields}
    layout, beat = Layout(*fields), 0
    for each in reversed(fields):
        beat = beat << each.bits | values[each.name] % 2**each.bits
    beats = Beats.from_fields(layout, **{name: [value] for name, value in values.items()})
    assert beats.value(0) == beat
    assert layout.values(beat) == values
    assert {name: int(each[0]) for name, each in layout.unpack(beats.data).items()} == values
    assert layout.differing_field(beat, beat ^ 1 << layout.width - 1) == fields[-1].name
    with pytest.raises(ValueError, match="field f0 holds"):
        layout.pack(**values | {"f0": fields[0].limits[1] + 1})


@seeded
@given(st.binary(min_size=1, max_size=40), st.integers(1, 9))
def test_the_kept_bytes_of_a_packet_are_its_bytes(packet, beat_bytes):
    stream = Stream("s", {"data": 8 * beat_bytes, "keep": beat_bytes, "user": 3}, has_last=True)
    beats = stream.complete(Beats.from_bytes(packet, beat_bytes))
    beats = stream.from_rows(stream.to_rows(beats), beats.last)
    kept = np.unpackbits(beats.rows("keep"), axis=1, count=beat_bytes, bitorder="little")
    assert beats.data[kept == 1].tobytes() == packet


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
