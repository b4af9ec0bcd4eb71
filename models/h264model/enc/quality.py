"""Points of rate-distortion curves for `enc` and its rivals, x264's presets.

All pictures count, and the PSNR is the mean of the frames'.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from h264model.enc.sequence import Encoder
from h264model.enc.settings import Format, Settings
from h264model.encoder import display
from h264model.encoder.quality import Point, of_estimator, of_x264, slice_bytes
from h264model.picture import psnr
from h264model.video import Clip
from h264model.video.look import PLAIN

ENC, RIVAL = "enc", "x264-veryfast"
MODELS = {ENC: (), "enc-full": ("subsampling",)}  # with what each omits
_PRESETS = "ultrafast", "superfast", "veryfast", "faster", "fast", "medium", "slow", "veryslow"
PRESETS = {f"x264-{name}": name for name in _PRESETS}
_ONE_QP = "ipratio=1:pbratio=1:b-adapt=0:b-pyramid=none:scenecut=0"
_GOPS = {
    "ippp": "bframes=0:keyint=infinite",
    "ibpbp": "bframes=1:keyint=infinite",
    "intra": "bframes=0:keyint=1",
}


def measure(clip: Clip, name: str, qp: int, gop: str) -> Point:
    """`name` may also be x264, or an estimator of the reference encoder."""
    if name in MODELS:
        return measure_model(clip, Settings(gop=gop, qp=qp), MODELS[name])
    if name in PRESETS:
        options = {"profile": "high", "preset": PRESETS[name], "tune": "psnr"}
        return _point(clip, of_x264(clip, qp, f"{_ONE_QP}:{_GOPS[gop]}", options))
    pictures, winners = of_estimator(clip, name, qp, gop == "ibpbp")
    return _point(clip, pictures)._replace(winners=winners)


def measure_model(clip: Clip, settings: Settings, omitted: Iterable[str] = ()) -> Point:
    encoder = Encoder(Format.of(replace(clip, look=PLAIN)), settings, omitted)
    coded = encoder.encode(clip.pictures())
    return _point(clip, [(slice_bytes(each.data), each.squared_error) for each in coded])


def _point(clip: Clip, pictures: Sequence[tuple[int, float]]) -> Point:
    """An exact frame among others counts as if one sample were off by one."""
    sizes, errors = zip(*pictures, strict=True)
    least = 1 / (clip.width * clip.height)
    quality = fmean(psnr(max(each, least)) or 0 for each in errors) if any(errors) else None
    return Point(8 * fmean(sizes) * float(display.stream_timing(clip)[0]) / 1000, quality)
