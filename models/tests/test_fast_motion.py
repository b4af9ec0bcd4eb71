from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from h264model import motion
from h264model.blocks import BLOCKS
from h264model.picture import Picture
from h264model.stages.satd import satd
from handmade_stream import HandmadeStream, decode
from test_motion import cut, levels, se_bits, seeds

RING = [(x, y) for y in (-1, 0, 1) for x in (-1, 0, 1)]


def noise(rng, width=16, height=16):
    shapes = (height, width), (height // 2, width // 2, 2)
    return Picture(*(rng.integers(0, 256, shape, np.uint8) for shape in shapes))


def every_phase(rng):
    """Near enough to see the picture, and some far outside it."""
    phases = np.array([*product(range(8), repeat=2)] * 2)
    return phases + 8 * rng.integers(-2, 2, phases.shape) * rng.choice([1, 1, 1, 5], (128, 1))


def whole_macroblock(references, vectors, direction):
    cells = np.broadcast_to(np.array(vectors)[:, None, None], (len(vectors), 4, 4, 2))
    return motion.compensate(references, cells, np.full((4, 4), direction))


def same(ours, theirs):
    return all(map(np.array_equal, ours, theirs))


@pytest.mark.parametrize("direction", list(motion.Direction))
def test_a_b_macroblock_is_what_ffmpeg_decodes(direction):
    rng, stream = np.random.default_rng(1), HandmadeStream(fields=False)
    pictures = noise(rng), noise(rng)
    pairs = np.stack([every_phase(rng), rng.permutation(every_phase(rng))], axis=1)
    stream.raw(pictures[0], frame_num=0, order=0)
    stream.raw(pictures[1], frame_num=1, order=2 * len(pairs) + 2)
    for number, vectors in enumerate(pairs):
        stream.between(direction, vectors, order=2 * number + 2)

    references = [motion.ReferencePicture(each) for each in pictures]
    decoded = [each for each in decode(stream.data) if not any(same(each, p) for p in pictures)]
    expected = [whole_macroblock(references, vectors, direction) for vectors in pairs]
    expected = [each for each in expected if not any(same(each, p) for p in pictures)]
    assert len(decoded) == len(expected) > 120
    assert all(map(same, expected, decoded))


@pytest.mark.parametrize("other_parity", [False, True])
def test_a_field_is_what_ffmpeg_decodes(other_parity):
    rng, stream = np.random.default_rng(2), HandmadeStream(fields=True)
    frame, vectors = noise(rng, 16, 32), every_phase(rng)
    for bottom in (False, True):
        stream.raw(frame.field(bottom), frame_num=0, order=int(bottom), bottom=bottom)
    for (number, vector), bottom in product(enumerate(vectors), (False, True)):
        stream.field_from(other_parity, vector, 2 * number + 2 + bottom, bottom)

    decoded = decode(stream.data)[1:]
    for (vector, picture), bottom in product(zip(vectors, decoded, strict=True), (False, True)):
        source = bottom != other_parity
        reference = motion.ReferencePicture(
            frame.field(source), motion.field_offset(bottom, source)
        )
        assert same(whole_macroblock([reference], [vector], 0), picture.field(bottom))


def test_the_methods_do_the_share_of_the_work_that_the_paper_says():
    def samples(method):
        (left, right, top, bottom), (across, down) = method.bounds, method.step
        positions = len(range(left, right + 1, across)) * len(range(top, bottom + 1, down))
        return positions * 256 // np.prod(method.subsampling)

    assert [samples(motion.METHODS[name]) for name in "1234"] == [65536, 32768, 32768, 65536]
    assert 1 - samples(motion.METHODS["2"]) / (32 * 32 * 256) == 0.875


@settings(max_examples=3)
@given(seeds, levels, st.sampled_from([0, 1, 9, 255]))
@pytest.mark.parametrize("name", motion.METHODS)
def test_the_coarse_search_equals_a_plain_loop(name, seed, levels, weight):
    current, reference = np.random.default_rng(seed).choice(np.uint8(levels), (2, 19, 35))
    method = motion.METHODS[name]._replace(bounds=motion.SearchRange(-2, 2, -2, 0))
    found = motion.coarse_search(current, reference, method, weight)

    def best(vectors, x, y, w, h, across, down):
        candidates = []
        for dx, dy in vectors:
            errors = abs(cut(current, x, y, w, h) - cut(reference, x + dx, y + dy, w, h))
            sad, bits = (
                errors[::down, ::across].sum(),
                se_bits(4 * (dx - px)) + se_bits(4 * (dy - py)),
            )
            candidates.append((across * down * sad + weight * bits, dy, dx, sad))
        return min(candidates)[1:]

    grid = [*product(range(-2, 3, method.step[0]), range(-2, 1, method.step[1]))]
    for row, column in product(range(2), range(3)):
        above = [found.vector[0, min(max(column + n, 0), 2), 0] for n in (-1, 0, 1)]
        px, py = np.median(above, axis=0).astype(int).tolist() if row else (0, 0)
        for number, (x, y, w, h) in enumerate(BLOCKS[:9]):
            block = x + 16 * column, y + 16 * row, w, h
            dy, dx, sad = best(grid, *block, *method.subsampling)
            if name == "three-step":
                dy, dx, sad = best([(dx + i, dy + j) for i, j in RING], *block, 1, 1)
            assert [each[row, column, number].tolist() for each in found[:2]] == [sad, [dx, dy]]


@settings(max_examples=12)
@given(seeds, levels, st.sampled_from([0, 3, 60]), st.integers(1, 2))
def test_the_estimate_equals_a_plain_loop(seed, levels, weight, lists):
    current, *lumas = np.random.default_rng(seed).choice(np.uint8(levels), (1 + lists, 30, 15))
    references = [
        motion.ReferencePicture(Picture.from_planes(each, None, (2, 2))) for each in lumas
    ]
    found = motion.fast_estimate(current, references, weight)
    coarse = [motion.coarse_search(current, each, motion.METHODS["2"], weight) for each in lumas]

    def vector_cost(n, vector):
        return weight * sum(map(se_bits, (vector - 4 * coarse[n].predictor[1, 0, 0]).tolist()))

    def score(block, vectors):
        total = 0
        for y, x in product(range(0, block.h, 4), range(0, block.w, 4)):
            corner = np.array([block.x + x, 16 + block.y + y])
            cells = [references[n].luma.blocks(4 * corner + v) * 1.0 for n, v in vectors.items()]
            total += satd(cut(current, *corner, 4, 4) - np.ceil(np.mean(cells, axis=0)))
        return total + sum(vector_cost(*each) for each in vectors.items())

    def coarse_cost(number):
        found = [
            (n, each.sad[1, 0, number], each.vector[1, 0, number]) for n, each in enumerate(coarse)
        ]
        return min(4 * sad + vector_cost(n, 4 * vector) for n, sad, vector in found)

    ways = zip(
        [[0], [1, 2], [3, 4], [5, 6, 7, 8]], [[1, 3, 3, 9], [3, 7, 7, 21]][lists - 1], strict=True
    )
    numbers, _ = min(ways, key=lambda way: sum(map(coarse_cost, way[0])) + weight * way[1])
    total = 0
    for number in numbers:
        block, vectors = BLOCKS[number], {}
        quadrant = block.y // 8 * 2 + block.x // 8
        for n in range(lists):
            vectors[n] = 4 * coarse[n].vector[1, 0, number]
            for distance in (2, 1):
                tried = vectors[n] + distance * np.array([(0, 0), *RING])
                vectors[n] = tried[np.argmin([score(block, {n: each}) for each in tried])]
            assert found.quarter.vector[n, 1, 0, quadrant].tolist() == vectors[n].tolist()
        costs = [score(block, {n: vectors[n]}) for n in range(lists)]
        costs += [score(block, vectors) + 2 * weight] * (lists - 1)
        assert found.direction[1, 0, quadrant] == np.argmin(costs)
        total += min(costs)
    assert found.cost[1, 0] == total
