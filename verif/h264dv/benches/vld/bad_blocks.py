"""Slices that go wrong inside a block of coefficients."""

from collections.abc import Iterator
from itertools import accumulate, product

from h264dv.benches.vld.sequences import HIGH, Streams, bits_of, placed_items
from h264model.bitstream import BlockKind, Element, Residual, Stream
from h264model.bitstream.bits import rbsp_of
from h264model.bitstream.slice_data.lone_blocks import block_codes
from h264model.stimulus.recipe import Given, Recipe
from h264model.stimulus.script import IDR, Script

_PCM, _INTRA_16X16 = 25, 3
# Only one level has an invalid total_zeros; only seven zeros or more have a run that is too long.
_BLOCKS = [2, *[0] * 14], [2, *[0] * 7, 2, *[0] * 6]
_ENDINGS = ["0" * zeros + rest for zeros in range(18) for rest in ("", "1000")]


def bad_blocks(streams: Streams) -> Iterator[bytes]:
    """Each code of a block gives way to zeros, up to the stop bit or to other bits."""
    for profile, levels in product([HIGH, {}], _BLOCKS):
        parameter_sets, head = _up_to_a_block(streams, profile)
        yield from parameter_sets
        codes = [code.bits for code in block_codes(levels, 0)]
        for sound in accumulate([head, *codes[:-1]]):
            yield from (rbsp_of(sound + ending) for ending in _ENDINGS)


def fixed_length_tokens() -> Iterator[bytes]:
    """All 64, in the block to the right of an I_PCM macroblock. Two of them are invalid."""
    *sets, unit = Script().all_three({**IDR, Element.mb_type: [_PCM, _INTRA_16X16]})
    model = Stream()
    for each in sets:
        model.parse(each)
    blocks = (at for at, item in placed_items(model, unit) if isinstance(item, Residual))
    head = bits_of(unit)[: next(blocks)]
    yield from sets
    yield from (rbsp_of(f"{head}{token:06b}" + "10" * 30) for token in range(64))


def _up_to_a_block(streams: Streams, given: Given) -> tuple[list[bytes], str]:
    """A slice up to an AC block with nC 0, whose 15 levels are too few for some codes."""
    while True:
        *sets, unit = streams.units(
            Recipe(1, (1, 1), given=given, blocks=lambda _, size: [0] * size)
        )
        model = Stream()
        for each in sets:
            model.parse(each)
        for position, item in placed_items(model, unit):
            if isinstance(item, Residual) and item.kind is BlockKind.luma_ac:
                return sets, bits_of(unit)[:position]
