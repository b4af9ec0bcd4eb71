"""The parser refuses the headers that clause 7.4 forbids, and no others."""

from random import Random

import pytest

from h264model.bitstream import Cause, Fault, Stream, nal_units
from h264model.bitstream import Element as E
from h264model.bitstream.bits import rbsp_of
from h264model.stimulus.generator import Generator
from h264model.stimulus.header_cases import header_cases, slice_group_cases
from h264model.stimulus.recipe import Recipe
from h264model.stimulus.script import HIGH, IDR, Script
from h264model.stimulus.x264 import x264_baseline
from h264model.video import sample_clip


def faults(units):
    parser = Stream()
    return [last for unit in units if isinstance(last := parser.parse(unit)[-1], Fault)]


@pytest.mark.parametrize("cases", [header_cases, slice_group_cases])
def test_both_sides_of_each_rule(cases):
    for given, fault in cases():
        assert next(iter(faults(Script().all_three(given))), None) == fault, given


def test_nal_ref_idc_against_the_type():
    bad = Fault(Cause.out_of_range, E.nal_unit_header)
    refused = {header for header in range(128) if faults([bytes([header, 0x80])]) == [bad]}
    never = {idc << 5 | kind for idc in (1, 2, 3) for kind in (6, 9, 10, 11, 12)}
    assert refused == {5, 7, 8, 13, 15} | never


def test_a_pps_is_judged_by_the_sps_in_force_at_the_slice():
    script, deep = Script(), {**HIGH, E.profile_idc: 110, E.bit_depth_luma_minus8: 2}
    pps = script.pps({E.pic_init_qp_minus26: -38})
    units = [script.sps({}), pps, script.sps(deep), script.slice(IDR), script.sps({})]
    assert faults([*units, script.slice(IDR)]) == [
        Fault(Cause.not_8_bit_420, E.pic_parameter_set_id),
        Fault(Cause.out_of_range, E.pic_init_qp_minus26),
    ]


@pytest.mark.parametrize(
    ("profile", "cause"), [({}, Cause.invalid_code), (HIGH, Cause.high_profile_level_prefix)]
)
def test_a_long_level_is_damage_only_below_the_high_profiles(profile, cause):
    *sets, unit = Script().all_three({**profile, **IDR})
    parser = Stream()
    *_, items = map(parser.parse, [*sets, unit])
    head = "".join(f"{byte:08b}" for byte in unit)[: sum(item.bits for item in items[:-1])]
    one_level = "000101" + "0" * 16 + "1" + "0" * 13 + "1"
    assert faults([*sets, rbsp_of(head + one_level)]) == [Fault(cause, E.level_prefix)]


@pytest.mark.parametrize("seed", range(8))
def test_generated_streams_are_legal(seed):
    for map_type in (None, *range(7)):
        recipe = Recipe(15, (2, 1), map_type, extreme=True, blocks=lambda _, size: [0] * size)
        assert not faults(Generator(Random(seed), recipe).nal_units())


@pytest.mark.parametrize(
    "settings", ["ref=16", "keyint=1", "keyint=5:aud=1", "intra-refresh=1", "level=1b:ref=1"]
)
def test_the_streams_of_x264_are_legal(settings):
    data = x264_baseline(sample_clip("carphone_pristine"), 40, 40, (46, 34), settings)
    assert not faults(nal_units(data))
