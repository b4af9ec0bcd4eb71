"""A user's stream through the RTL of `vld`."""

import io
import json
import re
import shlex
from functools import cache
from random import Random

import av
import pytest

from h264model.bitstream import Element as E
from h264model.bitstream import Stream, Value, byte_stream, nal_units
from h264model.bitstream.files import read_pieces
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe
from h264model.stimulus.x264 import x264_baseline
from h264model.video import sample_clip
from support import PROGRAM, nightly, peak_megabytes, run, slow

MACROBLOCKS = 4 * 4 * 3  # four pictures of 50x38, which need cropping


@cache
def clean():
    return x264_baseline(sample_clip("carphone_pristine"), 24, 4, (50, 38), "keyint=2:ref=1")


@pytest.fixture
def decode(h264dv, tmp_path):
    def call(data, name="a.264"):
        if data is not None:
            (tmp_path / name).write_bytes(data)
        answer = h264dv("decode", name, "--dump", "dump.jsonl")
        dump = tmp_path / "dump.jsonl"
        return answer, dump.exists() and list(map(json.loads, dump.read_text().splitlines()))

    return call


def rewritten(changes, unit_types):
    """The clean stream, with some elements changed in some units."""
    parser, writer = Stream(), Stream()
    for unit in nal_units(clean()):
        items = parser.parse(unit)
        changed = [
            item._replace(value=changes.get(item.element, item.value))
            if isinstance(item, Value)
            else item
            for item in items
        ]
        written = writer.write(changed if unit[0] % 32 in unit_types else items)
        yield unit, written if unit[0] % 32 in unit_types else unit


def with_sps(change):
    return b"".join(byte_stream(change(u) if u[0] % 32 == 7 else u) for u in nal_units(clean()))


def with_second_pps():
    pairs = rewritten({E.pic_parameter_set_id: 1}, (1, 5, 8))
    return b"".join(byte_stream(old) * (old[0] % 32 == 8) + byte_stream(new) for old, new in pairs)


def with_escape_in_sps():
    """In an offset of the picture order, of a type that adds nothing to a slice's header."""
    order = {
        E.pic_order_cnt_type: 1,
        E.delta_pic_order_always_zero_flag: 1,
        E.offset_for_non_ref_pic: 2**28,
        E.offset_for_top_to_bottom_field: 0,
        E.num_ref_frames_in_pic_order_cnt_cycle: 0,
    }

    def change(unit):
        items = Stream().parse(unit)
        at = [item.element for item in items].index(E.pic_order_cnt_type)
        return Stream().write([*items[:at], *map(Value, order, order.values()), *items[at + 1 :]])

    data = with_sps(change)
    assert b"\0\0\3" in data[:30]
    return data


FORMS = {
    "start codes of 3 and 4 bytes": lambda: b"".join(
        bytes(n % 2) + byte_stream(unit) for n, unit in enumerate(nal_units(clean()))
    ),
    "zeros between units": lambda: clean().replace(b"\0\0\1", b"\0\0\0\0\1") + bytes(7),
    "an escape in the SPS": with_escape_in_sps,
    "a second PPS with id 1": with_second_pps,
    "a level of 0": lambda: with_sps(lambda unit: unit[:3] + b"\0" + unit[4:]),
    "bytes like the sync of TS": lambda: byte_stream(b"\6" + b"G" * 5000) + clean(),
    "a cut VUI": lambda: with_sps(lambda unit: unit[:-6]),
    "an odd VUI": lambda: with_sps(lambda unit: unit[:-6] + b"\xff\0\0\0\0\0\x55" * 3),
    "junk before the first unit": lambda: b"RTP\xff" * 9 + clean(),
}


def test_the_dump_and_the_figures(decode, tmp_path):
    answer, lines = decode(clean(), "내 영상.mp4")  # the name does not count
    report = answer.passed()
    assert (report["macroblocks"], report["errors"], len(lines)) == (MACROBLOCKS, 0, MACROBLOCKS)
    assert report["bits_per_macroblock"] == round(8 * len(clean()) / MACROBLOCKS, 1)
    assert (tmp_path / report["picture"]).read_bytes().startswith(b"\x89PNG")
    assert [(line["slice"], line["slice_type"], line["addr"]) for line in lines] == [
        (number, kind, address) for number, kind in enumerate("IPIP") for address in range(12)
    ]
    assert {line["qp"] for line in lines if line["slice_type"] == "P"} == {24}

    parser, blocks, vectors = Stream(), [], []
    for item in (item for unit in nal_units(clean()) for item in parser.parse(unit)):
        if isinstance(item, Value):
            vectors += [item.value] * (item.element is E.mvd_l0)
        elif any(item.levels):
            blocks.append({"kind": item.kind.name, "index": item.number, "coeffs": item.raster()})
    assert [block for line in lines for block in line["blocks"]] == blocks
    assert [part for line in lines for x, y in line["mvd"] for part in (x, y)] == vectors != []


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_dump_of_the_clean_stream(decode, form):
    answer, lines = decode(FORMS[form]())
    assert answer.passed()["errors"] == 0
    assert lines == decode(clean())[1]


def contained(container, first=0):
    """The clean stream's pictures from `first` on."""
    file = io.BytesIO()
    with av.open(io.BytesIO(clean())) as source, av.open(file, "w", container) as out:
        stream = out.add_stream_from_template(source.streams.video[0])
        for number, packet in enumerate([each for each in source.demux() if each.size][first:]):
            packet.stream, packet.pts, packet.dts = stream, number * 48000, number * 48000
            out.mux(packet)
    return file.getvalue()


@pytest.mark.parametrize("container", ["mp4", "mov", "matroska", "mpegts", "nut"])
@slow
def test_a_container_gives_the_same_dump(decode, container):
    answer, lines = decode(contained(container))
    assert (answer.status, lines) == (0, decode(clean())[1])


def test_odd_transport_streams(decode):
    packets = re.findall(b".{188}", contained("mpegts"), re.S)
    packets += [b"G\x1f\xff\x10" + bytes(184)] * 50  # FFmpeg measures their length
    for data in (b"junk" * 150 + b"".join(packets), b"".join(p + bytes(16) for p in packets)):
        assert decode(data)[1] == decode(clean())[1]


def test_a_container_that_starts_without_an_idr_picture(decode):
    assert decode(contained("matroska", first=1))[0].passed()["macroblocks"] == MACROBLOCKS - 12


@pytest.mark.parametrize("container", ["mp4", "matroska"])
def test_a_truncated_container_is_refused(decode, container):
    data = contained(container)
    assert "truncated" in decode(data[: len(data) * 2 // 3])[0].refusal


def test_padding_may_be_longer_than_a_unit(tmp_path):
    (path := tmp_path / "a.264").write_bytes(data := clean() + bytes(9 << 20) + clean())
    pieces = list(read_pieces(path))
    assert b"".join(pieces) == data
    assert [unit for piece in pieces for unit in nal_units(piece)] == list(nal_units(data))


def test_a_capture_that_starts_in_mid_stream_recovers(decode):
    units = list(nal_units(clean()))
    first_p = next(n for n, unit in enumerate(units) if unit[0] % 32 == 1)
    answer, lines = decode(units[first_p - 1][50:] + b"".join(map(byte_stream, units[first_p:])))
    assert (answer.status, answer.json["errors"]) == (1, 1)
    assert "missing pps at pic_parameter_set_id in NAL unit 0" in answer.err
    whole = decode(clean())[1]
    assert lines == [line | {"slice": line["slice"] - 1} for line in whole[24:]]


def test_a_cut_stream_keeps_its_whole_macroblocks(decode):
    answer, lines = decode(clean()[:-20])
    assert (answer.status, answer.json["errors"]) == (1, 1)
    assert re.fullmatch(
        r"\D+ at \w+ of macroblock \d+ in NAL unit \d+", answer.json["first_errors"][0]
    )
    assert 36 < len(lines) < MACROBLOCKS
    assert lines == decode(clean())[1][: len(lines)]


def test_a_tool_that_is_lacking_is_named(h264dv):
    answer = h264dv("decode", sample_clip("carphone_pristine"))
    assert (answer.status, answer.json["errors"], answer.json["macroblocks"]) == (1, 120, 0)
    assert answer.json["first_errors"][0].startswith("cabac at ")


def test_redundant_slices_are_marked(decode):
    units = Generator(Random(1), Recipe(1, (2, 2), redundant=True)).nal_units()
    _, lines = decode(b"".join(map(byte_stream, units)))
    assert [line.get("redundant") for line in lines] == [None] * 4 + [True] * 4


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"Dear reader,\n" * 99,
        Random(1).randbytes(99999),
        bytes(9 << 20),
        b"\0\0\1\x40\1\x0c",
        b"\0\0\1\xb3.\0\0\1\xb5.\0\0\1\xb8.\0\0\1\x27\x42.",
    ],
    ids=["empty", "text", "noise", "zeros", "HEVC", "MPEG-2"],
)
def test_what_is_not_h264_gets_one_line(decode, data):
    answer, lines = decode(data)
    assert answer.refusal.startswith("h264dv: a.264: not H.264")
    assert not lines


@nightly
def test_memory_does_not_grow_with_the_stream(tmp_path):
    picture = x264_baseline(sample_clip("carphone_pristine"), 12, 1)

    def peak(copies):
        (tmp_path / "a.264").write_bytes(picture * copies)
        return peak_megabytes([*PROGRAM, "decode", "a.264"])

    peak(1)  # the compiler's memory must not count
    assert peak(50) - peak(8) < 8  # kept, the items would take over 25 MB


@slow
def test_a_folder_of_streams_adds_jobs_that_replay(h264dv, tmp_path, hdl):
    (folder := tmp_path / "my streams/below").mkdir(parents=True)
    for place in (folder, folder.parent):
        (place / "a.jsv").write_bytes(clean())
    options = ["--core", "vld", "--test", "file", "--streams", folder.parent]
    results = h264dv("regress", *options, "--pictures", 3).passed()["results"]
    assert [each["figures"]["macroblocks"] for each in results] == [36, 36]

    table = hdl / "vld/vld_reorder.v"
    table.write_text(table.read_text().replace("8410;", "8140;"))
    failed = h264dv("regress", *options, "--hdl", hdl)
    assert failed.buckets == ["wrong coefficients"]
    assert re.match(r"a.jsv, NAL unit 3, macroblock 0: expected luma", failed.first_failure)
    again = run([*shlex.split(failed.json["buckets"][0]["replay"]), "--json"])
    assert (again.json["jobs"], again.first_failure) == (1, failed.first_failure)
    assert "holds no file of H.264" in h264dv("regress", "--streams", hdl).refusal
