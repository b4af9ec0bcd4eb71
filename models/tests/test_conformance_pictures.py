"""The golden decoder on each stream in the folder STREAMS that has an MD5 of its pictures.

That is `yuv_md5_jm` in NAME.json, or `md5` in an index.json that lists the stream as `file`.
"""

import hashlib
import json
import os
from pathlib import Path

import pytest

from h264model.bitstream import ALL_TOOLS, Stream, nal_units
from h264model.bitstream.coder import Reader, Replay, Writer
from h264model.bitstream.macroblock import Macroblock
from h264model.bitstream.stream import IDR_SLICE, SLICE
from h264model.decoder.refusals import UnsupportedError
from h264model.decoder.sequence import Decoder


def described(folder):
    """Each stream's MD5, or None if it has MBAFF."""
    found = {}
    for path in sorted(folder.rglob("*.json")):
        facts = json.loads(path.read_text())
        if path.name == "index.json":
            for each in facts:
                md5 = None if "MBAFF" in each["features"] else each["md5"]
                found[(path.parent / each["file"]).resolve()] = md5
        elif "yuv_md5_jm" in facts:
            md5 = None if 1 in facts["mb_adaptive_frame_field_flag"] else facts["yuv_md5_jm"]
            found[path.with_suffix(".264").resolve()] = md5
    return found


MD5S = described(Path(os.environ["STREAMS"])) if os.environ.get("STREAMS") else {}
DECODABLE = [path for path, md5 in MD5S.items() if md5]


@pytest.mark.parametrize("path", DECODABLE, ids=lambda path: path.stem)
def test_the_pictures_have_the_published_md5(path):
    decoder, digest = Decoder(), hashlib.md5()
    for shown in decoder.decode(nal_units(path.read_bytes())):
        digest.update(shown.picture.i420())
    assert (digest.hexdigest(), decoder.first_errors) == (MD5S[path], [])


@pytest.mark.parametrize("path", sorted({*MD5S} - {*DECODABLE}), ids=lambda path: path.stem)
def test_mbaff_is_refused(path):
    with pytest.raises(UnsupportedError, match="MBAFF"):
        list(Decoder().decode(nal_units(path.read_bytes())))


@pytest.mark.parametrize("path", DECODABLE, ids=lambda path: path.stem)
def test_the_writer_gives_each_slice_back_from_its_records(path):
    stream, table = Stream(ALL_TOOLS), Macroblock.table(8193)
    for unit in nal_units(path.read_bytes()):
        header = stream.headers(reader := Reader(unit))
        assert bool(header) == (unit[0] % 32 in (SLICE, IDR_SLICE))
        if header:
            count, error = stream.slice_data.read(header, unit, reader.position, table)
            stream.headers(writer := Writer(Replay(reader.items)))
            stream.slice_data.start_writing(header, writer)
            stream.slice_data.write(table[:count], is_last=True)
            assert (error, stream.slice_data.nal_unit()) == (None, unit.rstrip(b"\0"))
