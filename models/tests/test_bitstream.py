"""The parser, the writer and the generator, against each other and against FFmpeg."""

from fractions import Fraction
from itertools import pairwise
from random import Random

import av
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ffmpeg_decoder import ffmpeg_decodes, joined
from h264model.bitstream import (
    ALL_TOOLS,
    BlockKind,
    Cause,
    Fault,
    Residual,
    Stream,
    Value,
    byte_stream,
    nal_units,
    tables,
)
from h264model.bitstream import Element as E
from h264model.bitstream.bits import BitReader, codeword, rbsp_of, text_of
from h264model.bitstream.items import COEFFICIENTS
from h264model.bitstream.parameter_sets import SliceGroups, Sps
from h264model.bitstream.slice_data.lone_blocks import block_codes, read_blocks
from h264model.bitstream.slice_groups import slice_group_map
from h264model.stimulus.generator import Generator
from h264model.stimulus.random_blocks import LARGEST_LEVEL, every_code
from h264model.stimulus.recipe import Recipe, Tools
from h264model.stimulus.script import IDR, Script, size_of
from h264model.stimulus.x264 import x264_baseline
from h264model.video import sample_clip


def read_block(bits, n_c, size):
    request = Residual(BlockKind(COEFFICIENTS.index(size)), 0, [], n_c=n_c)
    (block,) = read_blocks(rbsp_of(bits), [request]).items()
    return block.levels, block.bits


def generated(seed, **recipe):
    return list(Generator(Random(seed), Recipe(**recipe)).nal_units())


@pytest.mark.parametrize("table", tables.CAVLC_TABLES, ids=lambda table: table.name)
def test_a_table_is_a_prefix_code_with_little_to_spare(table):
    words = sorted(table.codewords.values())
    assert not any(later.startswith(word) for word, later in pairwise(words))
    assert 1 - sum(Fraction(1, 2 ** len(word)) for word in words) <= Fraction(1, 32)


def test_a_block_with_every_kind_of_code():
    block, bits = [0, 3, 0, 1, -1, -1, 0, 1, *[0] * 8], "000010001110010111101101"
    assert "".join(code.bits for code in block_codes(block, 0)) == bits
    assert read_block(bits, 0, 16) == (block, len(bits))


@given(st.data(), st.sampled_from([4, 15, 16]), st.integers(0, 16))
def test_a_block_is_read_as_it_was_written(data, size, n_c):
    level = st.integers(-2, 2) | st.integers(-LARGEST_LEVEL, LARGEST_LEVEL)
    block, n_c = data.draw(st.lists(level, min_size=size, max_size=size)), -1 if size == 4 else n_c
    bits = "".join(code.bits for code in block_codes(block, n_c))
    assert read_block(bits, n_c, size) == (block, len(bits))


@given(st.integers(-(2**31) + 1, 2**31 - 1))
def test_exp_golomb_both_ways(value):
    reader = BitReader(rbsp_of(codeword("se", value) + codeword("ue", 2 * abs(value))))
    assert (reader.read_value("se"), reader.read_value("ue")) == (value, 2 * abs(value))


@given(st.lists(st.lists(st.sampled_from([0, 0, 1, 2, 3, 4]), max_size=12), max_size=4))
def test_escapes_both_ways(payloads):
    units = [bytes([*payload, 0x80]) for payload in payloads]
    assert list(nal_units(b"\0".join(map(byte_stream, units)))) == units


@pytest.mark.parametrize("map_type", [None, *range(7)])
@pytest.mark.parametrize("seed", range(5))
def test_the_writer_is_the_inverse_of_the_parser(seed, map_type):
    parser, writer = Stream(), Stream()
    for unit in generated(seed, map_type=map_type, redundant=True, extreme=True):
        assert writer.write(parser.parse(unit)) == unit


@pytest.mark.parametrize("seed", range(12))
def test_the_writer_is_the_inverse_of_the_parser_with_all_tools(seed):
    parser, writer = Stream(ALL_TOOLS), Stream(ALL_TOOLS)
    for unit in generated(seed, tools=Tools.some(Random(seed))):
        assert writer.write(parser.parse(unit)) == unit


def test_the_writer_gives_back_the_slices_of_x264():
    parser, writer, slices = Stream(), Stream(), 0
    for unit in nal_units(x264_baseline(sample_clip("carphone_pristine"), 20, 3)):
        written = writer.write(parser.parse(unit))
        if unit[0] % 32 in (1, 5):
            slices += 1
            assert written == unit
    assert slices == 3


def test_the_writer_refuses_what_breaks_the_syntax():
    items = Stream().parse(generated(1)[0])
    with pytest.raises(ValueError, match="wants level_idc"):
        Stream().write([*items[:3], *items[4:]])
    with pytest.raises(ValueError, match="seq_parameter_set_id: out_of_range"):
        Stream().write([*items[:4], Value(E.seq_parameter_set_id, 32), *items[5:]])


def test_ffmpeg_takes_every_codeword():
    """A wrong codeword would derail FFmpeg's parser, which checks where each slice ends."""
    waiting = list(every_code(Random(1)))

    def choose(n_c, size):
        table = tables.COEFF_TOKEN[n_c]
        fits = (w for w in waiting if tables.COEFF_TOKEN[w[0]] is table and len(w[1]) == size)
        if found := next(fits, None):
            waiting.remove(found)
            return found[1]
        total = min(size, max(0, waiting[0][0] + 1) if waiting and waiting[0][0] else 0)
        return [2] * total + [0] * (size - total)

    for seed in range(200):
        data = b"".join(map(byte_stream, generated(seed, size=(4, 4), blocks=choose)))
        assert ffmpeg_decodes(data)[1] == []
        if not waiting:
            break
    assert not waiting


def test_ffmpeg_does_complain_of_a_wrong_codeword():
    *sets, unit = Script().all_three({**IDR, **size_of(1, 1)})
    bits = text_of(unit).rstrip("0")[:-1]
    assert ffmpeg_decodes(joined([*sets, rbsp_of(bits)]))[0]
    with pytest.raises(av.InvalidDataError):
        ffmpeg_decodes(joined([*sets, rbsp_of(bits[:-4] + "0" * 20)]))


@pytest.mark.parametrize(
    ("direction", "order"),
    [(0, [4, 3, 0, 1, 2, 5, 8, 7, 6]), (1, [4, 7, 8, 5, 2, 1, 0, 3, 6])],
)
def test_the_box_out_map_grows_in_a_spiral(direction, order):
    groups, sps = SliceGroups(2, 3, direction=direction, rate=1), Sps(width=3, height=3)
    for cycle in range(10):
        assert slice_group_map(groups, sps, cycle) == [
            int(n not in order[:cycle]) for n in range(9)
        ]


def test_a_cut_slice_keeps_what_came_before():
    *sets, unit = generated(3, pictures=1, size=(1, 1))
    parser = Stream()
    whole = [parser.parse(each) for each in [*sets, unit]][-1]
    *items, fault = parser.parse(unit[: len(unit) // 2])
    assert fault.cause in (Cause.cut_nal_unit, Cause.invalid_code)
    assert items == whole[: len(items)]


@settings(max_examples=300)
@given(st.integers(0, 7), st.data())
def test_damage_gives_a_fault_and_never_an_exception(seed, data):
    parser = Stream()
    for unit in generated(seed, pictures=2, size=(2, 2), map_type=seed % 7)[:6]:
        flip = data.draw(st.just(0) | st.integers(0, 8 * len(unit) - 1).map(lambda n: 1 << n))
        *items, last = parser.parse((int.from_bytes(unit) ^ flip).to_bytes(len(unit)))
        assert all(isinstance(item, Value | Residual) for item in items)
        assert not isinstance(last, Fault) or last.cause in Cause
