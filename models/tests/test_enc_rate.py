"""The rate control of `enc`'s model, and the buffer that its streams promise."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import annex_c
from enc_round_trip import carphone, flat, frames_of, noise, round_trip, window
from h264model.enc import Encoder, Format, Settings
from h264model.errors import InputError
from h264model.picture import Picture
from test_enc import WAYS
from test_motion import seeds

pytestmark = pytest.mark.slow  # the model takes two minutes to compile


def four_seconds_with_cuts():
    bikes = [window(each, 260, 100, 96, 64) for each in frames_of("bikes")]
    return [*carphone(count=35, step=1), *bikes[20:75], *carphone(count=30, step=3)]


@pytest.mark.parametrize(
    "options",
    [
        {"bitrate": 60, "gop": "ibpbp"},
        {"bitrate": 100, "gop": "ippp", "buffer": 50, "profile": "baseline"},
        {"bitrate": 150, "gop": "ibpbp", "buffer": 75, "keyint": 24, "interlaced": True},
        {"bitrate": 300, "gop": "intra", "buffer": 150, "slices": 2},
    ],
    ids=str,
)
def test_the_rate_is_met_over_cuts(options):
    checked = round_trip(four_seconds_with_cuts(), **options)
    wanted = 1000 * options["bitrate"], 1000 * options.get("buffer", options["bitrate"])
    assert checked.bits / 4 == pytest.approx(wanted[0], rel=0.02)
    assert annex_c.schedule(checked.units[0].values) == pytest.approx(wanted, abs=64)
    qps = (np.concatenate([s.macroblocks["qp"] for s in each.slices]) for each in checked.pictures)
    assert any(map(np.ptp, qps))
    assert not any(each.choices["is_starved"].any() for each in checked.stages)


@pytest.mark.parametrize("entropy", ["cabac", "cavlc"])
@pytest.mark.parametrize("gop", ["ippp", "ibpbp", "intra"])
def test_noise_after_stillness_never_empties_the_buffer(gop, entropy):
    frames = [*flat(128, 96, [90] * 8), *noise(128, 96, 14, [0, 255]), *carphone(128, 96, 38, 1)]
    checked = round_trip(frames, gop=gop, entropy=entropy, bitrate=100, buffer=50)
    assert any(each.choices["is_starved"].any() for each in checked.stages)
    assert np.mean(abs(checked.shown[-1].luma.astype(int) - frames[-1].luma)) < 12


@pytest.mark.parametrize(
    "options", [{"gop": "intra"}, {"idr_at": [1, 2, 3]}, {"keyint": 2}], ids=str
)
def test_the_least_rate_and_buffer_hold_with_a_slice_a_row(options):
    options = {"bitrate": 1, "buffer": 1, "slices": 18, **options}
    for name in ("bitrate", "buffer"):
        with pytest.raises(InputError, match=f"--{name} 1: ") as refusal:
            Encoder(Format(352, 288), Settings(**options))
        options[name] = int(str(refusal.value).split()[-1])
    assert annex_c.least_margin(round_trip(noise(352, 288, 5), **options).units) >= 0


def test_the_bins_of_starved_macroblocks_count_once_zero_words_are_due(monkeypatch):
    monkeypatch.setattr("h264model.enc.rate.RateControl.next_qp", lambda *_: 10)
    (tile,) = noise(4, 4, 1, [100, 156])
    frame = Picture(np.tile(tile.luma, (72, 88)), np.tile(tile.chroma, (72, 88, 1)))
    checked = round_trip([frame], bitrate=1800, buffer=61)
    assert checked.zero_words
    assert checked.stages[-1].choices["is_starved"].any()


@settings(max_examples=100)
@given(seeds, st.sampled_from(WAYS))
def test_any_rate_and_buffer_hold_on_any_content(seed, way):
    rng = np.random.default_rng(seed)
    width, height = 4 * rng.integers(1, 25, 2)
    scenes = [
        noise(width, height, 4, seed=seed),
        noise(width, height, 4, [0, 255], seed),
        flat(width, height, rng.integers(256, size=4)),
        carphone(width, height, 4),
    ]
    frames = [each for n in rng.integers(4, size=3) for each in scenes[n]]
    bitrate = int(2 ** rng.uniform(4, 13))
    options = {
        "rate": [5, 25, Fraction(30_000, 1001)][rng.integers(3)],
        "bitrate": bitrate,
        "buffer": int(bitrate * 2 ** rng.uniform(-5, 1)) + 1,
        "keyint": int(rng.integers(1, 14)),
        "idr_at": rng.integers(12, size=rng.integers(2)).tolist(),
        "slices": int(rng.integers(-(-height // (16 << way["interlaced"])))) + 1,
    }
    try:
        checked = round_trip(frames, **options, **way)
    except InputError as error:
        assume("needs at least" not in str(error))
        raise
    assert annex_c.least_margin(checked.units) >= 0


@pytest.mark.parametrize("interlaced", [False, True])
def test_the_timing_messages_show_each_picture_in_its_turn(interlaced):
    options = {"gop": "ibpbp", "keyint": 6, "interlaced": interlaced}
    checked = round_trip(carphone(count=14), rate=25, bitrate=200, **options)
    found, period = annex_c.timings(checked.units), Fraction(1, 25 << interlaced)
    sequences = np.cumsum([each.header.is_idr for each in checked.pictures]).tolist()
    orders = [each.header.order_lsb for each in checked.pictures]
    shown = [each.output for *_, each in sorted(zip(sequences, orders, found, strict=True))]
    assert {later - time for time, later in pairwise(shown)} == {period}
    assert {later.removal - each.removal for each, later in pairwise(found)} == {period}


def test_the_simulation_of_the_buffer_sees_a_picture_that_is_too_large():
    units = round_trip(carphone(count=6), bitrate=64, buffer=32).units
    units[3] = units[3]._replace(data=bytes(4001))
    with pytest.raises(AssertionError, match="runs dry"):
        annex_c.check(units)
