"""Each stage of `enc`'s model, alone, from the records that its tap gives."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from enc_round_trip import carphone, round_trip
from h264model.bitstream.macroblock import Macroblock
from h264model.bitstream.tables import ZIG_ZAG, ZIG_ZAG_8X8
from h264model.enc import Encoder, Format, Settings
from h264model.enc.building import Building, build
from h264model.enc.coarse import Search, search_picture
from h264model.enc.costs import Trials, find_satds, repeat_source
from h264model.enc.decision import Deciding, choose
from h264model.enc.records import Built, Choice, Coarse
from h264model.enc.syntax import Speller, derive_syntax
from h264model.motion.subsampled import METHODS, coarse_search
from h264model.stages.deblocking import FilterInput
from h264model.stages.levels import Scales, transform_block
from h264model.stages.quantiser import keep_levels, weigh
from h264model.stages.reconstruction import inverse_4x4, inverse_8x8, scale, scale_8x8, scaling_of
from h264model.stages.satd import satd
from test_motion import seeds

pytestmark = pytest.mark.slow  # the model takes two minutes to compile


@pytest.mark.parametrize("interlaced", [False, True])
def test_each_stage_alone_gives_what_it_gave_in_the_pipeline(interlaced):
    search, kinds = Search.new(), []

    def replay(task, stages):
        kinds.append(task.kind)
        setup, references, still, sources, *wanted = stages
        size = len(sources)
        tables = (Coarse, Choice, Built, Macroblock, FilterInput)
        coarse, choices, built, syntax, inputs = found = [each.table(size) for each in tables]
        if task.references:
            search_picture(sources, setup, 26, references.luma, search, coarse)
        work, motions = Deciding.new(), choices["motion"]
        choose(sources, setup, 26, False, stages.coarse, references, still, work, choices, motions)
        luma, chroma = np.zeros((64, 96), np.uint8), np.zeros((2, 32, 48), np.uint8)
        for source, choice in zip(sources, stages.choices, strict=True):
            assert build(source, setup, choice, True, luma, chroma, Building.new(), built)
        given, work = (stages.built, stages.built["motion"]), Speller.new()
        for source in sources:
            derive_syntax(source, setup, *given, still, 26, work, syntax, inputs)
        for ours, theirs in zip(found, wanted, strict=True):
            assert (ours == theirs).all()

    encoder = Encoder(Format(96, 64), Settings(gop="ibpbp", qp=26, interlaced=interlaced))
    list(encoder.encode(carphone(), replay))
    assert set(kinds) == {0, 1, 2}


def test_the_records_are_those_that_the_golden_decoder_finds():
    checked = round_trip(carphone(), gop="ibpbp", slices=2, bitrate=300)
    for stages, picture in zip(checked.stages, checked.pictures, strict=True):
        for mb, built, to_filter in zip(
            picture.macroblocks(), stages.built, stages.filter_inputs, strict=True
        ):
            assert built.samples == mb.unfiltered
            assert np.array_equal(built.motion.vectors, mb.motion.vectors)
            assert np.array_equal(built.levels.luma, mb.syntax.luma)
            assert (to_filter.qp, to_filter.coded) == (mb.filter_input.qp, mb.filter_input.coded)


def test_stage_1_finds_the_sads_of_fastme():
    """At the lowest weight of a vector, each block's SAD is within that cost of the least."""
    frames = carphone(count=2)
    checked = round_trip(frames, qp=0, omitted=["following", "sliding"])
    least = coarse_search(frames[1].luma, checked.shown[0].luma, METHODS["2"], 0).sad.reshape(-1, 9)
    above_it = checked.stages[1].coarse["costs"][:, 0] - 4 * least
    assert 2 <= above_it.min() <= above_it.max() <= 30


@given(seeds, st.sampled_from([(0, 0, 4, 4), (2, 0, 2, 4), (0, 2, 4, 2), (3, 1, 1, 1)]))
def test_the_satds_of_trials_equal_the_plain_ones(seed, block):
    rng, trials = np.random.default_rng(seed), Trials.new()
    source = rng.choice(np.uint8([0, 255, seed % 256]), (16, 16))
    trials.predictions[:] = rng.choice(np.uint8([0, 255, seed % 251]), trials.predictions.shape)
    repeat_source(source, block, 8, trials)
    find_satds(block, 8, trials)
    x, y, width, height = (4 * each for each in block)
    wanted = source[y : y + height, x : x + width].astype(int)
    for n in range(8):
        residual = wanted - trials.predictions[:height, n * width : (n + 1) * width]
        cells = residual.reshape(-1, 4, width // 4, 4).swapaxes(1, 2)
        assert trials.satds[n] == satd(cells).sum()


@given(seeds, st.sampled_from([4, 8]), st.integers(0, 51), st.integers(0, 30))
def test_the_quantisers_cost_is_the_error_of_the_standards_inverse(seed, side, qp, price):
    step = 0.625 * 2 ** (qp / 6)
    residual = np.random.default_rng(seed).normal(0, min(step, 40), (side, side)).round()
    source, work = np.uint8((128 + residual).clip(0, 255)), Scales.new()
    transform_block(source, np.full_like(source, 128), 0, 0, side, qp, work)
    diagonals, cost, dropped = weigh(work.sizes, side, price)
    levels, scan = np.zeros(64, np.int16), np.int8(ZIG_ZAG if side == 4 else ZIG_ZAG_8X8)
    keep_levels(work.block, work.sizes, diagonals, scan, levels)
    (scale if side == 4 else scale_8x8)(levels, scaling_of(), 0, qp, work.block)
    (inverse_4x4 if side == 4 else inverse_8x8)(work.block)
    error = np.linalg.norm(source - 128.0 - work.block[: side**2].reshape(side, side))
    assert levels.any() == (cost < dropped)
    # Each sample is rounded, and the standard's steps lie within 9% of the formula.
    assert error <= 1.09 * step * (cost**0.5 + side / 2) / 16 + side / 2
    assert price or error <= 1.09 * step * side * 9 / 16 + side / 2
