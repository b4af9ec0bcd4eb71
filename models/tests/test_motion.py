from itertools import product

import av
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import hadamard

from h264model import motion
from h264model.bitstream import Element, Residual, Stream, nal_units
from h264model.blocks import BLOCKS
from h264model.stages.satd import satd
from h264model.stimulus.x264 import x264_baseline
from h264model.video import sample_clip

seeds = st.integers(0, 2**32)
levels = st.lists(st.sampled_from([0, 255]) | st.integers(0, 255), min_size=1, max_size=8)


def se_bits(value):
    code = 2 * value - 1 if value > 0 else -2 * value
    return 2 * len(f"{code + 1:b}") - 1


def sample(picture, x, y):
    return int(picture[min(max(y, 0), len(picture) - 1), min(max(x, 0), picture.shape[1] - 1)])


def cut(picture, x, y, w, h):
    return np.array([[sample(picture, x + i, y + j) for i in range(w)] for j in range(h)])


def test_vector_bits_are_the_length_of_the_code():
    values = range(-2100, 2100)
    assert motion.vector_bits(values).tolist() == list(map(se_bits, values))


@given(seeds)
def test_satd_is_half_the_sum_of_the_transform(seed):
    rng = np.random.default_rng(seed)
    residual = rng.choice([-255, 255, *rng.integers(-255, 256, 3)], (4, 4))
    assert 2 * satd(residual) == abs(hadamard(4) @ residual @ hadamard(4)).sum()


def macroblocks_with_residual(stream):
    """For each picture. A coded_block_pattern of 0, or a skip, brings no block."""
    parser = Stream()
    for unit in nal_units(stream):
        items, coded, address = parser.parse(unit), set(), None
        for item in items:
            if isinstance(item, Residual):
                coded.add(address)
            elif item.element == Element.mb_type:
                address = item.address
        if unit[0] % 32 in (1, 5):
            yield coded


def test_interpolation_gives_what_ffmpeg_decodes_at_all_16_phases():
    settings = "no-deblock=1:ref=1:partitions=p8x8:scenecut=0"
    stream = x264_baseline(sample_clip("carphone_pristine"), 34, 40, settings=settings)
    decoder = av.CodecContext.create("h264", "r")
    decoder.options = {"flags2": "+export_mvs"}
    packets = [*decoder.parse(stream), *decoder.parse(b""), None]
    frames = [frame for packet in packets for frame in decoder.decode(packet)]
    lumas = [frame.to_ndarray()[:144] for frame in frames]

    checked, outside = np.zeros((4, 4), int), 0
    for number, coded in list(enumerate(macroblocks_with_residual(stream)))[1:]:
        reference = motion.Reference(lumas[number - 1])
        for block in frames[number].side_data["MOTION_VECTORS"]:
            left, top = block.dst_x - block.w // 2, block.dst_y - block.h // 2
            if top // 16 * 11 + left // 16 in coded:
                continue
            assert block.motion_scale == 4
            for y, x in product(range(top, top + block.h, 4), range(left, left + block.w, 4)):
                position = np.array([4 * x + block.motion_x, 4 * y + block.motion_y])
                assert (reference.blocks(position) == lumas[number][y : y + 4, x : x + 4]).all()
                checked[block.motion_y % 4, block.motion_x % 4] += 1
                outside += position.min() < 0
    assert checked.min() > 200
    assert outside > 100


@given(seeds, st.integers(-300, 300), st.integers(-300, 300))
def test_far_outside_the_edge_samples_repeat(seed, x, y):
    picture = np.random.default_rng(seed).integers(0, 256, (5, 7), np.uint8)
    padded = motion.Reference(np.pad(picture, 90, mode="edge"))
    position = np.array([x, y])
    assert (motion.Reference(picture).blocks(position) == padded.blocks(position + 360)).all()


@settings(max_examples=8)
@given(seeds, levels, st.integers(2, 5), st.integers(2, 4), st.sampled_from([0, 1, 9, 255]))
def test_the_search_equals_a_plain_loop(seed, levels, across, down, weight):
    current, reference = np.random.default_rng(seed).choice(np.uint8(levels), (2, 19, 35))
    left, right, top, bottom = bounds = motion.SearchRange.centred(across, down)
    found = motion.search(current, reference, bounds, weight)
    for row, column in product(range(2), range(3)):
        above = [found.vector[0, min(max(column + n, 0), 2), 0] for n in (-1, 0, 1)]
        px, py = np.median(above, axis=0).astype(int).tolist() if row else (0, 0)
        for number, (x, y, w, h) in enumerate(BLOCKS):
            x, y, candidates = x + 16 * column, y + 16 * row, []
            for dy, dx in product(range(top, bottom + 1), range(left, right + 1)):
                sad = abs(cut(current, x, y, w, h) - cut(reference, x + dx, y + dy, w, h)).sum()
                bits = se_bits(4 * (dx - px)) + se_bits(4 * (dy - py))
                candidates.append((sad + weight * bits, dy, dx, sad))
            (cost, dy, dx, sad), second = sorted(candidates)[:2]
            got = [each[row, column, number].tolist() for each in found]
            assert got == [sad, [dx, dy], [px, py], second[0] == cost]


@settings(max_examples=6)
@given(seeds, levels, st.sampled_from([0, 3, 255]))
def test_the_refinement_equals_a_plain_loop(seed, levels, weight):
    rng = np.random.default_rng(seed)
    current, picture = rng.choice(np.uint8(levels), (2, 17, 18))
    vectors, predictors = rng.integers(-9, 10, (2, 2, 2, 41, 2))
    reference = motion.Reference(picture)
    refined = motion.refine(current, reference, vectors, predictors, weight)
    for number, (left, top, w, h) in enumerate(BLOCKS):
        at, candidates = (1, 0, number), []
        for index, offset in enumerate(motion.FIHQ):
            vector, total = 4 * vectors[at] + offset, 0
            for y, x in product(range(16 + top, 16 + top + h, 4), range(left, left + w, 4)):
                predicted = reference.blocks(vector + np.array([4 * x, 4 * y]))
                total += satd(cut(current, x, y, 4, 4) - predicted)
            cost = weight * sum(map(se_bits, (vector - 4 * predictors[at]).tolist()))
            candidates.append((total + cost, index, total, vector.tolist(), cost))
        _, index, *expected = min(candidates)
        assert [each[at].tolist() for each in refined[:4]] == [*expected, index]


def test_fihq_is_the_centre_eight_halves_and_twelve_quarters():
    reach = [max(abs(x), abs(y)) for x, y in motion.FIHQ]
    assert (len(set(motion.FIHQ)), reach) == (21, [0] + [2] * 8 + [1] * 8 + [3] * 4)
    assert all(0 in position for position in motion.FIHQ[-4:])


@given(seeds, st.integers(0, 255), st.integers(1, 16))
def test_the_decision_is_the_cheapest_tiling_under_the_cap(seed, weight, cap):
    areas = np.array([block.w * block.h for block in BLOCKS])
    costs = np.random.default_rng(seed).integers(0, areas**1.3)

    def tiling(w, h, inside=lambda block: True):
        return [n for n, b in enumerate(BLOCKS) if (b.w, b.h) == (w, h) and inside(b)]

    ways = [(1, tiling(16, 16)), (3, tiling(16, 8)), (3, tiling(8, 16))]
    quarters = [
        [
            (bits, tiling(w, h, lambda b, at=(x, y): (b.x // 8, b.y // 8) == at))
            for bits, w, h in ((1, 8, 8), (3, 8, 4), (3, 4, 8), (5, 4, 4))
        ]
        for y, x in product(range(2), repeat=2)
    ]
    for parts in product(*quarters):
        ways.append((5 + sum(bits for bits, _ in parts), [n for _, each in parts for n in each]))
    totals = [(costs[ns].sum() + weight * bits, ns) for bits, ns in ways if len(ns) <= cap]
    cost, blocks = min(totals, key=lambda total: total[0])
    decision = motion.decide(costs, weight, cap)
    assert decision.cost == cost
    assert np.flatnonzero(motion.chosen_blocks(decision.mode)).tolist() == sorted(blocks)


def test_pictures_of_two_sizes_are_refused():
    pictures = np.zeros((16, 16), np.uint8), np.zeros((16, 32), np.uint8)
    with pytest.raises(ValueError, match="differ in size"):
        motion.search(*pictures, motion.SearchRange.centred(3, 3), 0)
