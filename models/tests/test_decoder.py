"""The golden decoder against FFmpeg: on random streams, and on those of x264."""

from collections import Counter
from dataclasses import fields
from functools import cache
from itertools import islice
from random import Random

import numpy as np
import pytest

from ffmpeg_decoder import assert_decodes_as_ffmpeg, joined
from h264model.bitstream import ALL_TOOLS, Stream, nal_units
from h264model.bitstream import Element as E
from h264model.bitstream.files import read_pieces
from h264model.bitstream.macroblock import Kind
from h264model.bitstream.slice_header import FRAME
from h264model.decoder.refusals import UnsupportedError
from h264model.decoder.sequence import Decoder
from h264model.stages.motion import has_direct_parts
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe, Tools
from h264model.stimulus.x264 import x264_packets
from h264model.video import open_clip, sample_clip


def generated(seed, **recipe):
    return list(Generator(Random(seed), Recipe(**recipe)).nal_units())


def decoded(units):
    decoder = Decoder()
    frames = [each.picture.i420().tobytes() for each in decoder.decode(units)]
    assert decoder.first_errors == []
    return frames


@cache
def x264(settings, profile="high", pixel_format="yuv420p", size=(100, 70)):
    """Of a clip that fades, so that weights pay."""
    pictures = open_clip(sample_clip("carphone_pristine"), frames=14).pictures()
    fading = (each.cropped(*size).i420() * (1 - n / 20) for n, each in enumerate(pictures))
    planes = (each.astype(np.uint8) for each in fading)
    return b"".join(x264_packets(planes, size, 24, settings, profile, pixel_format))


def features_of(picture):
    for each in picture.slices:
        header, settings = each.header, each.settings
        coder = "CABAC" if header.pps.is_cabac else "CAVLC"
        structure = "field" if header.is_field else "frame"
        yield f"order type {header.sps.order_type} in a {structure}"
        yield f"filter mode {header.filter_mode}"
        yield f"weighting {settings.lists.weighting} of {header.lists} lists under {coder}"
        yield f"cabac_init_idc {header.cabac_init_idc} in a {structure}"
        yield from (f"move {kind} in a {structure}" for each in header.moves for kind, _ in each)
        yield from (
            f"marking {each.kind} in a {structure}" for each in header.marking.operations or ()
        )
        for mb in each.macroblocks:
            yield f"{Kind(mb.kind).name} under {coder}"
            yield f"8x8 {mb.transform_8x8} in a {structure} under {coder}"
            if has_direct_parts(mb):
                direct = settings.direct
                way = "spatial" if direct.is_spatial else "temporal"
                yield f"{way} in a {structure} from a field {direct.colocated_is_field}"


def test_random_streams_use_every_tool_and_decode_as_in_ffmpeg():
    seen = Counter()
    for seed in range(120):
        rng = Random(seed)
        tools = Tools.some(rng) if seed % 6 else Tools()
        units = Generator(rng, Recipe(rng.choice([5, 18]), tools=tools)).nal_units()
        assert_decodes_as_ffmpeg(joined(units), lambda picture: seen.update(features_of(picture)))
    counts = Counter(name.split()[0] for name in seen)
    assert {name: counts[name] for name in ("order", "filter", "cabac_init_idc", "move")} == {
        "order": 6,
        "filter": 3,
        "cabac_init_idc": 6,
        "move": 6,
    }
    assert counts["marking"] == 11  # FFmpeg gets operation 6 wrong in a field
    assert counts["weighting"] == 2 * (1 + 2 + 3)
    assert [counts[each.name] for each in Kind] == [0, *[2] * 7]
    assert (counts["8x8"], counts["spatial"], counts["temporal"]) == (8, 4, 4)


@pytest.mark.parametrize("tool", [each.name for each in fields(Tools)])
def test_each_tool_alone(tool):
    assert (
        len(assert_decodes_as_ffmpeg(joined(generated(1, pictures=8, tools=Tools(**{tool: True})))))
        == 8
    )


@pytest.mark.parametrize("seed", range(8))
def test_gaps_in_frame_num(seed):
    units = generated(seed, pictures=20, gaps=True, tools=Tools(b_slices=seed % 2 == 0))
    assert len(assert_decodes_as_ffmpeg(joined(units))) == 20


@pytest.mark.parametrize("map_type", [None, *range(7)])
def test_neither_the_order_of_slices_nor_redundant_ones_change_a_picture(map_type):
    """FFmpeg has no slice groups; the streams of JM prove them."""
    tools = Tools(field_pictures=map_type in (1, 4))
    units = generated(3, map_type=map_type, any_slice_order=True, redundant=True, tools=tools)
    stream, pictures, sets = Stream(ALL_TOOLS), [], []
    for unit in units:
        header = {item[0]: item[1] for item in stream.parse(unit, slice_data=False)}
        marks = [header.get(each) for each in (E.nal_unit_header, E.frame_num, E.bottom_field_flag)]
        if E.slice_type not in header:
            sets.append(unit)
        elif not header[E.redundant_pic_cnt]:
            if not pictures or marks != pictures[-1][0]:
                pictures.append((marks, sets, []))
                sets = []
            pictures[-1][2].append((header[E.first_mb_in_slice], unit))
    plain = [u for _, sets, slices in pictures for u in [*sets, *(u for _, u in sorted(slices))]]
    assert len(plain) < len(units)
    assert decoded(plain) == decoded(units)


@pytest.mark.parametrize(
    "settings",
    [
        "",
        "cabac=0:weightb=1:direct=temporal:ref=4:b-adapt=0",
        "cqm=jvt:deblock=-3,2:chroma-qp-offset=5:slices=3",
        "constrained-intra=1:intra-refresh=1:keyint=4:bframes=0",
        "open-gop=1:keyint=5:b-adapt=0:b-pyramid=2:partitions=all",
        "fake-interlaced=1:crop-rect=2,4,6,0",
        "qp=1:psy=0:subme=9",
        "qp=51",
    ],
)
def test_the_streams_of_x264(settings):
    assert len(assert_decodes_as_ffmpeg(x264(settings, size=(100, 72)))) == 14


def test_monochrome_from_x264_has_grey_chroma():
    assert len(assert_decodes_as_ffmpeg(x264("", pixel_format="gray"))) == 14


def test_a_clip_that_ships_with_a_package():
    data = b"".join(read_pieces(sample_clip("carphone_pristine")))
    assert len(assert_decodes_as_ffmpeg(data)) == 120


def test_a_new_size_needs_no_new_decoder():
    streams = [x264("", size=size) for size in [(100, 70), (32, 16), (100, 70)]]
    assert decoded(nal_units(b"".join(streams))) == [
        frame for each in streams for frame in decoded(nal_units(each))
    ]


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (("interlaced=1", "high", "yuv420p", (96, 64)), "MBAFF"),
        (("", "high10", "yuv420p10le"), "the High 10 profile"),
        (("", "high422", "yuv422p"), "the High 4:2:2 profile"),
        (("qp=0", "high444"), "the High 4:4:4 Predictive profile"),
    ],
)
def test_what_the_decoder_lacks_is_refused_by_name(arguments, name):
    with pytest.raises(UnsupportedError, match=f"NAL unit .: the decoder does not support {name}"):
        decoded(nal_units(x264(*arguments)))


def test_a_field_without_its_partner_is_shown_beside_grey():
    pictures = []
    units = generated(5, pictures=6, size=(2, 1), tools=Tools(field_pictures=True))
    list(Decoder(pictures.append).decode(units))
    first = next(each for each in pictures if each.header.structure != FRAME)
    cut = list(islice(units, first.slices[-1].unit_number + 1))
    *_, last = Decoder().decode(cut)
    left, _, top, _ = last.sps.crop
    is_bottom = first.header.structure == 2
    own, other = last.picture.field(is_bottom).luma, last.picture.field(not is_bottom).luma
    assert np.array_equal(own, first.samples.luma[top // 2 :, left:][: len(own), : own.shape[1]])
    assert (other == 128).all()
