"""Prints the tables of `enc`'s model for docs/results.md and docs/enc.md.

usage: measure_enc.py tools|rate|speed CLIP...

tools  the BD-rate that each tool saves, over the first 29 frames of each clip
rate   rate control against a constant QP, over 120 frames: an equal part of each clip, in CIF
speed  the best CPU time of three runs, over the first 29 frames
"""

import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import islice
from pathlib import Path
from statistics import fmean
from typing import Any

import av

from h264model.enc import Encoder, Format, Settings
from h264model.enc.quality import measure_model
from h264model.enc.records import Omitted
from h264model.encoder.quality import Point, bjontegaard_deltas
from h264model.video import open_clip

QPS, FRAMES, FOUR_SECONDS = (24, 28, 32, 36), 29, 120
USUAL = Settings(gop="ibpbp")
WITHOUT: dict[str, dict[str, Any]] = {
    "B pictures": {"gop": "ippp"},
    "CABAC": {"entropy": "cavlc"},
    "the 8x8 transform": {"profile": "main"},
}


def point(path: Path, frames: int, settings: Settings, omitted: list[str]) -> Point:
    return measure_model(open_clip(path, frames=frames), settings, omitted)


def tools(paths: list[Path], pool: ProcessPoolExecutor) -> None:
    def curves(settings: Settings, omitted: list[str]) -> list[list[Point]]:
        jobs = [
            [pool.submit(point, path, FRAMES, replace(settings, qp=qp), omitted) for qp in QPS]
            for path in paths
        ]
        return [[each.result() for each in curve] for curve in jobs]

    ways: dict[str, tuple[Settings, list[str]]] = {
        **{name: (replace(USUAL, **changes), []) for name, changes in WITHOUT.items()},
        **{name: (USUAL, [name]) for name in Omitted.DTYPE.names or ()},
    }
    whole = curves(USUAL, [])
    for name, way in ways.items():
        deltas = [bjontegaard_deltas(*pair) for pair in zip(whole, curves(*way), strict=True)]
        gains, rates = zip(*((gain or 0, rate or 0) for gain, rate in deltas), strict=True)
        each = " ".join(f"{rate:+.1f}" for rate in rates)
        print(f"without {name}: {fmean(rates):+.1f}% {fmean(gains):+.3f} dB ({each})", flush=True)


def join(paths: list[Path], target: Path) -> None:
    with target.open("wb") as file:
        file.write(b"YUV4MPEG2 W352 H288 F30:1\n")
        for path in paths:
            with av.open(str(path)) as container:
                for frame in islice(container.decode(video=0), FOUR_SECONDS // len(paths)):
                    file.write(
                        b"FRAME\n" + frame.reformat(352, 288, "yuv420p").to_ndarray().tobytes()
                    )


def controlled(path: Path, settings: Settings) -> tuple[Point, float]:
    """With the error of the whole stream's rate, in percent."""
    clip = open_clip(path)
    encoder = Encoder(Format.of(clip), settings)
    size = sum(len(each.data) for each in encoder.encode(clip.pictures()))
    assert encoder.level(), "the buffer ran dry"
    assert settings.bitrate
    kilobit_rate = 8 * size * float(encoder.rate) / clip.frames / 1000
    error = 100 * (kilobit_rate / settings.bitrate - 1)
    return measure_model(clip, settings), error


def rate(paths: list[Path], pool: ProcessPoolExecutor) -> None:
    with tempfile.TemporaryDirectory() as folder:
        join(paths, path := Path(folder, "joined.y4m"))
        for gop in ("ibpbp", "ippp", "intra"):
            jobs = [pool.submit(point, path, FOUR_SECONDS, Settings(gop, qp=qp), []) for qp in QPS]
            constant = [each.result() for each in jobs]
            rates = [round(each.kilobit_rate) for each in constant]
            for seconds in (1, 0.5):
                ways = [Settings(gop, bitrate=each, buffer=int(each * seconds)) for each in rates]
                points, errors = zip(*pool.map(controlled, [path] * len(ways), ways), strict=True)
                loss, error = bjontegaard_deltas(constant, points)[1], max(errors, key=abs)
                print(
                    f"{gop}, {seconds} s: BD-rate {loss:+.1f}%, rate off by {error:+.2f}%",
                    flush=True,
                )


def speed(paths: list[Path], _: ProcessPoolExecutor) -> None:
    for path in paths:
        clip = open_clip(path, frames=FRAMES)
        frames = list(clip.pictures())
        for gop in ("ibpbp", "ippp", "intra"):
            times = []
            for _run in range(3):
                started = time.process_time()
                list(Encoder(Format.of(clip), Settings(gop)).encode(frames))
                times.append(time.process_time() - started)
            print(f"{path.name}, {gop}: {clip.frames / min(times):.1f} pictures a second")


if __name__ == "__main__":
    table, *names = sys.argv[1:]
    with ProcessPoolExecutor() as workers:
        {"tools": tools, "rate": rate, "speed": speed}[table]([*map(Path, names)], workers)
