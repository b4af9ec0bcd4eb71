import av
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from h264model.blocks import BLOCKS, Block, tiles
from h264model.sad import block_sads, full_search, search_windows, window_size
from h264model.video import open_clip, sample_clip


def plain_search(macroblock, window, search_range):
    cur, ref = macroblock.tolist(), window.tolist()
    for block in BLOCKS:
        candidates = []
        for dy in range(2 * search_range):
            for dx in range(2 * search_range):
                sad = 0
                for y in range(block.y, block.y + block.h):
                    for x in range(block.x, block.x + block.w):
                        sad += abs(cur[y][x] - ref[y + dy][x + dx])
                candidates.append((sad, dy - search_range, dx - search_range))
        (sad, y, x), second = sorted(candidates)[:2]
        yield sad, [x, y], second[0] == sad


@settings(max_examples=60)
@given(
    search_range=st.integers(1, 4),
    levels=st.lists(st.sampled_from([0, 255]) | st.integers(0, 255), min_size=1, max_size=8),
    seed=st.integers(0, 2**32),
)
def test_full_search_equals_a_plain_loop(search_range, levels, seed):
    rng, size = np.random.default_rng(seed), window_size(search_range)
    macroblocks = rng.choice(np.uint8(levels), (2, 16, 16))
    windows = rng.choice(np.uint8(levels), (2, size, size))
    matches = full_search(macroblocks, windows)
    for n in range(2):
        got = list(zip(*(field[n].tolist() for field in matches), strict=True))
        assert got == list(plain_search(macroblocks[n], windows[n], search_range))


def test_the_sixteen_differences_of_table_1_sum_to_1728():
    table = (
        "001110101 000111100 010101010 011100011 001100111 010011100 010101010 000011101 "
        "001101010 000001101 000111110 001110101 010101011 000011100 000011110 010101001"
    )
    differences = np.uint8([int(word, 2) for word in table.split()]).reshape(4, 4)
    sads = block_sads(np.tile(differences, (4, 4)), np.zeros((17, 17), np.uint8))
    assert sads[:, 0].tolist() == [int(differences.sum()) * b.w * b.h // 16 for b in BLOCKS]
    assert sads[-1, 0] == 1728


def test_black_against_white_gives_the_largest_sads_and_the_top_left_vector():
    matches = full_search(np.zeros((1, 16, 16), np.uint8), np.full((1, 47, 47), 255, np.uint8))
    assert matches.sad[0].tolist() == [255 * block.w * block.h for block in BLOCKS]
    assert (matches.vector == -16).all()
    assert matches.tied.all()


def test_there_are_41_blocks_from_large_to_small():
    assert len(set(BLOCKS)) == 41
    assert BLOCKS[:3] == (Block(0, 0, 16, 16), Block(0, 0, 16, 8), Block(0, 8, 16, 8))
    assert BLOCKS[-2:] == (Block(8, 12, 4, 4), Block(12, 12, 4, 4))


@given(width=st.integers(1, 40), height=st.integers(1, 40), search_range=st.integers(1, 20))
def test_windows_repeat_the_edge_samples(width, height, search_range):
    picture = np.random.default_rng(0).integers(0, 256, (height, width), np.uint8)
    windows = search_windows(picture, search_range)
    assert windows.shape[:2] == tiles(picture).shape[:2] == (-(-height // 16), -(-width // 16))
    offsets = np.arange(window_size(search_range)) - search_range
    for row, column in np.ndindex(windows.shape[:2]):
        ys = np.clip(16 * row + offsets, 0, height - 1)
        xs = np.clip(16 * column + offsets, 0, width - 1)
        assert np.array_equal(windows[row, column], picture[np.ix_(ys, xs)])


@pytest.mark.parametrize("shape", [(1, 16, 16), (1, 18, 18), (2, 17, 17), (1, 17, 19)])
def test_a_window_of_the_wrong_shape_is_refused(shape):
    with pytest.raises(ValueError, match="window"):
        full_search(np.zeros((1, 16, 16), np.uint8), np.zeros(shape, np.uint8))


def ffmpeg_vectors(pictures, block_size, reach):
    """{(x, y) of a block: vector} of the second picture, by FFmpeg's exhaustive search."""
    height, width = pictures[0].shape
    graph = av.filter.Graph()
    graph.link_nodes(
        graph.add("buffer", f"video_size={width}x{height}:pix_fmt=gray:time_base=1/25"),
        graph.add("mestimate", f"method=esa:mb_size={block_size}:search_param={reach}"),
        graph.add("buffersink"),
    ).configure()
    for index, picture in enumerate(pictures):
        frame = av.VideoFrame.from_ndarray(picture, format="gray")
        frame.pts = index
        graph.push(frame)
    graph.pull()
    return {
        (v.dst_x - block_size // 2, v.dst_y - block_size // 2): (
            v.src_x - v.dst_x,
            v.src_y - v.dst_y,
        )
        for v in graph.pull().side_data["MOTION_VECTORS"]
        if v.source < 0
    }


@pytest.mark.parametrize("block_size", [16, 8])
def test_vectors_equal_those_of_ffmpegs_exhaustive_search(block_size):
    pictures = list(open_clip(sample_clip("carphone_pristine"), frames=9).luma())[::4]
    theirs = ffmpeg_vectors(pictures, block_size, reach=15)
    # FFmpeg's range is symmetric, stops at the picture's edge, and prefers zero in a tie.
    macroblocks, windows = tiles(pictures[1]), search_windows(pictures[0], 16)
    compared = []
    for row in range(1, len(macroblocks) - 1):
        matches = full_search(macroblocks[row], windows[row])
        for column in range(1, macroblocks.shape[1] - 1):
            for index, block in enumerate(BLOCKS):
                ours = tuple(matches.vector[column, index].tolist())
                comparable = not matches.tied[column, index] and -16 not in ours
                if block.w == block.h == block_size and comparable:
                    assert theirs[16 * column + block.x, 16 * row + block.y] == ours
                    compared.append(ours)
    assert len(compared) > 50
    assert len(set(compared)) > 5
