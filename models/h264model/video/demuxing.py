"""Has FFmpeg name a file's container, open it, and say whether it is whole."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import av
import av.logging
from av.container import InputContainer
from av.video.stream import VideoStream

from h264model.errors import InputError
from h264model.video.clip import MAX_SIDE, OtherContentError, check_size

Log = list[tuple[int, str, str]]  # each message's level, source and text

# How Annex B starts: a start code, then a NAL unit's header.
BARE_START = re.compile(b"\0{2,}\1[\1-\x7f]")

# Of FFmpeg's score for a guess, up to 100: a signature; more than a name's ending would get.
_CERTAIN, _LIKELY = 90, 51
_GUESS_IN_LOG = re.compile(r"Format (\S+) (?:probed|detected) .*score(?:=| of )(\d+)")
_LONGEST_HEADER = 1 << 16  # that a maker may put before a transport stream
_TS_PACKETS = 188, 192, 204  # the lengths that the packets of a transport stream may have
# Matroska and some others report a cut only in FFmpeg's log.
_CUT_IN_LOG = re.compile("ended prematurely|partial file|truncat", re.IGNORECASE)
_SECOND_CODEC_IN_LOG = "multiple fourcc not supported"
# A small file may hold a huge picture, which FFmpeg would decode before its size is checked.
_MOST_PIXELS = {"max_pixels": str((MAX_SIDE + 128) ** 2)}  # decoders pad their pictures
_SIZE_IN_LOG = re.compile(r"Picture size (\d+)x(\d+) exceeds")
# FFmpeg would draw a text file as a film, and flat samples as karaoke.
_NO_FILMS = {"tty", "bin", "xbin", "adf", "idf", "cdg"}
_PLAYLISTS = {"concat", "hls", "dash", "imf", "sdp"}


@contextmanager
def ffmpeg_log(level: int) -> Iterator[Log]:
    before = av.logging.get_level()
    av.logging.set_level(level)
    av.logging.set_skip_repeated(False)
    try:
        with av.logging.Capture() as log:
            yield log
    finally:
        av.logging.set_level(before)


def container_format(path: Path) -> str | None:
    """FFmpeg's name for the container, by content alone; None if the file shows none.

    A weak guess counts only if it leads to H.264, so that a damaged bare stream stays bare.
    """
    with path.open("rb") as file:
        start = file.read(_LONGEST_HEADER)
        name, score = _guess(file)
    is_bare = BARE_START.match(start)
    if name == "h264" and not is_bare:
        # A maker's packets go unseen if FFmpeg's first 2,048 bytes end inside a packet's tag.
        name, score = _guess(io.BytesIO(start[:2000]))
    # Any run of the letter G passes for a transport stream, and a short one behind junk does not.
    if (name == "mpegts" or _has_sync_bytes(start)) and _video_codec(path, "mpegts"):
        return "mpegts"
    if name in (None, "h264", "mpegts"):
        return None
    if score >= _CERTAIN or (not is_bare and _video_codec(path, name) == "h264"):
        return name
    return None


def holds_coded_video(path: Path) -> bool:
    """False for raw samples, which look like some format or other now and then."""
    with path.open("rb") as file:
        name, score = _guess(file)
    return bool(container_format(path) or (score >= _LIKELY and _video_codec(path, name)))


def _guess(file: BinaryIO) -> tuple[str | None, int]:
    """FFmpeg's probe, which PyAV shows only in the log. The whitelist stops it right after."""
    file.seek(0)
    nameless = io.BytesIO(file.read(1 << 20))  # FFmpeg looks no further
    with ffmpeg_log(av.logging.DEBUG) as log:
        try:
            av.open(nameless, "r", options={"format_whitelist": "none"}).close()
        except av.FFmpegError:
            guesses = [found for _, _, text in log if (found := _GUESS_IN_LOG.match(text))]
    return (guesses[-1][1].partition(",")[0], int(guesses[-1][2])) if guesses else (None, 0)


def _has_sync_bytes(start: bytes) -> bool:
    """Told that a file is a transport stream, FFmpeg finds packets in some bare streams too."""
    syncs = (start[first::packet] for packet in _TS_PACKETS for first in range(packet))
    return any(b"GGGG" in each for each in syncs)


def _video_codec(path: Path, form: str | None) -> str | None:
    try:
        with opened(path, form) as (_, stream):
            context = stream.codec_context
            return context.name if context.width or form == "mpegts" else None
    except InputError:
        return None


@contextmanager
def opened(
    path: Path, form: str | None, advice: str = ""
) -> Iterator[tuple[InputContainer, VideoStream]]:
    """Without a `form`, FFmpeg guesses, by the name too. It may open nothing but this file."""
    if form in _PLAYLISTS:
        raise OtherContentError(f"{path}: a playlist, not a video; name a file that holds one")
    # A file object, since FFmpeg would read a name as a URL or as a pattern of names.
    with path.open("rb") as file:
        try:
            options = {"protocol_whitelist": "none", **_MOST_PIXELS}
            container = av.open(file, "r", form, options=options, metadata_errors="replace")
        except (av.FFmpegError, OSError) as error:
            raise (InputError if form else OtherContentError)(
                f"{path}: truncated, or not a video that FFmpeg knows ({error.strerror}){advice}"
            ) from None
        with container:
            stream = container.streams.best("video")
            if not isinstance(stream, VideoStream) or container.format.name in _NO_FILMS:
                raise OtherContentError(f"{path}: holds no video")
            if stream.codec_context is None:
                raise OtherContentError(f"{path}: FFmpeg has no decoder for this video")
            if stream.codec_context.width:
                check_size(path, stream.codec_context.width, stream.codec_context.height)
            stream.codec_context.options = dict(_MOST_PIXELS)
            try:
                yield container, stream
            except (av.FFmpegError, OSError) as error:
                raise InputError(f"{path}: truncated or damaged ({error.strerror})") from None


def check_whole(path: Path, form: str | None, advice: str = "") -> None:
    size = path.stat().st_size
    with ffmpeg_log(av.logging.WARNING) as log, opened(path, form, advice) as (container, stream):
        cut = (
            _declared_size(path, container.format.name) > size
            or (container.format.name == "mpegts" and not _ends_with_a_packet(path))
            or any(entry.pos + entry.size > size for entry in stream.index_entries)
            or any(packet.is_corrupt for packet in container.demux(stream))
        )
    for level, _, message in log:
        if found := _SIZE_IN_LOG.search(message):
            check_size(path, int(found[1]), int(found[2]))
        if _SECOND_CODEC_IN_LOG in message:
            raise InputError(f"{path}: a track changes its codec, which FFmpeg does not follow")
        cut = cut or (level <= av.logging.ERROR and bool(_CUT_IN_LOG.search(message)))
    if cut:
        raise InputError(f"{path}: truncated or damaged: part of the video is missing")


def _declared_size(path: Path, format_name: str) -> int:
    """The size that an AVI file claims. Its index is at its end, and is lost with a cut."""
    if format_name != "avi":
        return 0
    with path.open("rb") as file:
        length = int.from_bytes(file.read(8)[4:], "little")
    return 0 if length == 0xFFFFFFFF else length + 8  # all ones: written to a pipe


def _ends_with_a_packet(path: Path) -> bool:
    """The file's size would not tell, since a maker's header may come first."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 3 * max(_TS_PACKETS)))
        end = file.read()
    # A packet of 192 bytes has its extra bytes before the sync byte; one of 204, at its end.
    last_syncs = {188: -188, 192: -188, 204: -204}
    return any(end[last::-packet].startswith(b"GGG") for packet, last in last_syncs.items())
