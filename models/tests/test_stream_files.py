"""H.264 inside containers and cameras' packets, and the search of a folder."""

import io
import os
import re
import select
import socket
import struct
from functools import cache
from random import Random

import av
import numpy as np
import pytest

from h264model.bitstream import byte_stream, nal_units
from h264model.bitstream.files import check_stream, find_streams, read_pieces
from h264model.errors import InputError
from h264model.stimulus.x264 import x264_baseline
from h264model.video import open_clip, sample_clip
from h264model.video.opening import find_clips
from test_video import save, y4m


@cache
def clean(qp=24):
    return x264_baseline(sample_clip("carphone_pristine"), qp, 6, (64, 48), "ref=1")


def pictures_of(data):
    with av.open(io.BytesIO(data), format="h264") as source:
        return [bytes(packet) for packet in source.demux() if packet.size]


def contained(form):
    file = io.BytesIO()
    with av.open(io.BytesIO(clean())) as source, av.open(file, "w", form) as container:
        track = container.add_stream_from_template(source.streams.video[0])
        for number, packet in enumerate(each for each in source.demux() if each.size):
            packet.stream, packet.pts, packet.dts = track, number * 40000, number * 40000
            container.mux(packet)
    return file.getvalue()


def hxvs(sound=160):
    """Each NAL unit has a packet, and sound that holds a start code lies between."""
    data = struct.pack("<4s3I", b"HXVS", 64, 48, 0)
    for number, picture in enumerate(pictures_of(clean(45))):
        for unit in (b"\0" + byte_stream(each) for each in nal_units(picture)):
            data += struct.pack("<4s3I", b"HXVF", len(unit), 40 * number, 1 + bool(number)) + unit
        data += struct.pack("<4s3I", b"HXAF", 4 + sound, 40 * number, 0)
        data += b"\0\1\x50\0" + b"\0\0\1\x41".ljust(sound, b"\xd5")
    return data


def dhav():
    data = b""
    for number, picture in enumerate(pictures_of(clean())):
        kind, length, date = 0xFC if number else 0xFD, len(picture) + 40, 0x60420000
        data += struct.pack("<4sB3x3IHBx", b"DHAV", kind, number, length, date, 40 * number, 8)
        data += bytes([0x80, 0, 8, 6, 0x81, 0, 8, 25]) + picture
        data += struct.pack("<4sI", b"dhav", length)
    return data


def units_of(path):
    check_stream(path)
    units = (unit for piece in read_pieces(path) for unit in nal_units(piece))
    return [unit for unit in units if unit[0] % 32 != 9]  # a muxer may add delimiters


def samples_of(path):
    return np.array([each.i420() for each in open_clip(path).pictures()])


IMKH = b"IMKH\1\1\0\0\2\0\0\1".ljust(40, b"\0")
RECORDINGS = {
    "a header, then a program stream": lambda: IMKH + contained("vob"),
    "a long header, then a program stream": lambda: b"CAM1" * 999 + contained("vob"),
    "a header, then a transport stream": lambda: IMKH + contained("mpegts"),
    "a long header, then a transport stream": lambda: b"CAM1" * 999 + contained("mpegts"),
    "a header, then a bare stream": lambda: b"CAM1\0\0\0\7".ljust(512, b"\xff") + clean(),
    "DHAV": dhav,
    "DHAV with a header": lambda: b"DAHUA".ljust(1024, b"\0") + dhav(),
    "FLV": lambda: contained("flv"),
    "ASF": lambda: contained("asf"),
}


@pytest.mark.parametrize("name", ["a.264", "a.mp4", "a_64x48.yuv"])
@pytest.mark.parametrize("kind", RECORDINGS)
def test_a_recording_gives_the_clean_streams_units_and_pictures(tmp_path, kind, name):
    path, plain = save(tmp_path, name, RECORDINGS[kind]()), save(tmp_path, "clean.264", clean())
    assert units_of(path) == units_of(plain)
    assert np.array_equal(samples_of(path), samples_of(plain))


def test_hxvs_wherever_its_packets_end(tmp_path):
    plain = save(tmp_path, "clean.264", clean(45))
    assert np.array_equal(samples_of(save(tmp_path, "a.264", hxvs())), samples_of(plain))
    # One of these lengths puts a packet's tag across the end of FFmpeg's first look.
    to_the_end = 2048 - hxvs(4).index(b"HXVF", hxvs(4).index(b"HXAF")) + 4
    for sound in range(to_the_end - 20, to_the_end + 4):
        assert units_of(save(tmp_path, "a.264", hxvs(sound))) == units_of(plain)


def test_a_damaged_bare_stream_stays_as_it_is(tmp_path):
    rng, foreign = Random(1), [b"\0\0\1\xba", b"\0\0\1\xe0\0\x20\x80\0\0", b"HXVF", b"G" * 999]
    for _ in range(40):
        data = bytearray(clean())
        for _ in range(rng.randint(1, 9)):
            at = rng.randrange(40, len(data))
            data[at:at] = rng.choice([*foreign, rng.randbytes(30)])
        assert b"".join(read_pieces(save(tmp_path, "a.264", bytes(data)))) == data


def description(units, length_bytes):
    sps, pps = (byte_stream(unit)[3:] for unit in units if unit[0] % 32 in (7, 8))
    head = b"\1" + sps[1:4] + bytes([0xFB + length_bytes, 0xE1])
    return head + len(sps).to_bytes(2) + sps + b"\1" + len(pps).to_bytes(2) + pps


@pytest.mark.parametrize(
    ("form", "in_band", "length_bytes"),
    [("mp4", False, 4), ("mp4", False, 2), ("flv", False, 4), ("matroska", True, 4)],
)
def test_new_parameter_sets_before_a_p_picture_count(tmp_path, form, in_band, length_bytes):
    first, second = (list(nal_units(clean(qp))) for qp in (24, 40))
    slices = first[-6:-3] + second[-3:]
    with (
        av.open(io.BytesIO(contained("mp4"))) as source,
        av.open(str(path := tmp_path / "a"), "w", form) as container,
    ):
        track = container.add_stream_from_template(source.streams.video[0])
        for number, unit in enumerate(slices):
            units = [*second[:2] * (in_band and number == 3), unit]
            size = length_bytes if number >= 3 else 4
            escaped = [byte_stream(each)[3:] for each in units]
            packet = av.Packet(b"".join(len(each).to_bytes(size) + each for each in escaped))
            packet.stream, packet.is_keyframe = track, not number
            packet.time_base, packet.duration = source.streams.video[0].time_base, 512
            packet.pts = packet.dts = 512 * number
            if number == 3 and not in_band:
                record = description(second, length_bytes)
                kind = av.packet.packet_sidedata_type_from_literal("new_extradata")
                (side := av.packet.PacketSideData(kind, len(record))).update(record)
                packet.set_sidedata(side)
            container.mux(packet)
    assert first[1] != second[1]
    assert units_of(path) == [*first[:2], *slices[:3], *second[:2], *slices[3:]]


def test_a_playlist_opens_no_other_file_and_no_connection(tmp_path):
    save(tmp_path, "other.ts", contained("mpegts"))
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/other.ts"
        hls = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n"
        for text in (hls, "ffconcat version 1.0\nfile {}\n"):
            for target in ("other.ts", url):
                for name in ("a.m3u8", "a.264"):
                    path = save(tmp_path, name, text.format(target).encode())
                    for read in (check_stream, open_clip):
                        with pytest.raises(InputError, match=r"not a video|not H\.264"):
                            read(path)
        assert not select.select([server], [], [], 0)[0]


def test_a_folder_is_searched_by_content_through_links(tmp_path):
    (folder := tmp_path / "streams").mkdir()
    (elsewhere := tmp_path / "elsewhere").mkdir()
    streams = {"a.bit": clean(), "b.m4v": contained("mp4"), "c.m2ts": contained("mpegts")}
    streams |= {"d": clean(), ".e.264": clean(), "f.txt": hxvs(), "g.yuv": clean()}
    dark = b"\x10\0\0\1\x27\x42" * 384
    beside = {
        "a.json": b"{}",
        "a.md5": b"",
        "a.yuv": dark,
        "a.y4m": y4m(),
        "._a.264": b"\0\5\x16\7",
    }
    for name, data in (streams | beside | {"a.zip": b"PK\3\4"}).items():
        save(folder, name, data)
    save(elsewhere, "h.264", clean())
    os.mkfifo(folder / "pipe")
    links = {"linked": elsewhere, "again": elsewhere, "linked/back": folder, "self": "self"}
    for name, target in links.items():
        (folder / name).symlink_to(target)

    told = []
    found = find_streams(folder, told.append)
    assert [path.name for path in found] == [
        ".e.264",
        "a.bit",
        "h.264",
        *list(streams)[1:4],
        "f.txt",
        "g.yuv",
    ]
    assert [re.search(r"/([\w.]+): ", each)[1] for each in told] == ["a.zip", "pipe", "self"]


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("b.264", lambda path: path.write_text("version https://git-lfs"), "not H.264"),
        ("b.m4v", lambda path: path.write_bytes(contained("mp4")[:999]), "truncated"),
        ("more", lambda path: path.symlink_to("unmounted"), "No such file"),
    ],
)
def test_what_may_be_a_lost_stream_is_refused(tmp_path, name, make, cause):
    save(tmp_path, "a.264", clean())
    make(tmp_path / name)
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        find_streams(tmp_path)


def test_clips_are_found_by_content_and_a_place_without_any_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no file"):
        find_clips(tmp_path)
    with pytest.raises(InputError, match="No such file"):
        find_clips(tmp_path / "misspelt")
    (below := tmp_path / "below").mkdir()
    clips = [save(tmp_path, "A.Y4M", y4m()), save(below, "b", contained("mp4"))]
    save(tmp_path, "notes.txt", b"Two clips\n")
    assert find_clips(tmp_path, pytest.fail) == clips
