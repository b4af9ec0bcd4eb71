"""Prints the golden decoder's speed beside one thread of FFmpeg, for docs/results.md.

usage: measure_decoder.py STREAM...
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import av

from h264model.bitstream import nal_units
from h264model.bitstream.files import read_pieces
from h264model.decoder.sequence import Decoder

REPEATS = 5


def ours(data: bytes) -> int:
    decoder = Decoder()
    for _ in decoder.decode(nal_units(data)):
        pass
    return decoder.macroblocks


def ffmpeg(data: bytes) -> None:
    decoder = av.CodecContext.create("h264", "r")
    decoder.thread_count = 1
    for packet in [*decoder.parse(data), *decoder.parse(None), None]:
        decoder.decode(packet)


def seconds(decode: Callable[[bytes], object], data: bytes) -> float:
    started = time.process_time()
    decode(data)
    return time.process_time() - started


def main() -> None:
    print("| stream | model | FFmpeg | share |\n|---|--:|--:|--:|")
    for path in map(Path, sys.argv[1:]):
        data = b"".join(read_pieces(path))
        macroblocks = ours(data)  # it also loads the kernels
        pairs = [(seconds(ours, data), seconds(ffmpeg, data)) for _ in range(REPEATS)]
        own, other = (macroblocks / min(each) for each in zip(*pairs, strict=True))
        print(
            f"| {path.stem} | {round(own, -3):,.0f} | {round(other, -3):,.0f} | {own / other:.0%} |"
        )


if __name__ == "__main__":
    main()
