"""A stream's access units and all their headers, as FFmpeg's own parser reads them."""

import io
import re
from typing import NamedTuple

import av
from av.bitstream import BitStreamFilterContext

from h264model.video.demuxing import ffmpeg_log

_ELEMENT = re.compile(r"^\d+ +(\w+)\S* +[01]+ = (-?\d+)$")


class AccessUnit(NamedTuple):
    data: bytes
    values: dict  # the last of each element so far, by its name in the standard
    own: set  # the elements that this unit holds


def access_units(data):
    units, values = [], {}
    with av.open(io.BytesIO(data), format="h264") as container:
        tracer = BitStreamFilterContext("trace_headers", container.streams.video[0])
        for packet in filter(lambda each: each.size, container.demux()):
            content = bytes(packet)
            with ffmpeg_log(av.logging.INFO) as log:
                tracer.filter(packet)
            assert [text for level, _, text in log if level < av.logging.INFO] == []
            found = filter(None, (_ELEMENT.match(text.strip()) for _, _, text in log))
            own = {each[1]: int(each[2]) for each in found}
            values = values | own
            units.append(AccessUnit(content, values, set(own)))
    assert b"".join(each.data for each in units) == data
    return units
