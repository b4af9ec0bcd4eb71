"""Writes coded pictures as they come, so that memory does not grow with the clip."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm
from pathlib import Path
from typing import Any, Protocol

import av

from h264model.encoder.display import orientation_message
from h264model.encoder.levels import Level
from h264model.encoder.sequence import Coded
from h264model.picture import psnr
from h264model.video.look import Look

STREAM_FILE = "stream.264"
RECONSTRUCTION_FILE = "reconstruction.yuv"
_FINEST_SCALE = 10**6
_LONGEST_STEP = 2**27  # ticks; FFmpeg takes a few times more between two pictures for damage


class AnyEncoder(Protocol):
    """The reference encoder, or the model of `enc`."""

    rate: Fraction
    look: Look
    times: Sequence[Fraction] | None
    fields: int

    @property
    def size(self) -> tuple[int, int]: ...

    def preamble(self) -> bytes:
        """What goes before the first picture. It may change until the last, but not its length."""

    def level(self) -> Level | None:
        """That which the stream claims, if the pictures so far keep it."""


class Recording:
    """Annex B, and perhaps the reconstruction as I420 in display order, in a folder."""

    def __init__(self, encoder: AnyEncoder, folder: Path, reconstruction: bool) -> None:
        self._encoder, self._stream = encoder, folder / STREAM_FILE
        self._shown = folder / RECONSTRUCTION_FILE if reconstruction else None
        self._order: list[int] = []
        self._errors = 0.0
        self._stream.write_bytes(encoder.preamble())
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
            file.write(self._encoder.preamble())
        level, quality = self._encoder.level(), psnr(self._errors / len(self._order))
        return {
            "order": self._order,
            "psnr_y": quality and round(quality, 3),
            "level": level and level.idc / 10,
        }


def to_mp4(stream: Path, order: list[int], encoder: AnyEncoder, target: Path) -> None:
    """`order` is each picture's place on the screen."""
    scale, ticks = _ticks(encoder, len(order))
    # With B pictures, each picture is decoded one picture early.
    decoding = ticks if order == sorted(order) else [-ticks[1], *ticks]
    # The track holds the orientation, and a player that read both would turn the picture twice.
    message = orientation_message(encoder.look)
    with (
        stream.open("rb") as source_file,
        target.open("w+b") as target_file,
        av.open(source_file, "r", "h264") as source,
        av.open(target_file, "w", "mp4", {"movie_timescale": str(scale)}) as container,
    ):
        track = container.add_stream_from_template(source.streams.video[0])
        track.time_base = Fraction(1, scale)
        if message:
            mirrored, degrees = encoder.look.orientation
            # PyAV turns first and then mirrors, which reverses the turn.
            track.set_display_rotation(-degrees if mirrored else degrees, hflip=mirrored)
        found = (packet for packet in source.demux() if packet.size)
        frames = zip(*[found] * encoder.fields, strict=True)
        for decoded, (shown, pictures) in enumerate(zip(order, frames, strict=True)):
            packet = av.Packet(b"".join(map(bytes, pictures)).replace(message, b""))
            packet.stream, packet.is_keyframe = track, pictures[0].is_keyframe
            packet.time_base, packet.duration = Fraction(1, scale), ticks[shown + 1] - ticks[shown]
            packet.pts, packet.dts = ticks[shown], decoding[decoded]
            container.mux(packet)


def _ticks(encoder: AnyEncoder, pictures: int) -> tuple[int, list[int]]:
    """The ticks of a second; and the tick at which each picture starts, and the last one ends."""
    if encoder.times is None:
        scale, step = encoder.rate.as_integer_ratio()
        return scale, [number * step for number in range(pictures + 1)]
    times = encoder.times[: pictures + 1]
    exact = lcm(*(time.denominator for time in times))
    longest = max(later - time for time, later in pairwise(times))
    scale = max(1, min(exact, _FINEST_SCALE, _LONGEST_STEP // longest))
    ticks = [0]
    for time in times[1:]:
        ticks.append(max(round(time * scale), ticks[-1] + 1))
    return scale, ticks
