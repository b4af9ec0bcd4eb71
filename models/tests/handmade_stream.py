"""Main-profile streams of one macroblock a picture, bit by bit from the standard's syntax.

A predicted macroblock has no neighbour and no residual, so a decoder shows its prediction.
"""

import av
import numpy as np

from h264model.bitstream import byte_stream
from h264model.bitstream.bits import codeword, rbsp_of
from h264model.picture import Picture

P, B, INTRA = 0, 1, 2


def ue(*values):
    return "".join(codeword("ue", value) for value in values)


def se(*values):
    return "".join(codeword("se", int(value)) for value in values)


def decode(stream, threads=1):
    """FFmpeg's pictures, in display order."""
    decoder = av.CodecContext.create("h264", "r")
    decoder.options, decoder.thread_count = {"err_detect": "explode"}, threads
    packets = [*decoder.parse(stream), *decoder.parse(b""), None]
    return [picture_of(frame) for packet in packets for frame in decoder.decode(packet)]


def picture_of(frame):
    luma, *chroma = (
        np.frombuffer(plane, np.uint8).reshape(plane.height, -1)[:, : plane.width].copy()
        for plane in frame.planes
    )
    return Picture(luma, np.dstack(chroma))


class HandmadeStream:
    def __init__(self, fields):
        self.data, self._fields = b"", fields
        # 8 bits of frame_num and 16 of picture order; two references.
        size = ue(0, 0) + ("00" if fields else "1")
        self._unit(0x67, f"{77:08b}{0:08b}{30:08b}" + ue(0, 4, 0, 12, 2) + "0" + size + "100")
        self._unit(0x68, ue(0, 0) + "00" + ue(0, 0, 0) + "000" + se(0, 0, 0) + "100")

    def raw(self, picture, frame_num, order, bottom=False):
        bits = self._header(INTRA, frame_num, order, bottom) + ("00" if order == 0 else "0")
        bits += se(0) + ue(1, 25)
        samples = picture.luma.tobytes() + np.moveaxis(picture.chroma, -1, 0).tobytes()
        bits += "0" * (-len(bits) % 8) + "".join(f"{each:08b}" for each in samples)
        self._unit(0x65 if order == 0 else 0x61, bits)

    def field_from(self, other_parity, vector, order, bottom):
        """The fields of frame 0 are the references: first that of the same parity."""
        header = self._header(P, 1, order, bottom) + "1" + ue(1) + "0" + se(0) + ue(1)
        self._unit(0x01, header + ue(0, 0) + "10"[other_parity] + se(*vector) + ue(0))

    def between(self, direction, vectors, order):
        header = self._header(B, 2, order, False) + "1000" + se(0) + ue(1)
        used = [each for number, each in enumerate(vectors) if direction != 1 - number]
        self._unit(0x01, header + ue(0, 1 + direction) + se(*np.ravel(used)) + ue(0))

    def _header(self, kind, frame_num, order, bottom):
        structure = f"1{bottom:d}" if self._fields else ""
        return (
            ue(0, kind, 0) + f"{frame_num:08b}{structure}" + ue(0) * (order == 0) + f"{order:016b}"
        )

    def _unit(self, header, bits):
        self.data += byte_stream(bytes([header]) + rbsp_of(bits))
