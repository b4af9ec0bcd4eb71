"""A user's clip, and whether a motion estimator can take it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from h264dv.flow.cores.catalog import Core
from h264dv.media.outputs import pinned
from h264dv.plural import counted
from h264model.errors import InputError
from h264model.video import MAX_SIDE, Clip, open_clip


@dataclass(frozen=True)
class Video:
    """A file, and how it is to be read and searched."""

    path: Path
    size: str | None = None  # of raw video
    frames: int | None = None
    gop: str | None = None
    weight: int | None = None  # lambda

    @property
    def with_b(self) -> bool:
        return self.gop == "ibpbp"

    def open(self) -> Clip:
        return open_clip(self.path, self.size, self.frames)


def clip_settings(core: Core, video: Video) -> tuple[Clip, dict[str, Any]]:
    """The clip, checked, and the options that give it to the bench."""
    clip = video.open()
    check_clip(core, clip, video.weight)
    if video.with_b and core.spec.limits.references < 2:
        raise InputError(f"--gop ibpbp: {core.name} takes no B pictures")
    return clip, {
        "video": pinned(video.path),
        "size": video.size,
        "frames": clip.frames,
        "lambda": video.weight,
        "gop": video.gop,
    }


def described(clip: Clip) -> str:
    layout = f", read as {clip.assumed_layout}" if clip.assumed_layout else ""
    return f"{clip.path}: {clip.width}x{clip.height}, {counted(clip.frames, 'frame')}{layout}"


def require_motion(clip: Clip) -> None:
    if clip.frames < 2:
        raise InputError(f"{clip.path}: a single frame; motion estimation needs at least two")


def check_clip(core: Core, clip: Clip, weight: int | None = None) -> None:
    require_motion(clip)
    limits = core.spec.limits
    width, height = limits.width or MAX_SIDE, limits.height or MAX_SIDE
    if clip.width > width or clip.height > height:
        raise InputError(
            f"{clip.path}: a picture of {clip.width}x{clip.height} is past the limit of "
            f"{core.name}, {width}x{height}"
        )
    if weight and limits.weight == 0:
        raise InputError(f"--lambda {weight}: {core.name} has no vector cost")
    if weight and limits.weight and weight > limits.weight:
        raise InputError(f"--lambda {weight}: past the limit of {core.name}, {limits.weight}")
