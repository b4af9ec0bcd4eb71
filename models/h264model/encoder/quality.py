"""Points of rate-distortion curves, and the distance between two curves."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import av
import numpy as np

from h264model.bitstream.annex_b import START_CODE
from h264model.blocks import Integers
from h264model.encoder.display import stream_timing
from h264model.encoder.estimators import ESTIMATORS, BlockEstimator
from h264model.encoder.sequence import Encoder
from h264model.picture import psnr, squared_error
from h264model.stimulus.x264 import x264_packets
from h264model.video import Clip
from h264model.video.look import PLAIN

X264 = "x264"
# Our tools and no others. Below subme=6 it decides by SATD, as we do.
X264_SETTINGS = (
    "ref=1:partitions=all:me=esa:merange=16:subme=5:psy=0:trellis=0:aq-mode=0:ipratio=1:"
    "scenecut=0:keyint=infinite"
)
_SEI = 6


class Point(NamedTuple):
    kilobit_rate: float
    psnr_y: float | None
    winners: Integers | None = None  # as `BlockEstimator` counts them


def measure(clip: Clip, estimator: str, qp: int, with_b: bool, first: int) -> Point:
    """Over the pictures from the `first` on. Parameter sets and SEI messages are left out."""
    pictures, winners = of_estimator(clip, estimator, qp, with_b)
    size, error = np.mean(pictures[first:], axis=0).tolist()
    return Point(8 * size * float(stream_timing(clip)[0]) / 1000, psnr(error), winners)


def of_estimator(
    clip: Clip, estimator: str, qp: int, with_b: bool
) -> tuple[list[tuple[int, float]], Integers | None]:
    """Each picture's bytes and mean squared error; and the winners."""
    if estimator == X264:
        return of_x264(clip, qp, X264_SETTINGS, {"profile": "baseline"}), None
    encoder = Encoder.for_clip(replace(clip, look=PLAIN), qp, with_b)
    chosen = ESTIMATORS[estimator].make()
    coded = encoder.encode(clip.pictures(), chosen)
    pictures = [(len(each.data), each.squared_error) for each in coded]
    return pictures, chosen.winners if isinstance(chosen, BlockEstimator) else None


def slice_bytes(data: bytes) -> int:
    """Of Annex B, each slice with a long start code."""
    return sum(4 + len(unit) for unit in data.split(START_CODE)[1:] if unit[0] % 32 < _SEI)


def of_x264(clip: Clip, qp: int, settings: str, options: dict[str, str]) -> list[tuple[int, float]]:
    """The bytes go in decoding order, and the errors in display order."""
    size = clip.width + clip.width % 2, clip.height + clip.height % 2
    planes = (each.padded(2).i420() for each in clip.pictures())
    packets = x264_packets(planes, size, qp, settings, **options)
    decoder = av.CodecContext.create("h264", "r")
    frames = (frame for each in [*map(av.Packet, packets), None] for frame in decoder.decode(each))
    return [
        (slice_bytes(packet), squared_error(luma, frame.to_ndarray().astype(np.uint8)))
        for packet, luma, frame in zip(packets, clip.luma(), frames, strict=True)
    ]


def bjontegaard_deltas(
    anchor: Sequence[Point], test: Sequence[Point]
) -> tuple[float | None, float | None]:
    """BD-PSNR in dB and BD-rate in percent; None for curves that do not rise or do not overlap."""
    import bjontegaard  # it loads matplotlib

    curves = [
        sorted((each.kilobit_rate, each.psnr_y or np.inf) for each in c) for c in (anchor, test)
    ]
    values = np.array(curves).swapaxes(1, 2).reshape(4, -1)
    if not (np.isfinite(values).all() and (np.diff(values) > 0).all()):
        return None, None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # without overlap it warns, and gives NaN
        deltas = [
            each(*values, method="pchip") for each in (bjontegaard.bd_psnr, bjontegaard.bd_rate)
        ]
    gain, rate = (float(each) if np.isfinite(each) else None for each in deltas)
    return gain, rate
