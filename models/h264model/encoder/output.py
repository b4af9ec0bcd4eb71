"""Writes coded pictures as they come, so that memory does not grow with the clip."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import av

from h264model.encoder.sequence import Coded, Encoder
from h264model.picture import psnr

STREAM_FILE = "stream.264"
RECONSTRUCTION_FILE = "reconstruction.yuv"


class Recording:
    """Annex B, and perhaps the reconstruction as I420 in display order, in a folder."""

    def __init__(self, encoder: Encoder, folder: Path, reconstruction: bool) -> None:
        self._encoder, self._stream = encoder, folder / STREAM_FILE
        self._shown = folder / RECONSTRUCTION_FILE if reconstruction else None
        self._order: list[int] = []
        self._errors = 0.0
        self._stream.write_bytes(encoder.parameter_sets())
        if self._shown:
            self._shown.write_bytes(b"")

    def add(self, coded: Coded) -> int:
        """Returns the pictures so far."""
        with self._stream.open("ab") as file:
            file.write(coded.data)
        if self._shown:
            with self._shown.open("r+b") as file:
                file.seek(coded.number * len(samples := coded.picture.i420()))
                file.write(samples.tobytes())
        self._order.append(coded.number)
        self._errors += coded.squared_error
        return len(self._order)

    def finish(self) -> dict[str, Any]:
        """Puts the level in, and returns what there is to say of the stream."""
        with self._stream.open("r+b") as file:
            file.write(self._encoder.parameter_sets())
        level, quality = self._encoder.level(), psnr(self._errors / len(self._order))
        return {
            "order": self._order,
            "psnr_y": quality and round(quality, 3),
            "level": level and level.idc / 10,
        }


def to_mp4(stream: Path, order: list[int], rate: Fraction, target: Path) -> None:
    """`order` is each picture's place on the screen."""
    delay = int(order != sorted(order))
    with (
        stream.open("rb") as source_file,
        target.open("w+b") as target_file,
        av.open(source_file, "r", "h264") as source,
        av.open(target_file, "w", "mp4") as container,
    ):
        track = container.add_stream_from_template(source.streams.video[0])
        track.time_base = 1 / rate
        packets = (packet for packet in source.demux() if packet.size)
        for decoded, (shown, packet) in enumerate(zip(order, packets, strict=True)):
            packet.time_base, packet.duration = 1 / rate, 1
            packet.pts, packet.dts, packet.stream = shown, decoded - delay, track
            container.mux(packet)
