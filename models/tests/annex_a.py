"""Checks a stream against the limits of H.264 Annex A, from its parsed syntax alone."""

from collections import Counter
from fractions import Fraction

import numpy as np

import annex_c
from h264model.bitstream import ALL_TOOLS, Fault, Residual, Stream, nal_units
from h264model.bitstream import Element as E
from h264model.bitstream.annex_b import START_CODE
from h264model.bitstream.macroblock import Kind, Macroblock
from h264model.bitstream.parameter_sets import BUFFER_MACROBLOCKS
from h264model.bitstream.slice_data.driver import SliceData
from h264model.bitstream.trace import CAVLC_CODES

# level_idc: MaxMBPS, MaxFS, MaxBR, MaxCPB and MinCR
LIMITS = {
    11: (3000, 396, 192, 500, 2),
    12: (6000, 396, 384, 1000, 2),
    13: (11880, 396, 768, 2000, 2),
    20: (11880, 396, 2000, 2000, 2),
    21: (19800, 792, 4000, 4000, 2),
    22: (20250, 1620, 4000, 4000, 2),
    30: (40500, 1620, 10000, 10000, 2),
    31: (108000, 3600, 14000, 14000, 4),
    32: (216000, 5120, 20000, 20000, 4),
    40: (245760, 8192, 20000, 25000, 4),
    41: (245760, 8192, 50000, 62500, 2),
    42: (522240, 8704, 50000, 62500, 2),
    50: (589824, 22080, 135000, 135000, 2),
    51: (983040, 36864, 240000, 240000, 2),
    52: (2073600, 36864, 240000, 240000, 2),
    60: (4177920, 139264, 240000, 240000, 2),
    61: (8355840, 139264, 480000, 480000, 2),
}
FIRST_INTRA = {"I": 0, "P": 5, "B": 23}


def checked(data, rate=30):
    """Returns how often each element has each value, by the slice's type."""
    stream, seen, sizes = Stream(ALL_TOOLS), Counter(), []
    for unit in nal_units(data):
        items = stream.parse(unit)
        assert not isinstance(items[-1], Fault), items[-1]  # a level_prefix above 15 is one
        values = {item.element: item.value for item in items if not isinstance(item, Residual)}
        if E.level_idc in values:
            sps = values
        elif E.slice_type in values:
            kind = "PBI"[values[E.slice_type] % 5]
            assert kind != "B" or sps[E.profile_idc] == 77
            seen += _macroblocks(items, kind)
            sizes.append(len(unit))

    per_second, most, kilobits, buffer, ratio = LIMITS[sps[E.level_idc]]
    size = (sps[E.pic_width_in_mbs_minus1] + 1) * (sps[E.pic_height_in_map_units_minus1] + 1)
    assert size <= min(most, per_second / rate)
    assert sps[E.max_num_ref_frames] * size <= BUFFER_MACROBLOCKS.get(sps[E.level_idc], 184_320)
    assert sizes[0] <= 384 * max(size, per_second / 172) / ratio
    assert max(sizes[1:], default=0) <= 384 * per_second / rate / ratio
    for count in range(len(sizes)):
        assert 8 * sum(sizes[: count + 1]) <= 1000 * (buffer + kilobits * count / rate)
    return seen


def _macroblocks(items, kind):
    seen, bits, vectors, address = Counter(), Counter(), Counter(), None
    for item in items:
        if isinstance(item, Residual):
            bits[address] += item.bits
        elif item.element.in_slice_data and item.element != E.mb_skip_run:
            address = item.address
            bits[address] += item.bits
            vectors[address] += (item.element in (E.mvd_l0, E.mvd_l1)) / 2
            if item.element in (E.skipped, E.mb_type) and not item.value:
                vectors[address] += 8 * (kind == "B") + (item.element == E.skipped and kind == "P")
            if item.element == E.sub_mb_type and kind == "B":
                assert item.value in (1, 2, 3)  # MinLumaBiPredSize
            if item.element == E.pcm_sample:
                assert item.value != 0  # A.2.1 and A.2.2
            if item.element not in (E.mvd_l0, E.mvd_l1, E.pcm_sample):
                seen[kind, item.element, item.value] += 1
    assert max(bits.values()) <= 3200
    assert max(vectors[n] + vectors[n + 1] for n in range(address + 1)) <= 16
    return seen


def raw_macroblocks(seen):
    return sum(seen[kind, E.mb_type, first + 25] for kind, first in FIRST_INTRA.items())


def check_level(units):
    """Of any profile, from `ffmpeg_headers.access_units`: clauses A.3.1 to A.3.3."""
    sps = units[0].values
    level, fields = sps["level_idc"], 2 - sps["frame_mbs_only_flag"]
    per_second, most, kilobits, buffer, ratio = LIMITS[level]
    columns, rows = sps["pic_width_in_mbs_minus1"] + 1, sps["pic_height_in_map_units_minus1"] + 1
    size, period = (
        columns * rows,
        Fraction(2 * sps["num_units_in_tick"], fields * sps["time_scale"]),
    )
    shortest = Fraction(1, fields * (300 if level >= 60 else 172))
    assert fields * size <= most
    assert max(columns, fields * rows) ** 2 <= 8 * most
    assert period >= max(Fraction(size, per_second), shortest)
    assert sps["max_num_ref_frames"] <= sps["max_dec_frame_buffering"]
    assert sps["max_dec_frame_buffering"] * fields * size <= BUFFER_MACROBLOCKS.get(level, 184_320)
    assert fields == 1 or 21 <= level <= 41

    factor = 1250 if sps["profile_idc"] == 100 else 1000
    rate, capacity = factor * kilobits, factor * buffer
    if sps["nal_hrd_parameters_present_flag"]:
        assert all(np.less_equal(annex_c.schedule(sps), (rate, capacity)))
    slice_rate = 0 if level < 30 or sps["profile_idc"] == 66 else {30: 22}.get(level, 60)
    slice_rate = 24 if slice_rate and level > 40 else slice_rate
    allowance, held = max(size, shortest * per_second), capacity
    for each in units:
        nal = [unit.rstrip(b"\0") for unit in each.data.split(START_CODE)[1:]]
        assert ratio * sum(map(len, nal)) <= 384 * allowance, "MinCR"
        assert slice_rate * sum(unit[0] % 32 in (1, 5) for unit in nal) <= allowance
        assert 8 * len(each.data) <= held, "MaxCPB"
        allowance, held = (
            per_second * period,
            min(held - 8 * len(each.data) + rate * period, capacity),
        )


def check_picture(picture, unit):
    """From the golden decoder's tap, and the picture's access unit. Returns its zero words."""
    sps, size = unit.values, picture.header.size
    reader, table, bins = SliceData(ALL_TOOLS), Macroblock.table(size + 1), 0
    for each in picture.slices:
        parts = []
        reader.trace(each.header, each.unit, each.data_position, parts.append)
        entries = np.concatenate(parts)
        entries = entries[~np.isin(entries["element"], [E.mb_skip_run, E.level, *CAVLC_CODES])]
        assert np.bincount(entries["address"], entries["bits"]).max(initial=0) <= 3200, "too long"
        reader.read(each.header, each.unit, each.data_position, table)
        bins += reader.bins
        assert each.macroblocks["pcm"][each.macroblocks["kind"] == Kind.pcm].all()
        assert not each.macroblocks["sub_partitions"].any()  # so at most 8 vectors

    level, vectors = sps["level_idc"], picture.tables.motions["vectors"]
    down = (128 if level <= 20 else 256 if level <= 30 else 512) >> picture.header.is_field
    assert -4 * down <= vectors[..., 1].min() <= vectors[..., 1].max() < 4 * down
    assert -4 * 2048 <= vectors[..., 0].min() <= vectors[..., 0].max() < 4 * 2048

    slices = [each for each in unit.data.split(START_CODE)[1:] if each[0] % 32 in (1, 5)]
    size_in_bytes = sum(len(each.rstrip(b"\0")) for each in slices)
    assert bins <= Fraction(32, 3) * size_in_bytes + 3072 * size / 32, "clause 7.4.2.10"
    words = 0
    while slices[-1].endswith(b"\0\0\3" * (words + 1)):
        words += 1
    assert not words or bins > Fraction(32, 3) * (size_in_bytes - 3) + 3072 * size / 32
    return words
