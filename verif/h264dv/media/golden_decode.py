"""Decodes a stream with the golden decoder, and writes its frames."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from h264dv.flow.host.paths import opened_atomically
from h264dv.media import outputs
from h264dv.progress import Advance, Progress
from h264model.bitstream import nal_units
from h264model.bitstream.files import read_pieces, stream_bytes
from h264model.bitstream.usability import read_usability
from h264model.decoder.output import Shown
from h264model.decoder.refusals import UnsupportedError
from h264model.errors import InputError
from h264model.video import y4m

if TYPE_CHECKING:
    from h264model.decoder.sequence import Decoder

_USUAL_RATE, _FASTEST = Fraction(30), 1000


@dataclass(frozen=True)
class Frames:
    frames: int
    macroblocks: int
    errors: int
    first_errors: list[str]


@dataclass(frozen=True)
class Original:
    """What is known of a stream beside the one that is decoded in its place."""

    path: Path
    vui: str | None = None
    has_recovery_point: bool = False


def decode_with_model(stream: Path, yuv: Path | None, progress: Progress) -> Frames:
    total = stream_bytes(stream)
    if yuv:
        outputs.check(yuv, stream, None)
    return decode_pieces(read_pieces(stream), total, yuv, Original(stream), progress)


def decode_pieces(
    pieces: Iterable[bytes], total: int, yuv: Path | None, original: Original, progress: Progress
) -> Frames:
    decoder = _decoder(progress)
    decoder.may_start_anywhere = original.has_recovery_point
    with progress.bar("bytes", total) as advance:
        frames = decoder.decode(_units(pieces, advance))
        try:
            count = _written(frames, yuv, original.vui) if yuv else sum(1 for _ in frames)
        except UnsupportedError as error:
            raise InputError(f"{original.path}: {error}") from None
    return Frames(count, decoder.macroblocks, decoder.errors, decoder.first_errors)


def _decoder(progress: Progress) -> "Decoder":
    from h264model.compiled import is_on_disk  # numba is slow to load
    from h264model.decoder.macroblocks import reconstruct
    from h264model.decoder.sequence import Decoder

    if not is_on_disk(reconstruct):
        progress.say("Compiling the decoder, once: about a minute")
    return Decoder()


def _units(pieces: Iterable[bytes], advance: Advance) -> Iterator[bytes]:
    done = 0
    for piece in pieces:
        yield from nal_units(piece)
        advance(done := done + len(piece))


def _written(frames: Iterable[Shown], path: Path, vui: str | None) -> int:
    count, is_y4m = 0, path.suffix.lower() == ".y4m"
    with opened_atomically(path) as file:
        for count, shown in enumerate(frames, 1):
            if is_y4m and count == 1:
                shape = shown.picture.luma.shape
                _write_header(file, shown, vui or shown.sps.vui)
            if is_y4m and shown.picture.luma.shape != shape:
                raise InputError(
                    f"{path}: frame {count - 1} has another size than the first, "
                    "which y4m cannot hold; name a .yuv file"
                )
            file.write(y4m.FRAME_LINE * is_y4m)
            file.write(shown.picture.i420().data)
    return count


def _write_header(file: BinaryIO, first: Shown, vui: str) -> None:
    rate, look = read_usability(vui)
    if first.top_field_first is not None:
        look = replace(look, field_order="top first" if first.top_field_first else "bottom first")
    if not rate or rate > _FASTEST:  # a stream of varying rate gives only its clock
        rate = _USUAL_RATE
    height, width = first.picture.luma.shape
    file.write(y4m.header_line(width, height, rate, look))
