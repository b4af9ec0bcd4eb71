"""FFmpeg's decoder, which nobody here wrote, as the judge of ours."""

import ctypes
from contextlib import contextmanager

import av
import av._core
import av.logging
import numpy as np

from h264model.bitstream import byte_stream, nal_units
from h264model.decoder.sequence import Decoder
from handmade_stream import picture_of


@contextmanager
def plain_c():
    """FFmpeg's SIMD code rounds luma DC wrongly under large weights."""
    library = ctypes.CDLL(av._core.__file__)  # its symbols include those of libavutil
    library.av_force_cpu_flags(0)
    try:
        yield
    finally:
        library.av_force_cpu_flags(-1)


@plain_c()
def ffmpeg_decodes(data):
    """The frames, and all that FFmpeg complained of."""
    decoder = av.CodecContext.create("h264", "r")
    decoder.thread_count = 1
    decoder.options = {
        "err_detect": "bitstream+buffer+explode",
        "flags": "unaligned",  # or it would crop less on the left
        "flags2": "showall",
        "strict": "strict",  # or it would guess how far frames are reordered
    }
    level = av.logging.get_level()
    av.logging.set_level(av.logging.ERROR)
    av.logging.set_skip_repeated(False)
    try:
        with av.logging.Capture() as log:
            packets = [*decoder.parse(data), *decoder.parse(None), None]
            frames = [frame for packet in packets for frame in decoder.decode(packet)]
    finally:
        av.logging.set_level(level)
    return frames, [message for _, _, message in log]


def joined(units):
    return b"".join(map(byte_stream, units))


def assert_decodes_as_ffmpeg(data, tap=None):
    """Returns our frames."""
    decoder = Decoder(tap)
    ours = list(decoder.decode(nal_units(data)))
    assert decoder.first_errors == []
    theirs, complaints = ffmpeg_decodes(data)
    assert (len(theirs), complaints) == (len(ours), [])
    for number, (shown, frame) in enumerate(zip(ours, theirs, strict=True)):
        luma, chroma = shown.picture
        wanted, wanted_chroma = picture_of(frame)
        assert np.array_equal(luma, wanted), f"frame {number}"
        # FFmpeg leaves anything in the chroma of a monochrome picture.
        assert (chroma == (wanted_chroma if shown.sps.has_chroma else 128)).all()
    return [each.picture for each in ours]
