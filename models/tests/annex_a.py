"""Checks a stream against the limits of H.264 Annex A, from its parsed syntax alone."""

from collections import Counter

from h264model.bitstream import ALL_TOOLS, Fault, Residual, Stream, nal_units
from h264model.bitstream import Element as E
from h264model.bitstream.parameter_sets import BUFFER_MACROBLOCKS

# level_idc: MaxMBPS, MaxFS, MaxBR, MaxCPB and MinCR
LIMITS = {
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
