"""Measures the rate-distortion curves of estimators and of whole encoders."""

import multiprocessing
import signal
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

from h264dv.flow.cores.catalog import require_known
from h264dv.media.clips import require_motion
from h264dv.media.encode import announce_compiling, chosen_variant, hardware_model
from h264dv.progress import Progress
from h264model.enc import Settings, quality
from h264model.enc.quality import ENC, MODELS, PRESETS, RIVAL
from h264model.encoder import ESTIMATORS, Encoder
from h264model.encoder.quality import X264, Point, measure
from h264model.errors import InputError
from h264model.video import Clip, open_clip

_USUAL_QPS = 24, 28, 32, 36
_USUAL_PRESETS = "x264-superfast", "x264-medium"

Curves = dict[str, list[Point]]  # of one clip, by estimator


@dataclass(frozen=True)
class Request:
    """An empty list stands for the usual estimators, anchors or QPs."""

    videos: list[Path]
    size: str | None
    frames: int | None
    gop: str
    core: str | None
    estimators: list[str]
    anchors: list[str]
    qps: list[int]
    whole: bool  # with the I picture

    @property
    def is_of_encoders(self) -> bool:
        """Then all curves take the method of `h264model.enc.quality`."""
        names = {*self.estimators, *self.anchors}
        return bool(self.core or names & MODELS.keys() or names & PRESETS.keys())


@dataclass(frozen=True)
class Comparison:
    request: Request
    anchors: list[str]
    qps: list[int]
    clips: list[Clip]
    curves: list[Curves]  # for each clip; the anchors come first


class _Wanted(NamedTuple):
    clip: int  # an index of the request's videos
    estimator: str
    qp: int


def compare(request: Request, workers: int, progress: Progress) -> Comparison:
    qps = sorted(set(request.qps or _USUAL_QPS))
    if len(qps) < len(_USUAL_QPS):
        raise InputError("--qp: a curve needs at least four different QPs")
    anchors = list(dict.fromkeys(request.anchors or [RIVAL if request.is_of_encoders else "jm"]))
    names = list(dict.fromkeys([*anchors, *_compared(request)]))
    for name in names:
        _check_estimator(name, request.gop, qps)
    clips = [open_clip(path, request.size, request.frames) for path in request.videos]
    for clip in clips:
        require_motion(clip)
        Encoder.for_clip(clip, 0)  # it refuses a clip that it cannot code
        if MODELS.keys() & set(names):
            hardware_model(clip, Settings(gop=request.gop))
    if MODELS.keys() & set(names):
        announce_compiling(progress)

    wanted = [_Wanted(*each) for each in product(range(len(clips)), names, qps)]
    curves: list[Curves] = [defaultdict(list) for _ in clips]
    for each, point in zip(wanted, _measure_all(request, wanted, workers, progress), strict=True):
        curves[each.clip][each.estimator].append(point)
    return Comparison(request, anchors, qps, clips, curves)


def _compared(request: Request) -> list[str]:
    if request.core:
        return [ENC, *(request.estimators or _USUAL_PRESETS)]
    return request.estimators or (["fastme"] if request.gop == "ibpbp" else ["me", "fastme"])


def _check_estimator(name: str, gop: str, qps: list[int]) -> None:
    require_known("estimator", [name], [*ESTIMATORS, X264, *MODELS, *PRESETS])
    if name in ESTIMATORS:
        chosen_variant(name, gop)
    elif name == X264 and gop == "ibpbp":
        raise InputError("--gop ibpbp: x264 is run as Baseline, which has no B pictures")
    elif name == X264 and gop == "intra":
        raise InputError(f"--gop intra: take a preset of x264, such as {RIVAL}")
    elif name not in MODELS and 0 in qps:
        raise InputError("--qp: at 0 x264 turns lossless, which is another profile")


def _measure_all(
    request: Request, wanted: list[_Wanted], workers: int, progress: Progress
) -> list[Point]:
    """In processes, since the encoder holds the interpreter's lock."""
    pool = ProcessPoolExecutor(
        min(workers, len(wanted)),
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,  # Ctrl-C is for the parent alone
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    points = []
    with progress.bar("points", len(wanted)) as advance, pool:
        try:
            for future in [pool.submit(_measure, request, each) for each in wanted]:
                points.append(future.result())
                advance(len(points))
        except BrokenProcessPool:
            raise InputError(
                "a worker was killed, perhaps for lack of memory; lower --jobs"
            ) from None
        except BaseException:
            for worker in multiprocessing.active_children():  # or the pool would wait for them
                worker.kill()
            raise
    return points


def _measure(request: Request, wanted: _Wanted) -> Point:
    """A `Clip` cannot be sent to another process, so this opens its own."""
    clip = open_clip(request.videos[wanted.clip], request.size, request.frames)
    if request.is_of_encoders:
        return quality.measure(clip, wanted.estimator, wanted.qp, request.gop)
    first = 0 if request.whole else 1
    return measure(clip, wanted.estimator, wanted.qp, request.gop == "ibpbp", first)
